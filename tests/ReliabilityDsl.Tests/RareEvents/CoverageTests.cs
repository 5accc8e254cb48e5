using System.Globalization;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation;
using ReliabilityDsl.Engine.Simulation.FailureBiasing;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.RareEvents;

/// <summary>
/// Compares failure biasing with exact values, over several seeds. If <c>REL_COVERAGE</c> names a file, there are 200
/// seeds, and the rows of the table in docs/validation.md are added to that file.
/// </summary>
public class CoverageTests
{
    private static readonly string? Report = Environment.GetEnvironmentVariable("REL_COVERAGE");

    public static TheoryData<string, string, int, int> Cases { get; } = new()
    {
        { "rare-crew", "unavailability", 0, 200 },
        { "rare-crew", "mttf", 0, 200 },
        { nameof(RareModels.Trains), "failure-frequency", 0, 128 },
        { nameof(RareModels.Groups), "unavailability", 0, 128 },
        { nameof(RareModels.Fleet), "unavailability", 0, 300 },
        { nameof(RareModels.Mission), "unreliability", 1000, 300 },
        { nameof(RareModels.Weibull), "unavailability", 0, 1000 },
        { nameof(RareModels.Infant), "unavailability", 0, 2000 },
        { nameof(RareModels.Standby), "unavailability", 0, 200 },
        { nameof(RareModels.Wear), "unavailability", 0, 2000 },
        { nameof(RareModels.Shock), "mttf", 0, 400 },
        { nameof(RareModels.Tested), "unreliability", 30_000, 400 },
        { nameof(RareModels.Spares), "unavailability", 0, 400 },
        { nameof(RareModels.SlowCrew), "unavailability", 0, 1000 },
    };

    [Theory]
    [MemberData(nameof(Cases))]
    public void Intervals_OverSeeds_CoverExactValue(string name, string measureName, int time, int runs)
    {
        var model = Model.Parse(typeof(RareModels).GetField(name)?.GetValue(null) as string
            ?? File.ReadAllText(Repository.PathOf($"samples/reference/{name}.rel")));
        var when = time > 0 ? TimeSpecification.AtTimes(time) : TimeSpecification.SteadyState;
        var requested = new AnalysisQuery([Measure.Find(measureName)!]) { When = when, Levels = [1] };
        var exact = ComputeExact(name, model, requested);
        var experiment = Plan(model, requested);
        Result[] results =
        [
            .. Enumerable.Range(100, Report is null ? 1 : 200).Select(seed => ExperimentOutcome
                .Run(experiment, new ReplicationSettings(seed) { Replications = runs, Threads = 1 }).Results[0]),
        ];

        double Within(double errors) =>
            results.Average(row => Math.Abs(row.Value - exact) <= errors * row.StandardError ? 1 : 0);
        var ratio = results.Average(row => row.Value) / exact;
        var error = Math.Sqrt(results.Average(row => Math.Pow(row.Value / exact - ratio, 2)) / results.Length);
        if (Report is not null)
        {
            File.AppendAllText(Report, string.Create(
                CultureInfo.InvariantCulture,
                $"| `{name}` | `{measureName}` | {exact:0.0e0} | {runs} | {ratio:F3} ± {error:F3} | {Within(2):0.0%} | "
                + $"{Within(3):0.0%} | {results.Average(row => row.IsBound ? 1 : 0):0.0%} |\n"));
        }

        Assert.InRange(Within(4), 0.98, 1);
        Assert.InRange(ratio, 0.6, 1.4);
    }

    // With one crew and rare failures, Q = λ⁴ E T⁴ to five digits. For a lognormal T, E T⁴ = mean⁴ (1 + cv²)⁶.
    private static double ComputeExact(string name, Model model, AnalysisQuery query) => name == "SlowCrew"
        ? Math.Pow(1e-8 * 10, 4) * Math.Pow(1 + 1.3 * 1.3, 6)
        : Exactly.Rows(model.System, query)[0].Value;

    private static RareFailureExperiment Plan(Model model, AnalysisQuery requested)
    {
        var query = new ResolvedQuery(model.System, requested, SystemValues.Find(model.System, default).Values);
        var graph = new CompiledGateGraph(StructureGraph.FromSystem(model.System));
        var planner = new RareEventPlanner(query, graph, new SimulationOptions());
        planner.Plan(Enum.GetValues<RareQuantity>());
        return Assert.Single(planner.Experiments);
    }
}
