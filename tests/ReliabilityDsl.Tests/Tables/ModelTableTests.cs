using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Tables;

public sealed class ModelTableTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Table_RelativePath_IsFoundAndReadOnce()
    {
        Directory.CreateDirectory(scratch.PathOf("data"));
        var data = scratch.Write("data/pumps.csv", "id;p\nA;0,9\nB;0,8\n");
        var model = Model.Load(scratch.Write("plant.rel", """
            param k = 1
            table pumps = "data\pumps.csv"
            for r in pumps { component pump[r.id] : binary(p = k * r.p) }
            system = min(pump)
            """));
        File.Delete(data);
        var sweep = model.Sweep(new Variation("k", 1, new Rational(1, 2)), Measure.Availability);
        Assert.Equal([0.72, 0.18], sweep.Select(row => Math.Round(row.Value, 14)));
    }

    [Theory]
    [InlineData("x", "h", "mttf = 100, mttr = r.x")]
    [InlineData("x", "days", "mttf = 100, mttr = r.x * 1 day")]
    [InlineData("x", "days", "mttf = 100, mttr = 24 * (r.x + 1)")]
    [InlineData("x", "1/yr", "mttf = 1 year / r.x, mttr = 1")]
    [InlineData("x", "failures per year", "mttf = 365 * 24 / r.x, mttr = 1")]
    [InlineData("x", "per 10^6 h", "mttf = 1e6 / r.x, mttr = 1")]
    [InlineData("x", "FIT", "up = exponential(rate = r.x / 1e9 hours)")]
    [InlineData("x", "%", "q = r.x / 100")]
    [InlineData("x", "m3/h", "p = 0.5, value = r.x")]
    [InlineData("x", "%", "p = 0.5, value = r.x")]
    [InlineData("x", "min", "p = 0.5, value = r.x")]
    [InlineData("MTTF (1000 h)", "", "mttf = 1000 * r.\"MTTF (1000 h)\"")]
    [InlineData("MttrDays", "", "mttf = 100, mttr = r.MttrDays * 1 day")]
    [InlineData("Flow/day", "", "p = 0.5, value = r.\"Flow/day\"")]
    [InlineData("Holidays", "", "mttf = r.Holidays")]
    [InlineData("Risk per year", "", "q = r.\"Risk per year\"")]
    [InlineData("Install year", "", "mttf = r.\"Install year\"")]
    public void Unit_ConvertedOrIrrelevant_GivesNoWarning(string name, string unit, string arguments) =>
        Assert.Empty(Check($"id,{name}\n,{unit}\nA,0.5", arguments).Succeeds().Error);

    [Theory]
    [InlineData(
        "x", "days", "mttf = 100, mttr = r.x", "is in days, but is used here as a multiple of 1 hour; write * 1 day")]
    [InlineData(
        "x",
        "1/a",
        "up = exponential(rate = r.x)",
        "is in 1/a, but is used here as a number per 1 hour; write / 1 year")]
    [InlineData("MTTF (years)", "", "mttf = r.\"MTTF (years)\"", "is in years")]
    [InlineData("mttf_days", "", "mttf = r.mttf_days", "is in days")]
    [InlineData("x", "%", "q = r.x", "is in %")]
    public void Unit_MismatchInTimeOrProbability_ReportsError(
        string name, string unit, string arguments, string message) =>
        Check($"id,{name}\n,{unit}\nA,0.5", arguments)
            .Fails(ExitCode.InvalidInput, "error REL041: data.csv: the column", message);

    [Theory]
    [InlineData("id,x\n,1/yr\nA,2", "mttf = 1 / r.x", "is in 1/yr")]
    [InlineData("id,x\n,1/h\nA,2", "mttf = 1 year / r.x", "as a number per 1 year")]
    [InlineData("id,x\nA,2 days", "mttf = 3 * r.x", "is in days")]
    [InlineData("id,x\nA,95%", "p = r.x / 100", "is already read as 0.95")]
    [InlineData("id,x\n,shifts\nA,2", "mttf = r.x", "the unit 'shifts' of x is unknown")]
    [InlineData("id,x\nA,8:30", "mttf = 24 * r.x", "is already read as 8.5 hours")]
    [InlineData("id,x\nA,1.2M", "mttf = r.x", "'1.2M' in the column x is read without its suffix")]
    [InlineData("id,x\nA,30m", "mttf = 9, mttr = r.x", "'30m' in the column x is read without its suffix")]
    [InlineData("id,x (1000 h)\nA,2", "mttf = r.\"x (1000 h)\"", "write * 1000 hours")]
    [InlineData("id,x (D)\nA,2", "mttf = r.\"x (D)\"", "write * 1 day")]
    [InlineData("id,x/days\nA,2", "mttf = r.\"x/days\"", "write * 1 day")]
    [InlineData("id,LifeYears\nA,2", "mttf = r.LifeYears", "write * 1 year")]
    [InlineData("id,x (x10-6/h)\nA,2", "mttf = 1 / r.\"x (x10-6/h)\"", "write / 1000000 hours")]
    [InlineData("graph [ edge [ id 1 source 1 target 2 life_days 2 ] ]", "mttf = r.life_days", "write * 1 day")]
    public void Unit_UncertainOrMismatchInFormula_Warns(string data, string arguments, string message)
    {
        var output = Check(data, arguments).Succeeds().Error;
        Assert.Contains("warning REL078", output, StringComparison.Ordinal);
        Assert.Contains(message, output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("id,row\nA,5\nB,7", "r.row", 3, true)]
    [InlineData("id,row\nA,5\nB,7", "r.Row", 12, false)]
    [InlineData("id,Row\nA,1\nB,2", "r.row", 3, false)]
    public void RowColumn_HidesDifferentColumnOfFile_Warns(string data, string value, int sum, bool warns)
    {
        Check(data, $"p = 1, value = {value}").Succeeds();
        var model = Model.Load(scratch.PathOf("model.rel"));
        Assert.Equal(sum, model.Analyze(Measure.Mean)[0].Value);
        Assert.Equal(
            warns, model.Warnings.Any(warning => warning.Message.Contains("write Row", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("", "mttf = 17, mttr = r.x")]
    [InlineData("time unit hours", "mttf = 17, mttr = r.x")]
    [InlineData("time unit days", "mttf = 17 hours, mttr = r.x")]
    [InlineData("time unit minutes", "mttf = 17 hours, mttr = r.x * 1 hour")]
    [InlineData("time unit minutes", "mttf = 17 hours, mttr = r.x * 60")]
    public void Duration_AnyTimeUnit_KeepsItsLength(string head, string arguments)
    {
        Assert.Empty(Check("id,x\nA,8:30", arguments, head).Succeeds().Error);
        Assert.Equal(2.0 / 3, Model.Load(scratch.PathOf("model.rel")).Analyze(Measure.Mean)[0].Value, 12);
    }

    [Fact]
    public void Unit_NoTimeUnitAndColumnsDiffer_ReportsError() =>
        Check("id,x,y\n,years,h\nA,2,8", "mttf = r.x, mttr = r.y", head: "")
            .Fails(ExitCode.InvalidInput, "give the model a time unit");

    [Fact]
    public void InvalidValue_BelowTitle_ReportsSpreadsheetRowNumber() =>
        Check("Pumps\n\nid,x\nA,0.5\nB,1.5", "p = r.x").Fails(ExitCode.InvalidInput, "(r is data.csv, row 5)");

    [Fact]
    public void Column_Misspelt_SuggestsNameFromHeader() =>
        Check("Pumps\n\nname;rating\nA;0,5", "p = r.ratnig").Fails(ExitCode.InvalidInput, "did you mean 'rating'?");

    [Fact]
    public void Table_MissingFile_SuggestsSimilarName()
    {
        scratch.Write("pumps.csv", "");
        Run("pump.csv", "p = 0.5", "")
            .Fails(ExitCode.InvalidInput, "pump.csv: there is no such file; did you mean 'pumps.csv'?");
    }

    [Fact]
    public void Table_FileTooLarge_ReportsLimit()
    {
        using (var file = File.Create(scratch.PathOf("huge.csv")))
        {
            file.SetLength(100_000_001);
        }

        Run("huge.csv", "p = 0.5", "").Fails(ExitCode.LimitReached, "huge.csv exceeds the limit of 100,000,000 bytes");
    }

    [Fact]
    public void Table_HashInPath_SelectsSheet()
    {
        File.WriteAllBytes(
            scratch.PathOf("no #1.xlsx"), Xlsx.Workbook(("A", Xlsx.Sheet("id\nP1")), ("B", Xlsx.Sheet("id\nP1\nP2"))));
        Assert.Contains("2 components", Run("no #1.xlsx#B", "p = 0.5", "").Succeeds().Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Output_SamePathAsTable_IsRejected()
    {
        Check("id\nA", "p = 0.5").Succeeds();
        Rel.Run(["analyze", scratch.PathOf("model.rel"), "--format", "csv", "-o", scratch.PathOf("data.csv")], [])
            .Fails(ExitCode.InvalidCommandLine, "it is the input");
        Assert.Equal("id\nA", File.ReadAllText(scratch.PathOf("data.csv")));
    }

    private Rel Check(string data, string arguments, string head = "time unit hours")
    {
        scratch.Write("data.csv", data);
        return Run("data.csv", arguments, head);
    }

    private Rel Run(string file, string arguments, string head)
    {
        var model = $"{head}\ntable t = \"{file}\"\n"
            + $"for r in t {{ component c[r.id] : binary({arguments}) }}\nsystem = sum(c)";
        return Rel.Run(["check", scratch.Write("model.rel", model)], []);
    }
}
