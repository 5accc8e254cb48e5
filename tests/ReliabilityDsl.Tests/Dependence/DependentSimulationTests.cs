using ReliabilityDsl.Cli;
using ReliabilityDsl.Tests.Shards;

namespace ReliabilityDsl.Tests.Dependence;

/// <summary>Tests the simulation of dependent components against closed forms, and its warnings and errors.</summary>
public class DependentSimulationTests
{
    private const double MaxErrors = 4;

    private const string Machines = """
        param repair = 10
        crew fitter = 1
        component m[1..4] : binary(mttf = 60, down = fixed(repair), using = fitter)
        system = sum(m)
        """;

    // Each repair needs the other unit, so both are down for good in the end.
    private const string Deadlock = """
        component a { state up = 1 for exponential(mean = 20); state down = 0 for exponential(mean = 2) speed b }
        component b { state up = 1 for exponential(mean = 20); state down = 0 for exponential(mean = 2) speed a }
        system = a + b
        """;

    private static readonly SimulationOptions Short = new() { Runs = 64, Horizon = 10_000 };

    [Fact]
    public void Simulate_FixedRepairTimes_MatchesTakacsFormulaAndItsDerivative()
    {
        const double Step = 1e-4;
        var query = new Query(Measure.Mean, Measure.MeanSensitivity, Measure.B2) { Components = ["m[1]"] };
        var rows = Model.Parse(Machines).Simulate(query, Short);

        var slope = (MeanWorkingMachines(10 + Step) - MeanWorkingMachines(10 - Step)) / (2 * Step);
        AssertCovers(MeanWorkingMachines(10), rows.Single(row => row.Measure == Measure.Mean), maxError: 0.01);
        AssertCovers(slope, rows.Single(row => row.Measure == Measure.MeanSensitivity), maxError: 0.004);
        AssertCovers(slope / 4, rows.Single(row => row.State == "down"), maxError: 0.002);
        Assert.Empty(rows.Notes);
    }

    // A crew with a member for everyone changes nothing, so the methods for independent components give the values.
    [Theory]
    [InlineData("weibull(shape = 2, mean = 30)", "lognormal(mean = 8, sd = 4)")]
    [InlineData("weibull(shape = 0.5, mean = 30)", "gamma(shape = 0.4, mean = 8)")]
    [InlineData("uniform(min = 5, max = 50)", "triangular(min = 2, mode = 4, max = 15)")]
    public void Simulate_CrewForEveryone_MatchesIndependentComponents(string life, string repair)
    {
        Model Parse(string crew, string usage) =>
            Model.Parse($"{crew}\ncomponent c[1..2] : binary(up = {life}, down = {repair}{usage})\nsystem = sum(c)");

        var query = new Query(Measure.Availability, Measure.B2, Measure.FailureFrequency, Measure.Birnbaum)
        {
            Components = ["c[1]"],
        };
        var simulated = Parse("crew all = 2", ", using = all").Simulate(query, Short with { Horizon = 4000 });
        Assert.All(Parse("", "").Analyze(query).Zip(simulated), pair => AssertCovers(pair.First.Value, pair.Second));
    }

    [Fact]
    public void Simulate_FailureAfterFixedDelay_HasTheShiftedDensity()
    {
        var model = Model.Parse("""
            component power { state up = 1 for exponential(mean = 10); state down = 0 }
            component battery { state charged = 1 for fixed(4) speed not power; state flat = 0 }
            system = battery
            """);
        var query = new Query(Measure.FailureFrequency) { Times = [3, 9] };
        var rows = model.Simulate(query, new SimulationOptions { Runs = 40_000 });

        Assert.Equal(0, rows[0].Value);
        AssertCovers(Math.Exp(-0.5) / 10, rows[1], maxError: 0.006);
    }

    [Fact]
    public void Simulate_ColdStandby_HasTheSumOfTwoLives()
    {
        var model = Model.Parse("""
            component main { state up = 1 for weibull(shape = 2, mean = 100); state down = 0 }
            component spare { state up = 1 for uniform(min = 0, max = 80) speed not main; state down = 0 }
            system = max(main, spare)
            """);
        var rows = model.Simulate(new Query(Measure.Mttf, Measure.BarlowProschan), new() { Runs = 4000 });

        AssertCovers(140, rows[0], maxError: 1.5);
        Assert.Equal([0, 1], rows.Skip(1).Select(row => row.Value));
    }

    [Fact]
    public void Simulate_TwoClosedClasses_GivesTheLimitFromTheStart()
    {
        var model = Model.Parse("""
            component gate {
              state new = 1; state open = 1; state shut = 0
              new -> open probability 0.7 after exponential(mean = 40)
              new -> shut probability 0.3 after exponential(mean = 40)
            }
            component pump : binary(mttf = 20, mttr = 4, speed = 1 + gate)
            system = gate * pump
            """);
        var rows = model.Simulate(new Query(Measure.Mean), new() { Runs = 1000, Horizon = 3000 });

        AssertCovers(0.7 * 10 / 14, rows[0], maxError: 0.02);
        Assert.DoesNotContain(rows.Notes, note => note.Severity == Severity.Warning);
    }

    [Fact]
    public void Simulate_Deadlock_WarmsUpUntilAllRunsAreStuck()
    {
        var rows = Model.Parse(Deadlock).Simulate(new Query(Measure.Mean), new() { Runs = 200 });

        Assert.Equal(0, rows[0].Value);
        Assert.True(rows[0].IsBound);
        Assert.Empty(rows.Notes);
    }

    [Theory]
    [InlineData(Deadlock, 50, 500, "could still change its state for good")]
    [InlineData(Machines, 0, 30, "the averages still change")]
    public void Simulate_ShortWarmup_Warns(string text, double warmup, double horizon, string reason)
    {
        var options = new SimulationOptions { Runs = 2000, Warmup = warmup, Horizon = horizon };
        var note = Assert.Single(Model.Parse(text).Simulate(new Query(Measure.Mean), options).Notes);

        Assert.Equal(Severity.Warning, note.Severity);
        Assert.Contains(reason, note.Message, StringComparison.Ordinal);
    }

    // The output has a kink where the outage outlasts the battery, which is within one step of the difference.
    [Fact]
    public void Simulate_KinkWithinOneStep_CoversTheBiasAndStops()
    {
        var model = Model.Parse("""
            component power : binary(up = exponential(mean = 10), down = fixed(4.02))
            component battery {
              state full = 1; state draining = 1; state flat = 0
              full -> draining when not power
              draining -> full when power
              draining -> flat after fixed(4)
              flat -> full when power
            }
            system = battery
            """);
        var options = new SimulationOptions { Horizon = 3000, Runs = 64, Precision = 0.003 };
        var rows = model.Simulate(new Query(Measure.B2) { Components = ["battery"] }, options);

        AssertCovers(1 / 14.02, rows.Single());
        Assert.Contains(rows.Notes, note => note.Message.Contains("finite differences", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("component b : binary(mttf = 9, mttr = 1, speed = 2 * a - 1)", "negative")]
    [InlineData("component b : binary(mttf = 9, mttr = 1, speed = 1 / a)", "division by zero")]
    [InlineData("component b { state x = 1; state y = 0; x -> y when not a; y -> x when not a }", "'b' never end")]
    public void Simulate_InvalidStateIsReached_FailsWithItsLocation(string line, string cause) => Rel
        .Run("simulate - --measures mean", $"component a : binary(mttf = 10, mttr = 1)\n{line}\nsystem = a + b")
        .Fails(ExitCode.InvalidInput, ":2:", cause);

    [Fact]
    public void Analyze_GroupWithoutMarkovChain_IsSimulatedUnlessExactIsRequired()
    {
        var result = Rel.Run("analyze - --at 20 --measures mean --runs 100 --format json", Machines).Succeeds();

        Assert.Contains("the dependency group of 'm[1]'", result.Error, StringComparison.Ordinal);
        Assert.Equal("simulated", result.Rows[0].GetProperty("method").GetString());
        Rel.Run("analyze - --method exact", Machines).Fails(ExitCode.LimitReached, "cannot be computed exactly");
    }

    [Theory]
    [InlineData("--horizon 1500 --measures mean,b2,rrw,mttf,queue-length,n-birnbaum")]
    [InlineData("--at 5,50 --measures mean-sensitivity,reliability,barlow-proschan")]
    public void Merge_Shards_EqualsSingleRunOnOtherThreads(string flags)
    {
        using var folder = new ShardFolder();
        var command = $"simulate {folder.Scratch.Write("m.rel", Machines)} --runs 70 --levels 3 {flags}";
        var merged = ShardFolder.Merge([.. folder.WriteShards($"{command} --threads 1", 2), "--format", "csv"]);

        Assert.Equal(Rel.Run($"{command} --threads 3 --format csv").Succeeds().Output, merged.Succeeds().Output);
    }

    // Takács's formula for the M/G/1 queue with four sources, here with a fixed service time.
    private static double MeanWorkingMachines(double repair)
    {
        const double Life = 60;
        double Factor(int j) => Math.Exp(j * repair / Life) - 1;
        var sum = 1 + 3 * Factor(1) * (1 + Factor(2) * (1 + Factor(3) / 3));
        return (1 - 1 / (1 + 4 * repair / Life * sum)) * Life / repair;
    }

    private static void AssertCovers(double expected, Result row, double maxError = double.MaxValue)
    {
        Assert.True(Math.Abs(row.Value - expected) <= MaxErrors * row.StandardError, $"{row}, and not {expected}");
        Assert.InRange(row.StandardError!.Value, 0, maxError);
    }
}
