using FsCheck.Fluent;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.FaultTrees;

public class GalileoTests
{
    private const double Time = 0.75;
    private const string Events = "A lambda=1 dorm=0; B lambda=2 dorm=0.5; C lambda=3 dorm=0;";

    private static readonly AnalysisOptions Exact = new() { Method = AnalysisMethod.Exact };

    [Fact]
    public void RandomTree_AndImport_MatchInterpreter() => ForAllValidTrees(200, (tree, model) =>
    {
        var interpreter = new DftInterpreter(tree);
        var expected = interpreter.Unreliability(Time);
        AssertClose(expected, Unreliability(model, Time), tree.Text);

        // The states of the components need the chain in which nothing is forgotten.
        var full = new Query(Measure.Unavailability, Measure.StateProbability) { Levels = [1], Times = [Time] };
        if (model.Components.Any(component => component.Type.Transitions.Length > 0))
        {
            AssertClose(expected, Model.Parse(ModelFormats.Import(model)).Analyze(full, Exact)[0].Value, tree.Text);
            AssertClose(interpreter.Mttf(), Mttf(model), tree.Text);
        }
    });

    [Fact]
    public void RandomTree_WithEventHeld_MatchesInterpreter() => ForAllValidTrees(100, (tree, model) =>
    {
        var isControlled = tree.Nodes.Exists(node => node.Type is "seq" or "mutex"
            || (node.Type == "pdep" && node.Children.AsSpan(1).Contains(0)));
        if (isControlled || model.System.FindIndex("n0") < 0)
        {
            return;
        }

        var query = new Query(Measure.ConditionalAvailability) { Levels = [1], Times = [Time], Components = ["n0"] };
        foreach (var row in model.Analyze(query, Exact))
        {
            tree.Nodes[0] = new DftNode("be", [], Initial: row.State == "down" ? 1 : 0);
            AssertClose(1 - new DftInterpreter(tree).Unreliability(Time), row.Value, tree.Text);
        }
    });

    [Theory]
    [InlineData("T or A B;", 1 / 3.0)]
    [InlineData("T 2of3 A B C;", 0.45)]
    [InlineData("T csp A C;", 1 + 1 / 3.0)]
    [InlineData("T wsp A B;", 1.25)]
    [InlineData("T spare A S; S spare C B;", 1 + 1 / 3.0 + 1 / 2.0 * 3 / 4 * 0.5)]
    [InlineData("T and A B S; S seq A B;", 1.5)]
    [InlineData("T and A B; M mutex A B;", double.PositiveInfinity)]
    [InlineData("T pand A B;", double.PositiveInfinity)]
    [InlineData("T or A D; D fdep B A;", 1 / 3.0)]
    [InlineData("T or A; D pdep=0.25 B A;", 1 / 3.0 + 2 / 3.0 * 0.75)]
    [InlineData("T and A B; D fdep A B; E fdep B A;", 1 / 3.0)]
    [InlineData("T csp A E; E lambda=4 phases=3 dorm=0;", 1.75)]
    [InlineData("T or A P; P prob=0.25;", 0.75)]
    [InlineData("T shape=2 rate=10;", 8.86226925452758)]
    [InlineData("T mean=0 stddev=1;", 1.6487212707001282)]
    public void Mttf_OfEachConstruct_MatchesClosedForm(string statements, double expected) =>
        AssertClose(expected, Mttf(Parse(statements)), statements);

    [Fact]
    public void Syntax_CommentsQuotesAndNeutralAttributes_AreAccepted()
    {
        var model = Model.Parse(
            "/* one\r\n two */ \"if\" pand<= \"P 1\"\r\n  b-2; // why; not\r\ntoplevel \"if\";;\r\n"
            + "\"P 1\" lambda = 1/2 cov=1 res=0.0 repl=1/* x */; b-2 dorm=1 lambda=5E-1;");
        Assert.Empty(model.Warnings);
        AssertClose(Math.Pow(1 - Math.Exp(-1), 2) / 2, Unreliability(model, 2), "");
    }

    [Theory]
    [InlineData("T or A \"B;", "REL201", "\"")]
    [InlineData("T or A B", "REL201", "B")]
    [InlineData("T;", "REL201", "T")]
    [InlineData("T lambda=1 X or A;", "REL201", "X")]
    [InlineData("T pand-excl A B;", "REL202", "pand-excl")]
    [InlineData("T lambda=1 repair=2;", "REL202", "repair")]
    [InlineData("param x; T or A;", "REL202", "param")]
    [InlineData("T lambda=-1;", "REL203", "lambda")]
    [InlineData("T lambda=1e99999999;", "REL203", "lambda")]
    [InlineData("T lambda=1 prob=0.5;", "REL203", "T")]
    [InlineData("T 2of3 A B;", "REL204", "2of3")]
    [InlineData("T vot3 A B;", "REL204", "T")]
    [InlineData("T or A; D fdep A T;", "REL204", "T;")]
    [InlineData("T or A X;", "REL205", "X")]
    [InlineData("T or A; T or B;", "REL206", "T or B")]
    [InlineData("T or G; G or T;", "REL207", "T or")]
    [InlineData("T seq A B;", "REL208", "T;")]
    [InlineData("T or G H; G wsp A B; H wsp A C;", "REL209", "H wsp")]
    [InlineData("T wsp G H; G or A B; H or A C;", "REL209", "H or")]
    [InlineData("T or A; S seq A P; P prob=0.5;", "REL210", "S seq")]
    public void BadFile_Error_PointsIntoFile(string statements, string code, string textAtError)
    {
        var error = Assert.Throws<InvalidModelException>(() => Parse(statements))
            .Diagnostics.First(each => each.IsError);
        Assert.Equal(code, error.Code);
        Assert.StartsWith(textAtError, error.Location!.LineText[(error.Column!.Value - 1)..].ToString());
    }

    [Theory]
    [InlineData("T pand A B; D fdep C A B;", "REL270")]
    [InlineData("T and A B; D fdep C A B;", null)]
    [InlineData("T pand A B; D fdep C A; E fdep A B;", null)]
    [InlineData("T or A B;", "REL271")]
    [InlineData("T csp A B C D; D lambda=1;", "REL272")]
    [InlineData("T and S B C; S wsp A B;", "REL272")]
    public void DoubtfulTree_GivesWarning(string statements, string? code) =>
        Assert.Equal(code, Parse(statements).Warnings.SingleOrDefault()?.Code);

    [Fact]
    public void Dependents_InConflict_FailInOrderOfFile()
    {
        const string Tree = "T pand X Y; X lambda=0; Y lambda=0; Z lambda=0; First fdep Z Y;";
        AssertClose(1 - Math.Exp(-1), Unreliability(Parse($"{Tree} D fdep A X Y;"), 1), "in order");
        Assert.Equal(0, Unreliability(Parse($"{Tree} D fdep A Y X;"), 1));
    }

    [Fact]
    public void LargeModule_WithEventsThatStopMattering_IsSolved()
    {
        // Without forgetting, the 40 events under the priority gate would give 2^40 states.
        string Branch(string gate, int first) => $"{gate} or {string.Join(' ', Names(first))};"
            + string.Concat(Names(first).Select((name, i) => $"{name} lambda={first + i}e-3;"));
        static IEnumerable<string> Names(int first) => Enumerable.Range(first, 20).Select(i => $"e{i}");
        var model = Model.Parse($"toplevel T; T pand G H; {Branch("G", 1)} {Branch("H", 21)}");
        const double G = 0.21, H = 0.61;
        AssertClose(1 - Math.Exp(-H) - H / (G + H) * (1 - Math.Exp(-G - H)), Unreliability(model, 1), "");
    }

    [Fact]
    public void Format_OfGalileoFile_IsRefused() =>
        Rel.Run("fmt --check samples/pumps.dft").Fails(ExitCode.InvalidInput, "rel import");

    private static void ForAllValidTrees(int count, Action<RandomDynamicTree, Model> check)
    {
        var accepted = 0;
        Seeded.ForAll(Gen.Choose(0, int.MaxValue - 1), count, seed =>
        {
            var tree = new RandomDynamicTree(seed);
            try
            {
                check(tree, Model.Parse(tree.Text));
                accepted++;
            }
            catch (InvalidModelException error) when (error.Diagnostics.Any(each => each.Code is "REL209" or "REL210"))
            {
                // Its spare modules overlap, or it can break a restriction at time 0.
            }
        });
        Assert.InRange(accepted, count / 2, count);
    }

    private static Model Parse(string statements) => Model.Parse($"toplevel T;\n{Events}\n{statements}");

    private static double Unreliability(Model model, double time) =>
        model.Analyze(new Query(Measure.Unreliability) { Levels = [1], Times = [time] }, Exact)[0].Value;

    private static double Mttf(Model model) => model.Analyze(new Query(Measure.Mttf) { Levels = [1] }, Exact)[0].Value;

    private static void AssertClose(double expected, double actual, string tree) => Assert.True(
        expected == actual || (double.IsFinite(expected) && Math.Abs(expected - actual) <= 1e-8 * expected + 1e-13),
        $"expected {expected}, but found {actual}, for\n{tree}");
}
