namespace ReliabilityDsl.Engine.Tests.Stochastic;

/// <summary>Short ways to write components with times, and to compare their numbers.</summary>
internal static class Processes
{
    public static Distribution Rate(Rational rate) => Distribution.Exponential(1 / rate);

    public static Distribution LogNormal(Rational mu, Rational sigma) =>
        Distribution.Create(DistributionFamily.Lognormal, [("mu", mu), ("sigma", sigma)]);

    public static Transition After(int from, int to, Distribution time) => new(from, to, time, null);

    public static Transition Branch(int from, int to, Rational probability, Distribution time) => new(from, to, time, probability);

    public static State[] States(params int[] values) => [.. values.Select((value, state) => new State($"s{state}", value, []))];

    public static ComponentType.SemiMarkov Process(int[] values, params Transition[] transitions) => new(States(values), transitions, null);

    /// <summary>The values fall to 0 along the list.</summary>
    public static ComponentType.LifeCycle Cycle(params Distribution[] stays) => Falling(stays.Length, stays);

    /// <summary>The values fall to a last state that is never left.</summary>
    public static ComponentType.LifeCycle Wearing(params Distribution[] stays) => Falling(stays.Length + 1, stays);

    public static void Near(double expected, double actual, double relative) => Assert.True(
        expected == actual || Math.Abs(expected - actual) <= relative * Math.Abs(expected), $"expected {expected:R}, but found {actual:R}");

    /// <summary>Each row has nine digits, and an error that covers what it lacks and is below a millionth of it.</summary>
    public static void AssertRows(double[] expected, List<Result> rows)
    {
        Assert.Equal(expected.Length, rows.Count);
        foreach (var (value, row) in expected.Zip(rows))
        {
            Near(value, row.Value, 1e-9);
            Near(value, row.Value, (row.Error ?? 0) / Math.Abs(value) + 1e-13);
            Assert.InRange(row.Error ?? 0, 0, 1e-6 * Math.Abs(value) + 1e-30);
        }
    }

    private static ComponentType.LifeCycle Falling(int count, Distribution[] stays) =>
        new(States([.. Enumerable.Range(0, count).Reverse()]), stays, null);
}
