using System.Text.Json;
using ReliabilityDsl.Analyses;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Cli;

public class SimulationTests
{
    private const string Bridge = "samples/reference/bridge-210.rel", Short = "--runs 64 --horizon 2000";

    [Fact]
    public void A_long_seed_is_stated_in_full() => Assert.Equal(
        9007199254740993,
        Rel.Run("simulate samples/safety-loop.rel --runs 9 --seed 9007199254740993 --format json").Json.GetProperty("seed").GetInt64());

    [Fact]
    public void Verify_keeps_wide_columns_side_by_side()
    {
        const string Name = "a_component_whose_long_name_takes_most_of_the_width_of_a_page_all_by_itself";
        var run = Rel.Run("verify - --measures birnbaum --runs 100", $"component {Name} : binary(p = 0.9); system = {Name}").Succeeds();
        Assert.Matches(
            "formula +computed +simulated", Assert.Single(run.Lines, line => line.StartsWith("measure", StringComparison.Ordinal)));
    }

    [Fact]
    public void The_rows_follow_the_seed_and_not_the_threads()
    {
        static string Rows(string flags) => Rel.Run($"simulate {Bridge} {Short} --format csv {flags}").Succeeds().Output;

        Assert.Equal(Rows("--seed 5 --threads 1"), Rows("--seed 5 --threads 3"));
        Assert.NotEqual(Rows("--seed 5"), Rows("--seed 6"));
    }

    [Fact]
    public void Auto_turns_to_sampling_and_says_so()
    {
        var run = Rel.Run("analyze samples/reference/grid-4x4.rel --max-memory 10KB --runs 4000 --measures mean --format json").Succeeds();
        var row = Assert.Single(run.Rows);
        Assert.Matches("memory limit.*sampled", run.Error);
        Assert.Equal("simulated", row.GetProperty("method").GetString());
        Assert.Equal(2.7747172466624943, row.GetProperty("value").GetDouble(), 5 * row.GetProperty("stderr").GetDouble());
    }

    [Fact]
    public void Verify_gives_three_values_for_each_row() =>
        Assert.All(Rel.Run($"verify {Bridge} {Short} --measures mean,b2 --format json").Succeeds().Rows, row =>
        {
            Assert.Equal(row.GetProperty("value").GetDouble(), row.GetProperty("symbolic").GetDouble(), 1e-12);
            Assert.Equal(
                row.GetProperty("value").GetDouble(), row.GetProperty("simulated").GetDouble(), 6 * row.GetProperty("stderr").GetDouble());
            Assert.True(row.GetProperty("agrees").GetBoolean());
        });

    [Fact]
    public void A_verified_row_without_a_closed_form_still_has_the_key() => Assert.Equal(
        JsonValueKind.Null,
        Rel.Run($"verify {Bridge} --measures mean --at 5 --runs 100 --format json").Succeeds().Rows[0].GetProperty("symbolic").ValueKind);

    [Fact]
    public void A_wrong_formula_is_shown_however_long_the_list()
    {
        var model = Model.Load(Repository.PathOf(Bridge));
        var (computed, simulated) = (model.Analyze(Measure.B1), model.Simulate(new Query(Measure.B1), new() { Runs = 64, Horizon = 2000 }));
        var verdict = VerificationVerdict.FromResults(computed, simulated, row => row == computed[^1] ? row.Value + 1e-6 : row.Value);
        var verification = new Verification(model, computed.ResolvedQuery, verdict, simulated.Simulation!, []);
        Assert.False(verification.Agrees);
        Assert.Matches("(?s)DISAGREES.*DISAGREEMENT in 1 of", verification.ToString());
    }

    [Fact]
    public void An_interrupted_simulation_gives_what_it_has()
    {
        using var source = new CancellationTokenSource();
        var watch = new ProgressAndCancellation((_, _) => source.Cancel(), source.Token);
        var analysis = Analyzer.Simulate(
            Model.Load(Repository.PathOf(Bridge)), new Query(Measure.Mean), new() { Runs = 1_000_000, Horizon = 2000 }, watch);
        Assert.True(analysis.Simulation!.WasInterrupted);
        Assert.InRange(analysis.Simulation.Runs, 1, 999_999);
        Assert.Equal(1.4827, analysis.Get(Measure.Mean).Value, 0.1);
    }

    [Fact]
    public void The_progress_bar_leaves_nothing_behind()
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
