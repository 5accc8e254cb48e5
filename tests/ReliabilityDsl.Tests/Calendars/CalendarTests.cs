namespace ReliabilityDsl.Tests.Calendars;

/// <summary>Compares the exact method for calendars and periodic events with closed forms.</summary>
public sealed class CalendarTests
{
    private const string Tested = """
        param rate = 1e-9
        event test every 10
        component a, b { state up = 1; state down = 0; up -> down after exponential(rate = rate); down -> up on test }
        system = max(a, b)
        """;

    [Fact]
    public void ProofTest_RareFailures_KeepTheirDigits()
    {
        // With x = λτ, the average of (λt)² is x² / 3, and its leading correction is −x³ / 4.
        const double X = 1e-8;
        var values = Solve(Tested, new Query(Measure.Unavailability, Measure.FailureFrequency, Measure.Mttf));
        Assert.Equal(1, values[0] / (X * X / 3 - X * X * X / 4), 1e-12);
        Assert.Equal(1, values[1] / (X * X * (1 - X) / 10), 1e-12);
        Assert.Equal(1, values[2] * values[1], 1e-12);
    }

    [Fact]
    public void Derivatives_UnderAProofTest_EqualTheClosedForm()
    {
        var values = Solve(Tested, new Query(Measure.AvailabilitySensitivity, Measure.B1));
        Assert.Equal(1, values[0] / (-2 * 1e-9 * 100 / 3), 1e-7);
        Assert.Equal(1, values[1] / (1e-27 * 100 / 3), 1e-7);
    }

    [Fact]
    public void SteadyState_TwoComponentsThatAnEventToggles_StayInStep() => Assert.Equal(
        [0.5, 0.25],
        Solve(
            """
            event tick every 2
            component a, b { state up = 1; state down = 0; up -> down on tick; down -> up on tick }
            system = min(a, b)
            """,
            new Query(Measure.Availability, Measure.FailureFrequency)),
        (one, other) => Math.Abs(one - other) < 1e-12);

    [Fact]
    public void Events_AtOneInstant_OccurInOrderBeforeAnyCondition()
    {
        const string Text = """
            event first every 5 from 0
            event second every 5 from 0
            component a {
              state s = 0; state t = 1; state u = 2; state v = 3
              s -> t probability 0.5 on first
              t -> u on second
              t -> v when a == 1
            }
            system = a
            """;
        Assert.Equal([1, 1.5], Solve(Text, new Query(Measure.Mean) { Times = [0, 5] }));
    }

    [Fact]
    public void Lifetime_ThroughPhases_EqualsTheClosedForm()
    {
        const string Text = """
            calendar need { 1 for 3; 2 }
            component a, b : binary(mttf = 10)
            system = a + b >= need
            """;
        var p = Math.Exp(-0.3);
        var values = Solve(Text, new Query(Measure.Mttf, Measure.BarlowProschan));
        Assert.Equal(20 * (1 - p) - 5 * (1 - p * p) + 5 * p * p, values[0], 1e-12);
        Assert.Equal(2 * p * (1 - p), values[^1], 1e-13);
    }

    [Fact]
    public void SteadyState_CommonPeriodOutOfReach_SaysSo()
    {
        const string Text = """
            calendar x { 1 for 12; 2 for 12 }
            calendar y { 1 for 12; 2 for 12.000001 }
            component a : binary(mttf = 10, mttr = 1, value = 3)
            system = a >= x + y
            """;
        var limit = Assert.ThrowsAny<LimitException>(() => Solve(Text, new Query(Measure.Mean)));
        Assert.Contains("common period of 'x', 'y' is out of reach", limit.Message, StringComparison.Ordinal);
        Assert.Equal([1], Solve(Text, new Query(Measure.Mean) { Times = [0] }));
    }

    private static double[] Solve(string text, Query query) =>
        [.. Model.Parse(text).Analyze(query, new() { Method = AnalysisMethod.Exact }).Select(row => row.Value)];
}
