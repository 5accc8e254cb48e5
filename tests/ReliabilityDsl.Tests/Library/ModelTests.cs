namespace ReliabilityDsl.Tests.Library;

/// <summary>Tests the public API of <see cref="Model"/>.</summary>
public class ModelTests
{
    private const string Text = """
        time unit hours
        param repair = 10 hours
        component a, b : binary(mttf = 90, mttr = repair)
        system both = min(a, b)
        system either = max(a, b) * 10 / 3
        """;

    private static readonly (string, Rational)[] UpAndDown = [("up", 1), ("down", 0)];

    [Fact]
    public void Parse_WithOptions_SelectsSystemAndParameters()
    {
        var model =
            Model.Parse(Text, new LoadOptions
            {
                System = "either",
                Set = new Dictionary<string,
                string>
                { ["repair"] = "1.25 days" }
            });
        Assert.Equal((Rational)30, model.Parameters["repair"]);
        Assert.Equal(1 - 0.25 * 0.25, model.Analyze().Get(Measure.Availability, level: 10.0 / 3).Value, 14);
        Assert.Equal(0.75, model.With("repair", 90).Analyze().Get(Measure.Availability).Value, 14);
    }

    [Fact]
    public void Parse_InvalidModel_ThrowsWithDiagnostics()
    {
        var invalid =
            Assert.Throws<InvalidModelException>(() => Model.Parse("component pump : binary(p = 2)\nsystem = pmup"));
        Assert.Equal([1, 2], invalid.Diagnostics.Where(found => found.Severity == Severity.Error)
            .Select(found => found.Line!.Value));
        Assert.Equal(
            (10, "did you mean 'pump'?"), (invalid.Diagnostics[^1].Column!.Value, invalid.Diagnostics[^1].Hint));
    }

    [Fact]
    public void Analyses_InvalidRequest_ThrowArgumentException()
    {
        var model = Model.Parse(Text);
        Assert.ThrowsAny<ArgumentException>(() => model.With("repiar", 1));
        Assert.ThrowsAny<ArgumentException>(() => model.Analyze(new Query { Components = ["c"] }));
        Assert.ThrowsAny<ArgumentException>(() => model.Derive(new Query { Times = [1] }));
        Assert.ThrowsAny<ArgumentException>(() => model.Simulate(Measure.Monotone));
    }

    [Fact]
    public void Get_NoneOrSeveralRows_Throws()
    {
        var analysis = Model.Parse(Text).Analyze(Measure.B2);
        Assert.Equal(-0.81 / 100, analysis.Get(Measure.B2, "a", "down").Value, 14);
        Assert.Equal(["down", "down", "up", "up"], analysis.Ranking(Measure.B2).Select(row => row.State));
        Assert.Throws<KeyNotFoundException>(() => analysis.Get(Measure.B2, "a"));
        Assert.Throws<KeyNotFoundException>(() => analysis.Get(Measure.Mean));
    }

    [Fact]
    public void Derive_Availability_HasSymbolsAndValue()
    {
        var forms = Model.Parse(Text).Derive(Measure.Availability);
        Assert.Equal(0.81, forms.Get(Measure.Availability).Result.Value, 14);
        Assert.Equal(
            [90, 10, 90, 10], forms.Symbols.Where(symbol => symbol.Kind == "stay").Select(symbol => symbol.Value));
    }

    [Fact]
    public void Create_DuplicateNames_Throws() => Assert.Contains(
        "'a'",
        Assert.Throws<InvalidModelException>(() =>
            Model.Create([Component.Binary("a", 0.5), Component.Binary("a", 0.6)], x => x[0]))
            .Message,
        StringComparison.Ordinal);

    [Fact]
    public void Create_LambdaCanDivideByZero_Throws() =>
        Assert.Throws<InvalidModelException>(() => Model.Create([Component.Binary("a", 0.5)], x => 1 / x["a"]));

    [Fact]
    public void Process_BuiltInCode_EqualsParsedProcess()
    {
        var pair = Component.Process(
                "pair",
                [("both", 1), ("one", 1), ("none", 0)],
                new Jump("both", "one", Distribution.Exponential(50)),
                new Jump("one", "both", Distribution.Exponential(2), 0.9),
                new Jump("one", "none", Distribution.Exponential(1), 0.1),
                new Jump("none", "both", Distribution.Exponential(5)))
            .WithUnit("A", "both").WithUnit("B", "both", "one").StartingIn(("one", 0.25), ("both", 0.75));
        var written = Model.Parse("""
            component pair {
              state both = 1 working A, B; state one = 1 working B; state none = 0
              start one probability 0.25, both probability 0.75
              both -> one after exponential(mean = 50)
              one -> both probability 0.9 after exponential(mean = 2)
              one -> none probability 0.1 after exponential(mean = 1)
              none -> both after exponential(mean = 5)
            }
            system = pair
            """);
        var query = new Query(Measure.Availability, Measure.HellmichBergRate, Measure.Mttf);
        Assert.Equal<Result>(written.Analyze(query), Model.Create([pair], x => x[pair]).Analyze(query));
    }

    [Fact]
    public void Query_WithNull_Throws()
    {
        var model = Model.Parse("component a : binary(p = 0.9); system = a");
        Assert.Throws<ArgumentNullException>(() => model.Simulate((Query)null!));
        Assert.Throws<ArgumentException>(() => model.Analyze(Measure.Find("no such measure")!));
        Assert.Throws<ArgumentException>(() => model.Structure(new Query { Levels = null! }));
    }

    [Fact]
    public void Process_InvalidTransitions_Throws()
    {
        var hour = Distribution.Fixed(1);
        Assert.Throws<ModelException>(() => Component.Process("c", UpAndDown, new Jump("up", "dwon", hour)));
        Assert.Throws<ModelException>(() =>
            Component.Process("c", UpAndDown, new Jump("up", "down", hour), new Jump("up", "up", hour)));
        Assert.Throws<ModelException>(() =>
            Component.Process("c", UpAndDown, new Jump("up", "down", hour, 1), new Jump("up", "up", hour)));
        Assert.Throws<ModelException>(() => Component.Process("c", UpAndDown, new Jump("up", "down", hour, 0.9)));
        Assert.Throws<ModelException>(() => Component.Binary("c", 0.9).StartingIn(("up", 1)));
    }
}
