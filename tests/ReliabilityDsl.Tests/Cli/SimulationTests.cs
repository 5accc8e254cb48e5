using System.Text.Json;
using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Cli;

public class SimulationTests
{
    private const string Bridge = "samples/reference/bridge-210.rel";
    private const string FewRuns = "--runs 64 --horizon 2000";

    [Fact]
    public void Simulate_SeedBeyondDoublePrecision_IsWrittenInFull() => Assert.Equal(
        9007199254740993,
        Rel.Run("simulate samples/safety-loop.rel --runs 9 --seed 9007199254740993 --format json")
            .Json.GetProperty("seed").GetInt64());

    [Fact]
    public void Verify_WideTable_IsNotSplit()
    {
        const string Name = "a_component_whose_long_name_takes_most_of_the_width_of_a_page_all_by_itself";
        const string Model = $"component {Name} : binary(p = 0.9); system = {Name}";
        var run = Rel.Run("verify - --measures birnbaum --runs 100", Model).Succeeds();
        Assert.Matches(
            "formula +computed +simulated",
            Assert.Single(run.Lines, line => line.StartsWith("measure", StringComparison.Ordinal)));
    }

    [Fact]
    public void Simulate_Results_DependOnSeedButNotOnThreads()
    {
        static string Rows(string flags) =>
            Rel.Run($"simulate {Bridge} {FewRuns} --format csv {flags}").Succeeds().Output;

        Assert.Equal(Rows("--seed 5 --threads 1"), Rows("--seed 5 --threads 3"));
        Assert.NotEqual(Rows("--seed 5"), Rows("--seed 6"));
    }

    [Fact]
    public void Analyze_MemoryLimitReached_SamplesWithNote()
    {
        const string Grid = "samples/reference/grid-4x4.rel";
        var run = Rel.Run($"analyze {Grid} --max-memory 10KB --runs 4000 --measures mean --format json").Succeeds();
        var row = Assert.Single(run.Rows);
        Assert.Matches("memory limit.*sampled", run.Error);
        Assert.Equal("simulated", row.GetProperty("method").GetString());
        Assert.Equal(
            2.7747172466624943, row.GetProperty("value").GetDouble(), 5 * row.GetProperty("stderr").GetDouble());
    }

    [Fact]
    public void Verify_SteadyState_GivesThreeValuesPerRow() =>
        Assert.All(Rel.Run($"verify {Bridge} {FewRuns} --measures mean,b2 --format json").Succeeds().Rows, row =>
        {
            var value = row.GetProperty("value").GetDouble();
            Assert.Equal(value, row.GetProperty("symbolic").GetDouble(), 1e-12);
            Assert.Equal(value, row.GetProperty("simulated").GetDouble(), 6 * row.GetProperty("stderr").GetDouble());
            Assert.True(row.GetProperty("agrees").GetBoolean());
        });

    [Fact]
    public void Verify_NoClosedForm_WritesNullSymbolicValue() => Assert.Equal(
        JsonValueKind.Null,
        Rel.Run($"verify {Bridge} --measures mean --at 5 --runs 100 --format json")
            .Succeeds().Rows[0].GetProperty("symbolic").ValueKind);

    [Fact]
    public void Verify_DisagreementInLastRow_IsShownInShortenedTable()
    {
        var model = Model.Load(Repository.PathOf(Bridge));
        var computed = model.Analyze(Measure.B1);
        var simulated = model.Simulate(new Query(Measure.B1), new() { Runs = 64, Horizon = 2000 });
        var verdict = VerificationVerdict.FromResults(
            computed, simulated, row => row == computed[^1] ? row.Value + 1e-6 : row.Value);
        var verification = new Verification(model, computed.ResolvedQuery, verdict, simulated.Simulation!, []);
        Assert.False(verification.Agrees);
        Assert.Matches("(?s)DISAGREES.*DISAGREEMENT in 1 of", verification.ToString());
    }

    [Fact]
    public void Simulate_Interrupted_ReturnsPartialResults()
    {
        using var source = new CancellationTokenSource();
        var progress = new ProgressAndCancellation((_, _) => source.Cancel(), source.Token);
        var model = Model.Load(Repository.PathOf(Bridge));
        var options = new SimulationOptions { Runs = 1_000_000, Horizon = 2000 };
        var analysis = Analyzer.Simulate(model, new Query(Measure.Mean), options, progress);
        Assert.True(analysis.Simulation!.WasInterrupted);
        Assert.InRange(analysis.Simulation.Runs, 1, 999_999);
        Assert.Equal(1.4827, analysis.Get(Measure.Mean).Value, 0.1);
    }

    [Fact]
    public void ProgressBar_Disposed_ErasesItsLine()
    {
        using var screen = new StringWriter();
        using (var bar = new ProgressBar(screen))
        {
            bar.Report("simulating", 0.5);
            bar.Draw();
        }

        Assert.Matches("50%.*simulating\r\e\\[K$", screen.ToString());
    }
}
