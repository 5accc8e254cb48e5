using System.Numerics;
using System.Text.Json;
using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Cli;

public class StructureTests
{
    private const string SevenEdges = "samples/reference/seven-edges.rel";
    private const string Offshore = "samples/reference/offshore-power.rel";

    private const string Bypass =
        "component pump, valve, bypass : binary(p = 0.9)\nsystem = if valve then pump else bypass";

    [Theory]
    [InlineData(SevenEdges)]
    [InlineData(Offshore)]
    [InlineData("samples/reference/half-of-hundred.rel")]
    [InlineData("samples/reference/grid-4x4.rel")]
    public void Overview_FitsOneScreen(string model)
    {
        var lines = Rel.Run($"structure {model}").Succeeds().Lines;
        Assert.InRange(lines.Length, 15, 40);
        Assert.All(lines, line => Assert.InRange(line.Length, 0, 100));
    }

    [Fact]
    public void VectorList_Truncated_HasNoteAndCount()
    {
        var run = Rel.Run($"structure {SevenEdges} --measures cut-vector --limit 1 --format json").Succeeds();

        Assert.Contains("cut short at the 1 smallest of 7", run.Error, StringComparison.Ordinal);
        Assert.Equal(["cut-count", "cut-vector"], run.Rows.Select(row => Text(row, "measure")));
        Assert.Equal("7", Text(run.Rows[0], "exact"));
        Assert.Equal("the list is cut short at the 1 smallest", Text(run.Rows[0], "note"));
        Assert.Equal(["x[1]", "x[2]"], run.Rows[1].GetProperty("vector").EnumerateObject().Select(entry => entry.Name));
        Assert.Empty(Rel.Run($"structure {SevenEdges} --measures cut-vector --limit 7 --format csv").Succeeds().Error);
    }

    [Theory]
    [InlineData("cut-vector", 7)]
    [InlineData("cut-count,cut-vector", 8)]
    public void VectorList_Complete_HasOnlyRequestedRows(string measures, int count)
    {
        var rows = Rel.Run($"structure {SevenEdges} --measures {measures} --format json").Succeeds().Rows;
        Assert.Equal((count, 7), (rows.Length, rows.Count(row => row.TryGetProperty("vector", out _))));
    }

    [Fact]
    public void Csv_Vector_IsOneField() => Assert.Contains(
        ",U=2 A3=2,",
        Rel.Run($"structure {Offshore} --measures path-vector --levels 1 --format csv").Output,
        StringComparison.Ordinal);

    [Fact]
    public void PathCount_BeyondDoubleRange_IsExact()
    {
        var model = Model.Load("samples/reference/series-parallel.rel").With("groups", 600);
        var counts = model.Structure(new Query(Measure.PathCount, Measure.CutCount) { Levels = [2] });

        Assert.Equal([BigInteger.Pow(4, 600), 600], counts.Select(row => row.Exact!.Value.Numerator));
        Assert.Contains("1.72185e361 minimal path vectors", counts.ToString(), StringComparison.Ordinal);
    }

    [Fact]
    public void CutVector_SeveralTimes_ListsMostProbableAtEachTime()
    {
        // At the early time the single failure is the more probable cut. At the late time the pair is.
        var model = Model.Parse("""
            component a : binary(up = exponential(rate = 0.01))
            component b, c : binary(up = exponential(rate = 0.1))
            system = a and (b or c)
            """);
        var cuts = model.Analyze(new Query(Measure.CutVector) { Times = [0.5, 20], MostVectors = 1 })
            .Where(row => row.Vector is not null).ToList();

        Assert.Equal(["a", "b c"], cuts.Select(row => string.Join(' ', row.Vector!.Select(entry => entry.Component))));
        Assert.Equal(1 - Math.Exp(-0.005), cuts[0].Probability!.Value, 1e-12);
        Assert.Equal(Math.Pow(1 - Math.Exp(-2), 2), cuts[1].Probability!.Value, 1e-12);
    }

    [Fact]
    public void Measure_NotApplicable_FailsIfNamedAndIsLeftOutOfOverview()
    {
        Rel.Run("structure - --measures path-vector", Bypass)
            .Fails(ExitCode.InvalidInput, "needs a monotone system", "raising valve lowers φ");
        Rel.Run($"structure {Offshore} --measures signature").Fails(ExitCode.InvalidInput, "U has 3 values");
        var overview = Rel.Run("structure -", Bypass).Succeeds();
        Assert.Contains("left out: cut-vector, path-vector, signature", overview.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("system = 3")]
    [InlineData("component a : binary(p = 0.5)\nsystem = min(a, 0)")]
    [InlineData("component a { state 2 probability 1 }\ncomponent b : binary(p = 0.5)\nsystem = a * b")]
    public void Measure_DegenerateModel_IsComputedOrNotApplicable(string model)
    {
        Rel.Run("structure -", model).Succeeds();
        foreach (var measure in Measure.All.Where(measure => measure.StructureDefinition is not null))
        {
            foreach (var run in new[] { "", " --levels 0,1,9" }.Select(levels =>
                Rel.Run($"structure - --measures {measure}{levels}", model)))
            {
                var isNotApplicable = run.Error.Contains("has no meaning here", StringComparison.Ordinal);
                Assert.True(run.Code == ExitCode.Success || isNotApplicable, run.Error);
            }
        }
    }

    [Theory]
    [InlineData("structure", "--measures birnbaum", "it is a measure of analyze")]
    [InlineData("structure", "--limit 0", "above zero")]
    [InlineData("structure", "--measures monotone --limit 5", "no path-vector")]
    [InlineData("analyze", "--limit 5", "no path-vector")]
    [InlineData("analyze", "--measures cut-vector --method sample", "cannot be sampled")]
    public void Request_Invalid_IsRejected(string command, string flags, string phrase) =>
        Rel.Run($"{command} {SevenEdges} {flags}").Fails(ExitCode.InvalidCommandLine, phrase);

    [Fact]
    public void VectorList_TooLong_ReachesLimit() =>
        Rel.Run("structure samples/reference/half-of-hundred.rel --measures cut-vector --limit all")
            .Fails(ExitCode.LimitReached, "limit");

    [Fact]
    public void Check_IrrelevantComponent_Warns()
    {
        var warning = Assert.Single(Model.Parse("""
            component a, b, other : binary(p = 0.9)
            system first = a or (a and b)
            system second = other
            """).Check());
        Assert.Equal(("REL077", 1, 14), (warning.Code, warning.Line, warning.Column));
    }

    private static string? Text(JsonElement row, string key) => row.GetProperty(key).GetString();
}
