using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Verification;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Engine.Tests.Stochastic.Processes;

namespace ReliabilityDsl.Engine.Tests.Simulation;

/// <summary>The short way from a system to its simulated rows, and some systems to try.</summary>
internal static class Simulated
{
    public static Measure[] AtMoments { get; } =
        [.. Measure.All.Where(measure => measure.SystemFormula is not null && !measure.HasAnyKey(MeasureKeys.Parameter))];

    public static Distribution[] EveryFamily { get; } =
    [
        Distribution.Exponential(3), Distribution.Weibull(0.6, 2), Distribution.Weibull(3, 4), Distribution.Gamma(0.5, 4),
        Distribution.Gamma(3, 1), LogNormal(0.5, 1), Distribution.Uniform(1, 4), Distribution.Triangular(0, 1, 5), Distribution.Fixed(2),
    ];

    /// <summary>A race between wear and inspection, and a drawn branch.</summary>
    public static ComponentType Inspected { get; } = Process(
        [2, 1, 1, 0],
        After(0, 1, Distribution.Weibull(2.5, 10)), After(0, 2, Distribution.Fixed(9)), After(0, 3, Rate(0.02)),
        Branch(1, 3, 0.3, LogNormal(0, 0.5)), Branch(1, 2, 0.7, Distribution.Uniform(2, 4)),
        After(2, 0, Distribution.Fixed(1)), After(3, 0, Distribution.Gamma(3, 1)));

    public static MultistateSystem Plant { get; } = Exactly.System(
        Parts(Inspected, Cycle(Distribution.Weibull(2, 9), Rate(0.25), LogNormal(0, 0.7)), Cycle(Rate(0.1), Distribution.Fixed(2))),
        x => Phi.Min(x[0] + x[2], x[1]));

    public static Component[] Parts(params ComponentType[] kinds) => [.. kinds.Select((kind, i) => new Component($"c{i}", kind))];

    public static SimulationOptions Short(long runs, double? horizon = null) => new() { Runs = runs, Horizon = horizon, Threads = 1 };

    public static (StructureGraph Circuit, ResolvedQuery Scope) Prepare(MultistateSystem system, AnalysisQuery question)
    {
        var circuit = StructureGraph.FromSystem(system);
        return (circuit, new ResolvedQuery(system, question, SystemValues.Find(circuit, default).Values));
    }

    public static SimulationOutcome Run(MultistateSystem system, AnalysisQuery question, SimulationOptions settings)
    {
        var (circuit, scope) = Prepare(system, question);
        return Simulator.Run(circuit, scope, settings);
    }

    public static Result One(MultistateSystem system, Measure measure, SimulationOptions settings) =>
        Run(system, new AnalysisQuery([measure]), settings).Results[0];

    /// <summary>No row disagrees with the computed one, and at least this share has been seen well enough to tell.</summary>
    public static void AssertAgrees(List<Result> computed, IReadOnlyList<Result> simulated, double confirmed)
    {
        var verdict = VerificationVerdict.FromResults(computed, simulated);
        Assert.Equal(computed.Count, verdict.Rows.Length);
        Assert.Empty(
            verdict.Rows.Where(row => row.Outcome == ComparisonOutcome.Disagrees).Select(row => $"{row.Computed.Value} {row.Simulated}"));
        Assert.InRange(verdict.Count(ComparisonOutcome.Agrees), confirmed * computed.Count, computed.Count);
    }

    /// <summary>The row holds the value within 4.5 standard errors, each at most this share of it.</summary>
    public static void AssertHolds(double expected, Result row, double share)
    {
        Assert.InRange(row.StandardError!.Value, 0, share * Math.Abs(expected));
        Assert.InRange(row.Value - expected, -4.5 * row.StandardError.Value, 4.5 * row.StandardError.Value);
    }
}
