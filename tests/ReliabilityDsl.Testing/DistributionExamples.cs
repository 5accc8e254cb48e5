using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Testing;

/// <summary>At least one distribution for each form of each family, for the tests that cover all families.</summary>
internal static class DistributionExamples
{
    public static Distribution[] All { get; } =
    [
        Create(DistributionFamily.Exponential, ("mean", 3)),
        Create(DistributionFamily.Exponential, ("rate", 0.4)),
        Create(DistributionFamily.Weibull, ("shape", 0.6), ("scale", 4)),
        Create(DistributionFamily.Weibull, ("shape", 1), ("scale", 2)),
        Create(DistributionFamily.Weibull, ("shape", 2.5), ("mean", 3)),
        Create(DistributionFamily.Gamma, ("shape", 0.4), ("rate", 0.3)),
        Create(DistributionFamily.Gamma, ("shape", 3), ("scale", 1.5)),
        Create(DistributionFamily.Gamma, ("shape", 25.5), ("mean", 2)),
        Create(DistributionFamily.Lognormal, ("mean", 3), ("sd", 2)),
        Create(DistributionFamily.Lognormal, ("mu", -0.5), ("sigma", 0.8)),
        Create(DistributionFamily.Lognormal, ("median", 2), ("factor", 3)),
        Create(DistributionFamily.Lognormal, ("mean", 2), ("factor", 1.5)),
        Create(DistributionFamily.Uniform, ("min", 1), ("max", 4)),
        Create(DistributionFamily.Triangular, ("min", 0.5), ("mode", 2), ("max", 5)),
        Create(DistributionFamily.Triangular, ("min", 0), ("mode", 0), ("max", 4)),
        Create(DistributionFamily.Fixed, ("time", 2.5)),
    ];

    /// <summary>The examples as they are written in a model, which makes them readable in the names of tests.</summary>
    public static IEnumerable<string> Names => All.Select(example => example.ToString());

    public static Distribution Get(string name) => All.Single(example => example.ToString() == name);

    private static Distribution Create(DistributionFamily family, params (string Name, Rational Value)[] arguments) =>
        Distribution.Create(family, Array.ConvertAll(arguments, entry => (entry.Name, Quantity.Constant(entry.Value))));
}
