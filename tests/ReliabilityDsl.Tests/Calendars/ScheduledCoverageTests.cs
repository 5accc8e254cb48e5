using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Calendars;

/// <summary>Holds the simulation of random models with calendars against their computed values.</summary>
public sealed class ScheduledCoverageTests
{
    private const int ModelCount = 20;
    private const double MaxErrors = 6, Rounding = 1e-9;

    private static readonly AnalysisOptions ExactOnly = new() { Method = AnalysisMethod.Exact };

    // In floating point, 0.3 + 0.6 is just below 0.9.
    [Theory]
    [InlineData("""
        event e every 0.6 from 0.3
        component x { state a = 2; state b = 1; state c = 0; a -> b on e; b -> c on e }
        """)]
    [InlineData("component x { state a = 2 for fixed(0.3); state b = 1 for fixed(0.6); state c = 0 }")]
    public void Simulate_FailureAtTheEndOfAPeriod_AddsNoDownTime(string declarations)
    {
        var query = new Query(Measure.DownTime, Measure.Failures) { Levels = [1], Periods = [new(0, new(9, 10))] };
        var rows = Model.Parse($"{declarations}\nsystem = x").Simulate(query, new SimulationOptions { Runs = 64 });
        Assert.Equal(0, rows[0].Value);
        Assert.Equal(1, rows[1].Value, Rounding);
    }

    [Fact]
    public void BarlowProschan_EventThatCannotAffectTheSystem_GetsNoShare()
    {
        var model = Model.Parse("""
            calendar load { 0 for 1; 2 for 1 }
            event test every 1
            component x : binary(mttf = 1, mttr = 1)
            component y { state up = 1; state down = 0; up -> down on test }
            system = x >= load
            """);
        var query = new Query(Measure.BarlowProschan) { Periods = [new(0, 2)] };
        Assert.All(
            [model.Analyze(query, ExactOnly), model.Simulate(query, new SimulationOptions { Runs = 64 })],
            rows => Assert.Equal(1, rows.Single(row => row.Component == "load").Value, Rounding));
    }

    // The first two periods end at whole times, where calendars step and events occur.
    [Fact]
    public void Simulate_OverPeriods_CoversComputedValues()
    {
        var query = new Query(
            Measure.Mean, Measure.DownTime, Measure.Failures, Measure.TotalShortfall, Measure.Loss,
            Measure.BarlowProschan, Measure.VeselyFussell)
        {
            Levels = [1],
            Periods = [new(0, 2), new(2, 6), new(0.5, 4.5)],
        };
        var seed = 0;
        Seeded.ForAll(RandomModel.Scheduled.Generator, ModelCount, random =>
        {
            var computed = random.Model.Analyze(query, ExactOnly);
            var simulated = random.Model.Simulate(query, new SimulationOptions { Runs = 512, Seed = ++seed });
            Assert.Equal(computed.Count, simulated.Count);
            foreach (var (expected, row) in computed.Zip(simulated))
            {
                // A ratio has no estimate if the runs never observed its denominator.
                var isUnobserved = double.IsNaN(row.Value) && row.StandardError is double.PositiveInfinity;
                Assert.True(
                    isUnobserved || Math.Abs(row.Value - expected.Value) <= MaxErrors * row.StandardError + Rounding,
                    $"{row}, and not {expected.Value}, for\n{random}");
            }
        });
    }
}
