using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Sweeps;

/// <summary>Tests parameter sweeps, in the library and on the command line.</summary>
public class SweepTests
{
    private const string Plant = """
        time unit hours
        param repair = 10 hours
        param n = 3
        param k = 2
        param size = 1
        param spare = 0
        param twice = 2 * size
        component pump[1..n] : binary(mttf = 90, mttr = repair)
        component pipe : binary(mttf = 900, mttr = repair, value = twice)
        system = if spare then max(pipe, pump[1]) else min(2 * atleast(k, pump), pipe)
        """;

    private static readonly Query Requested =
        new(Measure.Mean, Measure.Availability, Measure.NBirnbaum, Measure.B2, Measure.Mttf);

    [Theory]
    [InlineData("repair", 1)]
    [InlineData("n", 2)]
    [InlineData("k", 2)]
    [InlineData("size", 2)]
    [InlineData("spare", 2)]
    public void Sweep_AnyParameter_MatchesAnalysesAndBuildsEachDiagramOnce(string name, int diagrams)
    {
        Rational[] values = name switch
        {
            "spare" => [0, 1],
            "size" => [new Rational(1, 3), 5],
            _ => [2, 3],
        };
        var inner = new Variation(name, values);
        Variation[] variations = name == "repair" ? [inner] : [Variation.Range("repair", 5, 15, 5), inner];
        var sweep = Model.Parse(Plant).Sweep(variations, Requested);

        Assert.Equal(diagrams, sweep.DiagramBuildCount);
        var points = sweep.GroupBy(row => row.ParameterValues).ToList();
        Assert.Equal(
            name == "repair" ? [2, 3] : [5, 5, 10, 10, 15, 15],
            points.Select(point => point.Key["repair"].ToDouble()));
        Assert.All(points, point => Assert.Equal(
            point.Key.Aggregate(Model.Parse(Plant), (model, entry) => model.With(entry.Key, entry.Value))
                .Analyze(Requested),
            point.Select(row => row.Result)));
    }

    [Fact]
    public void At_PointOfDecimalRange_IsFoundExactly()
    {
        var model = Model.Parse("param p = 0.5\ncomponent x[1..2] : binary(p = p)\nsystem = min(x)");
        var range = Variation.Range("p", 0, new Rational(3, 10), new Rational(1, 10));
        var sweep = model.Sweep(range, Measure.Availability);
        Assert.Equal([0, 0.01, 0.04, 0.09], sweep.Select(row => Math.Round(row.Value, 15)));
        Assert.Equal(0.04, sweep.At("p", new Rational(1, 5)).Get(Measure.Availability).Value, 1e-15);
        Assert.Throws<KeyNotFoundException>(() => sweep.At("p", 1));
    }

    [Fact]
    public void Sweep_TwoParameters_SetsBothAtOnce()
    {
        var model = Model.Parse(
            "param k = 1\nparam n = 1\ncomponent x[1..n] : binary(p = 0.5)\nsystem = atleast(k, x)");
        Assert.Equal(0.5, model.Sweep([new("k", 2), new("n", 3)], new Query(Measure.Availability)).Single().Value);
    }

    [Fact]
    public void Run_CancelledAtThirdPoint_ReportsProgressAndThrows()
    {
        var model = Model.Parse(Plant);
        var fractions = new List<double>();
        using var stop = new CancellationTokenSource();
        var control = new ProgressAndCancellation(RecordProgress, stop.Token);
        var grid = new SweepGrid(model, [Variation.Range("repair", 1, 4, 1)]);
        var runner = new SweepRunner(model, grid, new Query(Measure.Mean), new AnalysisOptions(), control);
        Assert.ThrowsAny<OperationCanceledException>(runner.Run);
        Assert.Equal([0, 0.25, 0.5], fractions);

        void RecordProgress(string stage, double fraction)
        {
            fractions.AddRange(stage.EndsWith(" of 4", StringComparison.Ordinal) ? [fraction] : []);
            if (fractions.Count == 3)
            {
                stop.Cancel();
            }
        }
    }

    [Fact]
    public void Output_TwoParameters_HasObjectInJsonAndColumnsInCsv()
    {
        const string Line =
            "sweep - --vary \"repair=90 minutes,1 day:2 days:1 day\" --vary n=2 --measures mean --format ";
        var sets = Rel.Run(Line + "json", Plant).Succeeds().Rows.Select(row => row.GetProperty("set")).ToList();
        Assert.Equal([1.5, 24, 48], sets.Select(set => set.GetProperty("repair").GetDouble()));
        Assert.All(sets, set => Assert.Equal(2, set.GetProperty("n").GetDouble()));
        var lines = Rel.Run(Line + "csv", Plant).Succeeds().Lines;
        Assert.StartsWith("set.repair,set.n,measure,", lines[0], StringComparison.Ordinal);
        Assert.StartsWith("48,2,mean,", lines[3], StringComparison.Ordinal);
    }

    [Fact]
    public void Table_LevelsDifferBetweenPoints_HasColumnForEachLevelAndNote()
    {
        const string Line = "sweep - --vary size=0.5,1 --set k=3 --set repair=90 --measures availability";
        var run = Rel.Run(Line, Plant).Succeeds();
        Assert.Equal(
            ["size  h         h", "      level 1   level 2", "0.5   0.113636", "1               0.113636"],
            run.Lines[2..6]);
        Assert.Contains("levels differ from point to point", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--at 1,10 --measures availability,mttf,birnbaum")]
    [InlineData("--measures signature,path-vector,coherent")]
    [InlineData("--method sample --runs 1000 --seed 1")]
    [InlineData("--joint pump[1],pump[2]")]
    public void Sweep_FlagsOfAnalyze_GiveSameRows(string flags)
    {
        var swept = Rel.Run($"sweep - --vary repair=7 {flags} --format csv", Plant);
        var single = Rel.Run($"analyze - --set repair=7 {flags} --format csv", Plant);
        Assert.Equal(single.Succeeds().Lines, swept.Succeeds().Lines.Select(line => line.Split(',', 2)[1]));
        var table = Rel.Run($"sweep - --vary repair=7,8 {flags}", Plant).Succeeds().Output;
        Assert.Contains("2 points", table, StringComparison.Ordinal);
    }

    [Fact]
    public void Sweep_MeasureNotApplicableAtOnePoint_OmitsOnlyThoseRows()
    {
        var sweep = Model.Parse(Plant).Sweep(new Variation("size", 0, 1), Measure.Availability, Measure.Mean);
        Assert.Equal(
            ["0 mean", "1 availability", "1 mean"],
            sweep.Select(row => $"{row.ParameterValues["size"]} {row.Result.Measure}"));
        Assert.Contains(
            sweep.Notes,
            note => note.Message.StartsWith("at size = 0: availability has no meaning", StringComparison.Ordinal));
    }

    [Fact]
    public void Sweep_StructureTooLarge_SamplesEveryPoint()
    {
        const string Large = "--set n=300 --set k=150 --max-memory 1KB";
        var run = Rel.Run($"sweep - --vary repair=1,2 {Large} --runs 100 --measures mean --format json", Plant);
        Assert.Equal(
            ["simulated", "simulated"],
            run.Succeeds().Rows.Select(row => row.GetProperty("method").GetString()));
        Assert.StartsWith("note: exact analysis reached its memory limit", run.Error, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("--vary k=1,4,2", 1, "the sweep stopped at k = 4")]
    [InlineData("--vary n=3,2 --component pump[3]", 2, "the sweep stopped at n = 2")]
    [InlineData("--vary n=3,1e9", 3, "the sweep stopped at n = 1000000000")]
    [InlineData("", 2, "the model's params are repair, n")]
    [InlineData("--vary repiar=1", 2, "did you mean 'repair'?")]
    [InlineData("--vary repair", 2, "write NAME=FROM:TO:STEP")]
    [InlineData("--vary repair=1:5", 2, "is not a range")]
    [InlineData("--vary repair=5:1:1", 2, "never reaches its end")]
    [InlineData("--vary \"repair=1 / 2 hours\"", 2, "must be a time, but this is a rate")]
    [InlineData("--vary \"size=1 day\"", 2, "'1 day' does not fit")]
    [InlineData("--vary repair=1,2 --set size=0 --measures mean,availability", 1, "availability has no meaning here")]
    [InlineData("--vary n=2 --vary n=3", 2, "names each once")]
    [InlineData("--vary n=2 --set n=3", 2, "also given by --set")]
    [InlineData("--vary repair=1:2000:1 --vary size=1:2000:1", 3, "limit of 1,000,000 points")]
    public void Sweep_InvalidInput_ReportsCauseAndPoint(string flags, int code, string message) =>
        Rel.Run($"sweep - {flags}", Plant).Fails((ExitCode)code, message);
}
