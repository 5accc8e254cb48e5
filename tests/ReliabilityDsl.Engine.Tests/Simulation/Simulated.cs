using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>Example systems, and helpers that simulate a system and check its results.</summary>
internal static class Simulated
{
    private const double MaxStandardErrors = 4.5;

    /// <summary>The measures that have a value at a time point, except the sensitivities.</summary>
    public static Measure[] TimePointMeasures { get; } =
        [.. Measure.All.Where(each => each.SystemFormula is not null && !each.HasAnyKey(MeasureKeys.Parameter))];

    public static Distribution[] EveryFamily { get; } =
    [
        Distribution.Exponential(3), Distribution.Weibull(0.6, 2), Distribution.Weibull(3, 4),
        Distribution.Gamma(0.5, 4), Distribution.Gamma(3, 1), LogNormal(0.5, 1),
        Distribution.Uniform(1, 4), Distribution.Triangular(0, 1, 5), Distribution.Fixed(2),
    ];

    /// <summary>A process in which wear competes with an inspection, and which also has a random branch.</summary>
    public static ComponentType Inspected { get; } = Process(
        [2, 1, 1, 0],
        After(0, 1, Distribution.Weibull(2.5, 10)), After(0, 2, Distribution.Fixed(9)), After(0, 3, Rate(0.02)),
        Branch(1, 3, 0.3, LogNormal(0, 0.5)), Branch(1, 2, 0.7, Distribution.Uniform(2, 4)),
        After(2, 0, Distribution.Fixed(1)), After(3, 0, Distribution.Gamma(3, 1)));

    /// <summary>A system of one semi-Markov process and two life cycles.</summary>
    public static MultistateSystem Plant { get; } = Exactly.System(
        Parts(
            Inspected,
            Cycle(Distribution.Weibull(2, 9), Rate(0.25), LogNormal(0, 0.7)),
            Cycle(Rate(0.1), Distribution.Fixed(2))),
        x => Phi.Min(x[0] + x[2], x[1]));

    /// <summary>Creates one component of each type, with the names c0, c1 and so on.</summary>
    public static Component[] Parts(params ComponentType[] types) =>
        [.. types.Select((type, i) => new Component($"c{i}", type))];

    /// <summary>Returns a system whose output is the value of its only component.</summary>
    public static MultistateSystem SingleComponent(ComponentType type) => Exactly.System(Parts(type), x => x[0]);

    public static MultistateSystem ParallelPair(ComponentType first, ComponentType second) =>
        Exactly.System(Parts(first, second), x => Phi.Max(x[0], x[1]));

    /// <summary>Returns the options for a short simulation on one thread.</summary>
    public static SimulationOptions Short(long runs, double? horizon = null, long seed = 1) =>
        new() { Runs = runs, Horizon = horizon, Seed = seed, Threads = 1 };

    public static (StructureGraph Structure, ResolvedQuery Query) Prepare(MultistateSystem system, AnalysisQuery query)
    {
        var structure = StructureGraph.FromSystem(system);
        return (structure, new ResolvedQuery(system, query, SystemValues.Find(system, default).Values));
    }

    public static SimulationOutcome Run(MultistateSystem system, AnalysisQuery query, SimulationOptions options)
    {
        var (structure, resolved) = Prepare(system, query);
        return Simulator.Run(structure, resolved, options);
    }

    /// <summary>Returns the first result of a measure without a time.</summary>
    public static Result Estimate(MultistateSystem system, Measure measure, SimulationOptions options) =>
        Run(system, new AnalysisQuery([measure]), options).Results[0];

    /// <summary>Asserts that no result disagrees, and that at least this fraction of them is confirmed.</summary>
    public static void AssertAgrees(IReadOnlyList<Result> computed, IReadOnlyList<Result> simulated, double confirmed)
    {
        var verdict = VerificationVerdict.FromResults(computed, simulated);
        Assert.Equal(computed.Count, verdict.Rows.Length);
        Assert.Empty(verdict.Rows
            .Where(row => row.Outcome == ComparisonOutcome.Disagrees)
            .Select(row => $"{row.Computed.Value} {row.Simulated}"));
        Assert.InRange(verdict.Count(ComparisonOutcome.Agrees), confirmed * computed.Count, computed.Count);
    }

    public static void AssertAgreesWithExact(
        MultistateSystem system, AnalysisQuery query, SimulationOptions options, double confirmed) =>
        AssertAgrees(Exactly.Rows(system, query), Run(system, query, options).Results, confirmed);

    /// <summary>Asserts that the confidence interval covers the value, and that the standard error is small.</summary>
    public static void AssertCovers(double expected, Result result, double maxRelativeError)
    {
        var error = result.StandardError!.Value;
        Assert.InRange(error, 0, maxRelativeError * Math.Abs(expected));
        Assert.InRange(result.Value - expected, -MaxStandardErrors * error, MaxStandardErrors * error);
    }
}
