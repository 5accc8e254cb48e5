using System.IO.Compression;
using System.Text;
using FsCheck.Fluent;
using ReliabilityDsl.Cli;
using ReliabilityDsl.FaultTrees;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

public class OpenPsaPropertyTests
{
    private static readonly string[] Fragments =
    [
        "<", ">", "\"", "&x;", "-", "e999", "\0", "\n", "<not>", "</or>", "<or/>", "<pi/>", Now,
        "<gate name='no-cooling'/>", "<case/>",
        "<float value='0'/>", "<float value='1e400'/>", " role='private'", " unit='years'", " level='9'",
        "<!DOCTYPE a [", "<![CDATA[",
    ];

    private static readonly string[] Operations =
    [
        "neg", "abs", "acos", "exp", "log", "sqrt", "ceil", "not", "tan", "mod", "pow", "lt", "exponential", "add",
        "sub", "mul", "div",
        "max", "min", "mean", "and", "or", "uniform-deviate", "beta-deviate", "lognormal-deviate", "ite", "GLM",
        "Weibull",
    ];

    [Fact]
    public void RandomTree_AndImport_MatchEnumeration() => Seeded.ForAll(Gen.Choose(0, int.MaxValue - 1), 250, seed =>
    {
        var tree = new RandomFaultTree(seed);
        var query =
            new Query(Measure.Unavailability, Measure.Birnbaum) { Levels = [1], Times = [RandomFaultTree.Time] };
        foreach (var model in TreeAndImport(Model.Parse(tree.Xml, new LoadOptions { System = "top" })))
        {
            var rows = model.Analyze(query);
            Assert.Equal(tree.Enumerate(), rows[0].Value, 1e-12);
            foreach (var (i, basic) in tree.Events.Index())
            {
                Assert.Equal(
                    tree.Enumerate(i, true) - tree.Enumerate(i, false),
                    rows.Single(row => row.Component == basic.Name).Value,
                    1e-12);
            }
        }
    });

    [Fact]
    public void RandomExpression_IfAccepted_KeepsValueOnImport()
    {
        var accepted = 0;
        Seeded.ForAll(Gen.Choose(0, int.MaxValue - 1), 800, seed =>
        {
            var xml = Single(
                Expression(new Random(seed), 3),
                Parameter("p", 0.25),
                Parameter("zero", 0),
                Parameter("T", 2, "years"));
            Model tree;
            try
            {
                tree = Load(xml);
            }
            catch (Exception error) when (error is InvalidModelException or LimitException)
            {
                Assert.StartsWith("<text>:", error.Message, StringComparison.Ordinal);
                return;
            }

            accepted++;
            var probability = TopEvent(tree, 0.125);
            Assert.Equal(probability, TopEvent(Model.Parse(OpenPsaImporter.ToRelText(tree)), 0.125));

            // The probability of a uniform lifetime stays at 1, but the expression itself grows above 1.
            if (probability < 1)
            {
                Assert.Equal(TopEvent(Load(xml, ("system-mission-time", "0.125"))), probability, 1e-9);
            }
        });
        Assert.InRange(accepted, 150, 750);
    }

    [Fact]
    public void RandomTree_CutSets_AreThoseOfTheCoherentApproximation() =>
        Seeded.ForAll(Gen.Choose(0, int.MaxValue - 1), 400, seed =>
        {
            var tree = new RandomFaultTree(seed);
            var model = Model.Parse(tree.Xml, new LoadOptions { System = "top" });
            var analysis = model.Analyze(new Query(Measure.CutVector) { Levels = [1], Times = [RandomFaultTree.Time] });
            var cuts = analysis.Where(row => row.Measure == Measure.CutVector).Select(row =>
                row.Vector!.Sum(entry => 1 << tree.Events.FindIndex(basic => basic.Name == entry.Component)));
            Assert.Equal(tree.ListMinimalCutSets(), cuts.Order());
        });

    [Fact]
    public void RandomTree_WithNewValue_EqualsLoadingWithThatValue()
    {
        Rational[] values = [0, 1, 3, -1, new(1, 2), new(1, 5), new(3, 10), new(1, 1000)];
        var lateBindings = 0;
        Seeded.ForAll(Gen.Choose(0, int.MaxValue - 1), 1500, seed =>
        {
            var random = new Random(seed);
            var xml = Tree(
                Gate("top", Op("or", Event("a"), Event("b"))),
                Basic("a", Expression(random, 3)),
                Basic("b", Op("mul", 0.1, Op("exponential", Op("abs", Named("derived")), Now))),
                Parameter("derived", Op("add", Named("p"), 0.25)),
                Parameter("unused", Op("ite", Op("lt", Named("p"), 2), 1, Expression(random, 1))),
                Parameter("p", 0.25),
                Parameter("zero", 0),
                Parameter("T", 2, "years"));
            var settings = new Dictionary<string, string>();
            var model = TryLoad(() => Load(xml)).Model;
            for (var step = 0; step < 3 && model is not null; step++)
            {
                var name = random.GetItems(["p", "p", "p", "zero", "derived", "T"], 1)[0];
                var value = random.GetItems(values, 1)[0];
                settings[name] = value.ToString();
                var (changed, description) = TryLoad(() => model.With(name, value));
                var loaded = TryLoad(() => Model.Parse(xml, new LoadOptions { Set = settings }));
                Assert.Equal(loaded.Description, description);
                lateBindings += changed?.System.Prototype == model.System.Prototype ? 1 : 0;
                model = changed;
            }
        });
        Assert.InRange(lateBindings, 300, int.MaxValue);
    }

    [Fact]
    public void Import_GzipFile_IsReadUnlessCutShort()
    {
        var xml = Encoding.UTF8.GetBytes(Single("<float value='0.25'/>"));
        var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, CompressionLevel.Fastest))
        {
            gzip.Write(xml);
        }

        Assert.Equal(
            Rel.Run(["import", "-"], xml).Succeeds().Output, Rel.Run(["import", "-"], packed.ToArray()).Output);
        Assert.Equal(ExitCode.InvalidInput, Rel.Run(["import", "-"], packed.ToArray()[..^20]).Code);
    }

    [Fact]
    public void Import_DamagedFile_NeverCrashes()
    {
        var sample = File.ReadAllText(Repository.PathOf("samples/cooling.xml"));
        Seeded.ForAll(Gen.Choose(0, int.MaxValue - 1), 800, seed =>
        {
            var random = new Random(seed);
            var text = sample;
            for (var edits = random.Next(1, 4); edits > 0; edits--)
            {
                var at = random.Next(1, text.Length);
                var tag = Math.Max(1, text.IndexOf('<', at));
                var lines = text.Split('\n');
                text = random.Next(5) switch
                {
                    0 => text.Remove(at, random.Next(Math.Min(40, text.Length - at))),
                    1 => text.Insert(at, random.GetItems(Fragments, 1)[0]),
                    2 => text.Insert(tag, random.GetItems(Fragments, 1)[0]),
                    3 => text.Insert(tag, random.GetItems(lines, 1)[0]),
                    _ => string.Join(
                        '\n',
                        lines.Where(line => !line.EndsWith("/>", StringComparison.Ordinal) || random.Next(20) > 0)),
                };
            }

            var bytes = (seed % 7 == 0 ? Encoding.Unicode : Encoding.UTF8).GetBytes(text);
            random.NextBytes(bytes.AsSpan(bytes.Length / 2, seed % 10 == 0 ? 3 : 0));
            var run = Rel.Run(["import", "-"], bytes);
            Assert.True(run.Code is ExitCode.Success or ExitCode.InvalidInput or ExitCode.LimitReached, run.Error);
            var isUsable = run.Code == ExitCode.Success
                ? Model.Parse(run.Output).Systems.Count > 0
                : run.Error.Contains("<stdin>:");
            Assert.True(isUsable, run.Error);
        });
    }

    // The description has the errors, or else the warnings, the probability, the parameters and the imported text.
    private static (Model? Model, string Description) TryLoad(Func<Model> load)
    {
        try
        {
            var model = load();
            var warnings = model.Warnings.Select(warning => warning.Message);
            var parameters = model.System.Parameters.Select(each => (each.Name, each.Value, each.IsStructural));
            object[] parts = [.. warnings, TopEvent(model, 0.125), .. parameters, OpenPsaImporter.ToRelText(model)];
            return (model, string.Join('\n', parts));
        }
        catch (Exception error) when (error is InvalidModelException or LimitException)
        {
            return (null, error.Message);
        }
    }

    private static string Expression(Random random, int depth)
    {
        if (depth == 0 || random.Next(4) == 0)
        {
            object[] leaves =
                [0, 1, 2, 0.5, 0.125, -0.25, 1e-9, 1e200, Now, Now, Named("p"), Named("p"), Named("zero"), Named("T")];
            return Op("add", random.GetItems(leaves, 1));
        }

        var tag = random.GetItems(Operations, 1)[0];
        var count = OpenPsaSchema.Expressions.Rules[tag] is { MaxChildren: < 5 } rule ? rule.MinChildren : 2;
        return Op(tag, [.. Enumerable.Range(0, count).Select(_ => Expression(random, random.Next(depth)))]);
    }
}
