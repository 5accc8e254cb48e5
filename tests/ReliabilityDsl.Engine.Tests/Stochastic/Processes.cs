using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Tests.Stochastic;

/// <summary>Short ways to write components with times, and assertions on numerical results.</summary>
internal static class Processes
{
    public static Distribution Rate(Rational rate) => Distribution.ExponentialWithMean(1 / rate);

    public static Distribution LogNormal(Rational mu, Rational sigma) =>
        Distribution.Create(DistributionFamily.Lognormal, [("mu", mu), ("sigma", sigma)]);

    /// <summary>Returns a transition that competes with the other transitions out of its state.</summary>
    public static Transition After(int from, int to, Distribution time) => new(from, to, time, null);

    /// <summary>Returns a transition that is chosen with this probability when its state is entered.</summary>
    public static Transition Branch(int from, int to, Rational probability, Distribution time) =>
        new(from, to, time, probability);

    public static State[] States(params int[] values) =>
        [.. values.Select((value, state) => new State($"s{state}", value, []))];

    public static ComponentType.SemiMarkov Process(int[] values, params Transition[] transitions) =>
        new(States(values), transitions, null);

    /// <summary>Returns a repaired life cycle whose values fall by 1 in each state, down to 0.</summary>
    public static ComponentType.LifeCycle Cycle(params Distribution[] times) => Descending(times.Length, times);

    /// <summary>Returns a non-repairable life cycle whose values fall by 1 in each state, down to 0.</summary>
    public static ComponentType.LifeCycle Wearing(params Distribution[] times) => Descending(times.Length + 1, times);

    public static AnalysisQuery QueryAt(Rational[] times, params Measure[] measures) =>
        new(measures) { When = TimeSpecification.AtTimes(times) };

    public static void AssertNear(double expected, double actual, double relativeTolerance) => Assert.True(
        expected == actual || Math.Abs(expected - actual) <= relativeTolerance * Math.Abs(expected),
        $"expected {expected:R}, but found {actual:R}");

    /// <summary>
    /// Asserts that each row has nine correct digits, and that its error estimate is at least the true error and at
    /// most a millionth of the value.
    /// </summary>
    public static void AssertRows(double[] expected, List<Result> rows)
    {
        Assert.Equal(expected.Length, rows.Count);
        foreach (var (value, row) in expected.Zip(rows))
        {
            AssertNear(value, row.Value, 1e-9);
            AssertNear(value, row.Value, (row.Error ?? 0) / Math.Abs(value) + 1e-13);
            Assert.InRange(row.Error ?? 0, 0, 1e-6 * Math.Abs(value) + 1e-30);
        }
    }

    private static ComponentType.LifeCycle Descending(int stateCount, Distribution[] times) =>
        new(States([.. Enumerable.Range(0, stateCount).Reverse()]), times, null);
}
