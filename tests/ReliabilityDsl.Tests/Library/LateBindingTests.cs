namespace ReliabilityDsl.Tests.Library;

/// <summary>A model with new parameter values must equal the model that is loaded with those values.</summary>
public class LateBindingTests
{
    private const string Text = """
        param life = 100
        param repair = life / 20
        param q = 0.25
        param count = 2
        component pump[1..count] : binary(mttf = life, mttr = min(repair, 8))
        component valve : binary(q = if life > 150 then q / 2 else q)
        component filter : binary(mttf = 10 * floor(life / 30), mttr = 1 / abs(q - 0.5))
        component motor {
          state up = 1
          state worn = 1
          state down = 0
          up -> worn after fixed(life)
          up -> down after fixed(110)
          worn -> down after weibull(shape = 2, scale = life)
          down -> up after exponential(mean = repair)
        }
        system output = sum(pump) * valve * filter * motor
        """;

    private static readonly Measure[] Measures = [Measure.Mean, Measure.B2, Measure.MeanSensitivity];

    [Theory]
    [InlineData("life", "105", true)]
    [InlineData("repair", "2", true)]
    [InlineData("q", "0.4", true)]
    [InlineData("q", "0", true)]
    [InlineData("q", "0.75", false)]
    [InlineData("life", "125", false)]
    [InlineData("life", "200", false)]
    [InlineData("repair", "8", false)]
    [InlineData("count", "3", false)]
    public void With_ValidValue_EqualsLoadingWithIt(string name, string value, bool isBoundLate)
    {
        var model = Model.Parse(Text);
        var changed = model.With(name, Rational.Parse(value));
        var loaded = Load(name, value);

        Assert.Equal(isBoundLate, changed.System.Structure == model.System.Structure);
        Assert.Equal(loaded.Parameters, changed.Parameters);
        Assert.Equal(loaded.Analyze(Measures).ToList(), changed.Analyze(Measures).ToList());
    }

    [Theory]
    [InlineData("life", "110")]
    [InlineData("life", "-1")]
    [InlineData("repair", "0")]
    [InlineData("q", "0.5")]
    [InlineData("q", "-0.1")]
    public void With_InvalidValue_GivesTheErrorOfLoading(string name, string value)
    {
        var expected = Assert.Throws<InvalidModelException>(() => Load(name, value));
        var actual = Assert.Throws<InvalidModelException>(() => Model.Parse(Text).With(name, Rational.Parse(value)));
        Assert.Equal(expected.Message, actual.Message);
    }

    [Fact]
    public void With_ProbabilitiesThatWereScaled_ChecksTheirSumAgain()
    {
        var model = Model.Parse("""
            param p = 0.3333333333
            component a { state 1 probability p; state 0 probability 0.6666666666 }
            system s = a
            """);
        Assert.Throws<InvalidModelException>(() => model.With("p", 0.5));
    }

    private static Model Load(string name, string value) =>
        Model.Parse(Text, new LoadOptions { Set = new Dictionary<string, string> { [name] = value } });
}
