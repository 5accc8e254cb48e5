using System.Text;
using ReliabilityDsl.Cli;
using ReliabilityDsl.FaultTrees;
using static ReliabilityDsl.Tests.FaultTrees.Mef;

namespace ReliabilityDsl.Tests.FaultTrees;

public class OpenPsaReaderTests
{
    private static readonly string Pair =
        Tree(Gate("top", Op("or", Event("a"), Event("b"))), Basic("a", 0.1), Basic("b", 0.2));

    [Fact]
    public void Importance_OrGate_MatchesUsualDefinitions()
    {
        var rows = Load(Pair)
            .Analyze(Measure.Birnbaum, Measure.Criticality, Measure.VeselyFussell, Measure.Raw, Measure.Rrw);
        Assert.Equal(
            [0.8, 0.08 / 0.28, 0.1 / 0.28, 1 / 0.28, 0.28 / 0.2],
            rows.Where(row => row.Component == "a").Select(row => row.Value),
            (expected, actual) => Math.Abs(expected - actual) < 1e-14);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Analyze_ConstantTopGate_GivesProbabilityAndWarns(bool occurs)
    {
        var run = Rel.Run("analyze - --measures unavailability --format json", Tree(Gate("top", Constant(occurs))))
            .Succeeds();
        var row = Assert.Single(run.Rows);
        Assert.Equal((1, occurs ? 1 : 0), (row.GetProperty("level").GetInt32(), row.GetProperty("value").GetInt32()));
        Assert.Contains(occurs ? "always occurs" : "never occurs", run.Error, StringComparison.Ordinal);
    }

    [Fact]
    public void PrivateName_InnermostOrByPath_IsResolved()
    {
        static string Train(string name, double q) =>
            Op(
                $"define-component name='{name}' role='private'",
                Gate("fails", Event("pump")),
                Basic("pump", q),
                Parameter("x", q));

        var top = Gate("top", Op("and", Event("A.fails"), Event("FT.B.fails"), Event("pump")));
        var xml = Tree(top, Train("A", 0.1), Train("B", 0.2), Basic("pump", Op("add", Named("A.x"), Named("B.x"))));
        AssertTopEvent(0.006, xml);
        Assert.Equal(["FT.A.pump", "FT.B.pump", "pump"], Load(xml).Components.Select(component => component.Name));
        AssertError(Tree(Gate("top", Event("fails")), Train("A", 0.1)), "REL106", "FT.A.fails");
    }

    [Fact]
    public void PrivateName_OfEnclosingComponent_IsNotVisible()
    {
        var inner = Op("define-component name='B'", Gate("top", Event("pump")));
        var outer = Op("define-component name='A' role='private'", Basic("pump", 0.2), inner);
        Assert.Equal(0.1, TopEvent(Load(Tree(Basic("pump", 0.1), outer))));
        AssertError(Tree(outer), "REL106", "write FT.A.pump");
    }

    [Fact]
    public void Parameter_SameNameAsEvent_IsAccepted() => AssertTopEvent(0.3, Single(Named("a"), Parameter("a", 0.3)));

    [Fact]
    public void Load_SeveralTopGates_EachIsASystem()
    {
        var xml = Single("<float value='0.1'/>", Gate("other", Op("not", Event("a"))));
        Assert.All(TreeAndImport(Load(xml)), model => Assert.Equal(["top", "other"], model.Systems));
        Assert.Contains("first of 2 top gates", Rel.Run("analyze -", xml).Succeeds().Error, StringComparison.Ordinal);
        Assert.Equal(0.9, TopEvent(Model.Parse(Rel.Run("import - --system other", xml).Succeeds().Output)), 1e-15);
    }

    [Fact]
    public void Load_NameDefinedTwice_UsesLaterOrReportsConflict()
    {
        var tree = Load(Single("<float value='0.1'/>", Basic("a", 0.4)));
        Assert.Equal(0.4, TopEvent(tree));
        Assert.Equal("REL170", Assert.Single(tree.Warnings).Code);
        AssertError(
            Single("<float value='0.1'/>", Gate("a", Constant(true))),
            "REL108",
            "already defined as a basic event, on line 3");
        AssertError(
            Single("<float value='0.1'/>", Op("define-component name='C'", Gate("top", Event("a")))),
            "REL108",
            "private");
    }

    [Fact]
    public void Load_SeveralFiles_IncludeMustNameAGivenFile()
    {
        using var scratch = new Scratch();
        var gates = scratch.Write(
            "gates.xml",
            Op("opsa-mef", "<include file='data.xml'/>", Op("define-fault-tree name='FT'", Gate("top", Event("a")))));
        var data = scratch.Write("data.xml", Op("opsa-mef", Op("model-data", Basic("a", 0.25))));
        Assert.Equal(0.25, TopEvent(Model.LoadAll([gates, data])));
        Rel.Run(["check", data, gates], []).Succeeds();
        Rel.Run(["check", gates], []).Fails(ExitCode.InvalidInput, "gates.xml:1:11:", "<include> is rejected");
        Rel.Run(["check", gates, data, scratch.Write("empty.xml", "")], [])
            .Fails(ExitCode.InvalidInput, "empty.xml:1:1:", "XML");
        Rel.Run(["check", data], []).Fails(ExitCode.InvalidInput, "no gate");
        Rel.Run(["check", gates, "samples/satellite.rel"], []).Fails(ExitCode.InvalidCommandLine, "not XML");
    }

    [Fact]
    public void Load_DtdOrEntity_IsNeverRead()
    {
        using var scratch = new Scratch();
        var data = scratch.Write("data.xml", Basic("b", 0.2));
        AssertTopEvent(0.28, $"<!DOCTYPE opsa-mef SYSTEM '{scratch.PathOf("missing.dtd")}'>{Pair}");
        AssertError(
            $"<!DOCTYPE opsa-mef [<!ENTITY data SYSTEM '{data}'>]>{Tree(Gate("top", Event("b")), "&data;")}",
            "REL103",
            "entity 'data'");
        AssertError($"<!DOCTYPE opsa-mef [<!ATTLIST define-gate role CDATA 'private'>]>{Pair}", "REL103", "ATTLIST");
    }

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16BE", false)]
    [InlineData("utf-32", true)]
    [InlineData("windows-1251", false)]
    public void Import_AnyEncoding_GivesSameNames(string name, bool hasMark)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var xml = $"<?xml version='1.0' encoding='{name}'?>\r\n"
            + Pair.Replace("'a'", "'насос'", StringComparison.Ordinal);
        var run = Rel.Run(["import", "-"], [.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(xml)]);
        Assert.Equal("насос", Model.Parse(run.Succeeds().Output).Components[0].Name);
    }

    [Theory]
    [InlineData("<define-consequence name='x'/>", "REL103", "consequences")]
    [InlineData("<define-substitution/>", "REL103", "substitutions")]
    [InlineData("<define-alignment name='x'/>", "REL103", "mission phases")]
    [InlineData(
        "<define-parameter name='x'><extern-function name='f'/></define-parameter>", "REL103", "external functions")]
    [InlineData("<define-gates name='x'/>", "REL102", "did you mean 'define-gate'?")]
    [InlineData("<define-gate name='x'><pand><event name='a'/></pand></define-gate>", "REL102", "<pand>")]
    [InlineData("<define-gate name='x'><event name='a' negated='true'/></define-gate>", "REL104", "'negated'")]
    [InlineData("<define-gate name='x'><gate name='a'/></define-gate>", "REL107", "is a basic event")]
    [InlineData("<define-gate name='x'><event name='a'/><event name='a'/></define-gate>", "REL105", "more than one")]
    [InlineData(
        "<define-gate name='x'><atleast min='2'><event name='a'/></atleast></define-gate>", "REL105", "never be true")]
    [InlineData("<define-gate name='x'><or/></define-gate>", "REL105", "1 or more")]
    [InlineData("<define-parameter name='x'/>", "REL111", "no value")]
    [InlineData("<define-gate name='x'>", "REL101", "not well-formed")]
    public void Load_InvalidOrUnsupportedElement_ReportsItsCode(string definition, string code, string phrase) =>
        AssertError(Single("<float value='0.1'/>", definition), code, phrase);

    [Fact]
    public void Load_SeveralErrors_ReportsAllWithLocations()
    {
        var xml =
            Tree(
                Gate("g1", Op("or", Event("pumq"), Event("g2"))),
                Gate("g2", Event("g3")),
                Gate("g3", Event("g1")),
                Basic("pump", 2));
        Assert.Equal(
            """
            <text>:2:28: error REL106: the event 'pumq' is not defined
              2 | <define-gate name='g1'><or><event name='pumq'/><event name='g2'/></or></define-gate>
                |                            ^^^^^^^^^^^^^^^^^^^^
              did you mean 'pump'?
            <text>:4:24: error REL109: the gate 'g1' depends on itself, in a cycle: g1 -> g2 -> g3 -> g1
              4 | <define-gate name='g3'><event name='g1'/></define-gate>
                |                        ^^^^^^^^^^^^^^^^^^
              remove one of the references in the cycle
            <text>:5:33: error REL112: a probability must lie between 0 and 1, but it is 2 (in the basic event 'pump')
              5 | <define-basic-event name='pump'><float value='2'/></define-basic-event>
                |                                 ^^^^^^^^^^^^^^^^^^
              write a probability as a fraction: 5% is 0.05
            """,
            string.Join('\n', Errors(xml)));
    }

    [Fact]
    public void Load_LongChainOrDeepFormula_DoesNotOverflowStack()
    {
        var chain = Enumerable.Range(0, 20_000).Select(i => Gate($"g{i}", Op("not", Event($"g{i + 1}"))));
        var nested = Enumerable.Range(0, 990)
            .Aggregate(Event("a"), (inner, _) => Op("cardinality min='1' max='1'", inner, Event("b")));
        AssertTopEvent(0.1, Tree([.. chain, Gate("g20000", nested), Basic("a", 0.1), Basic("b", 0.2)]));
        AssertError(Tree([.. chain, Gate("g20000", Event("g0"))]), "REL109", "g19999 -> g20000 -> g0");
        var deeper = Enumerable.Range(0, OpenPsaLimits.MaxNesting)
            .Aggregate(Event("a"), (inner, _) => Op("not", inner));
        Rel.Run("check -", Tree(Gate("top", deeper))).Fails(ExitCode.LimitReached, "nesting limit");
    }

    [Fact]
    public void Check_FileTooLarge_ReportsLimit() =>
        Rel.Run(["check", "-"], [(byte)'<', .. new byte[Language.TextLimits.FileSize]])
            .Fails(ExitCode.LimitReached, "limit");

    [Fact]
    public void Import_RelModel_ReportsError() =>
        Rel.Run("import samples/satellite.rel").Fails(ExitCode.InvalidInput, "not XML");
}
