using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.FailureBiasing;
using ReliabilityDsl.Engine.Simulation.FirstFailure;
using ReliabilityDsl.Engine.Simulation.Periods;
using ReliabilityDsl.Engine.Simulation.RareStates;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Simulation.StateSampling;
using ReliabilityDsl.Engine.Simulation.SteadyState;
using ReliabilityDsl.Engine.Simulation.Transient;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>
/// Estimates the measures of a query by Monte Carlo simulation. It runs the experiments and combines their results.
/// It never reads a value of φ from the decision diagram.
/// </summary>
internal sealed class Simulator
{
    private readonly SimulationOptions options;
    private readonly ResolvedQuery query;
    private readonly ExperimentSet experiments;

    private Simulator(
        StructureGraph structure,
        ResolvedQuery query,
        SimulationOptions options,
        ExperimentFactory createExperiment,
        bool samplesStates = false)
    {
        if (options.ValidationError is { } error)
        {
            throw new ArgumentException(error, nameof(options));
        }

        if (query.When.IsOverPeriods && query.HasSensitivityMeasure)
        {
            throw new ModelException("a sensitivity over a period can be computed, but not simulated");
        }

        this.options = options;
        this.query = query;
        var graph = new CompiledGateGraph(structure);
        UnusedComponents = [.. Enumerable.Range(0, query.System.Components.Length).Where(index => !graph.Uses(index))];
        experiments = new ExperimentSet(query, graph, options, createExperiment, samplesStates);
    }

    private AveragingPeriod? DependentAveraging => experiments.Find<DependentSteadyStateExperiment>()?.Averaging;

    private int[] UnusedComponents { get; }

    /// <summary>Estimates the measures by discrete-event simulation.</summary>
    /// <exception cref="ArgumentException">The options are not valid.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled before the first replication.</exception>
    public static SimulationOutcome Run(StructureGraph structure, ResolvedQuery query, SimulationOptions options) =>
        new Simulator(structure, query, options, CreateSimulationExperiment).RunExperiments();

    /// <summary>Estimates the measures by state sampling. Lifetimes and dependency groups use events.</summary>
    public static SimulationOutcome Sample(StructureGraph structure, ResolvedQuery query, SimulationOptions options) =>
        new Simulator(structure, query, options, CreateSamplingExperiment, samplesStates: true).RunExperiments();

    /// <summary>Runs one shard's part of <see cref="Run"/>. The options must not have a precision.</summary>
    public static ShardTotals RunShard(
        StructureGraph structure, ResolvedQuery query, SimulationOptions options, Shard shard)
    {
        var simulator = new Simulator(structure, query, options, CreateSimulationExperiment);
        var tuning = new SimulationTuning(
            simulator.experiments.Find<SteadyStateExperiment>()?.Averaging ?? simulator.DependentAveraging,
            simulator.experiments.Find<CensoredExperiment>()?.EventLimit)
        {
            RareTargets = simulator.experiments.RareTargets,
        };
        var settings = options.ToReplicationSettings();
        var contributions = simulator.experiments.All.Select(each => ShardContribution.Run(each, settings, shard));
        var measures = simulator.experiments.Measures;
        return new(measures, query.Levels, simulator.UnusedComponents, tuning, [.. contributions]);
    }

    /// <summary>Gives the outcome of <see cref="Run"/> from the totals of all shards, which it modifies.</summary>
    /// <exception cref="ModelException">The totals do not belong to this simulation.</exception>
    public static SimulationOutcome Merge(
        StructureGraph structure, ResolvedQuery query, SimulationOptions options, ShardTotals[] shards)
    {
        static ModelException Mismatch() =>
            new("the totals in these shards do not fit the simulation that they describe");

        var tunedOptions = options with { Tuning = shards[0].Tuning };
        var simulator = new Simulator(structure, query, tunedOptions, CreateDiscreteEventExperiment);
        var someTotals = shards.SelectMany(shard => shard.Experiments.Take(1)).SelectMany(each => each.Totals);
        if (simulator.experiments.All is [var first, ..] && someTotals.Any(x => x.Sums.Length != first.TotalCount))
        {
            // Importance sampling has more totals. Shards of plain samples stay valid, however rare the failures are.
            simulator = new Simulator(structure, query, tunedOptions, CreateSimulationExperiment);
        }

        var unused = simulator.UnusedComponents;
        bool Matches(ShardTotals shard) =>
            shard.Measures.SequenceEqual(simulator.experiments.Measures)
            && shard.Levels.SequenceEqual(query.Levels)
            && shard.UnusedComponents.SequenceEqual(unused)
            && shard.Experiments.Length == simulator.experiments.All.Count;

        ExperimentOutcome MergeExperiment(MeasureExperiment experiment, int index)
        {
            var contributions = Array.ConvertAll(shards, shard => shard.Experiments[index]);
            var totals = ShardContribution.Merge(experiment, contributions) ?? throw Mismatch();
            return new ExperimentOutcome(totals, experiment.EstimateWithQuantiles(totals), WasInterrupted: false);
        }

        return Array.TrueForAll(shards, Matches)
            ? simulator.Combine([.. simulator.experiments.All.Select(MergeExperiment)])
            : throw Mismatch();
    }

    // If no component changes state, a run is a state sample, and so rare failures are found as in state sampling.
    // That method also serves the rare levels whose failures cannot be forced.
    private static TimePointExperiment CreateSimulationExperiment(
        TimePointTotalsLayout layout, Measure[] measures, SimulationOptions options, bool isTooRare)
    {
        var isStatic = Array.TrueForAll(layout.Query.System.Components, each => each.Type.Transitions.Length == 0);
        return (isStatic || isTooRare) && !layout.Query.When.IsOverPeriods
            && CreateSamplingExperiment(layout, measures, options, isTooRare) is RareStateExperiment rare
            ? rare
            : CreateDiscreteEventExperiment(layout, measures, options, isTooRare);
    }

    private static TimePointExperiment CreateDiscreteEventExperiment(
        TimePointTotalsLayout layout, Measure[] measures, SimulationOptions options, bool isTooRare)
    {
        var table = new ProcessTable(layout.Query.System.Components, layout.DependsOn);
        return layout.Query.When.Match<TimePointExperiment>(
            () => new SteadyStateExperiment(layout, measures, table, options),
            _ => new TransientExperiment(layout, measures, table, options.Cancellation),
            _ => new PeriodExperiment(layout, measures, table, options.Cancellation));
    }

    private static TimePointExperiment CreateSamplingExperiment(
        TimePointTotalsLayout layout, Measure[] measures, SimulationOptions options, bool isTooRare)
    {
        options.Cancellation.ThrowIfCancellationRequested();
        try
        {
            var budget = new ResourceBudget { Cancellation = options.Cancellation };
            var probabilities = StateProbabilitySolver.Compute(layout.Query, budget);
            var plain = new StateSamplingExperiment(layout, measures, probabilities);
            return RareStateExperiment.TryCreate(plain, measures, options) ?? (TimePointExperiment)plain;
        }
        catch (LimitException) when (!layout.Query.When.IsSteadyState)
        {
            // A period needs sample paths, and so do transient probabilities that are too expensive to compute.
            return CreateDiscreteEventExperiment(layout, measures, options, isTooRare);
        }
    }

    private SimulationOutcome RunExperiments() =>
        Combine(experiments.All.ConvertAll(each => ExperimentOutcome.Run(each, options.ToReplicationSettings())));

    private SimulationOutcome Combine(List<ExperimentOutcome> outcomes)
    {
        if (outcomes is [{ Totals.Replications: 0 }, ..])
        {
            throw new OperationCanceledException(options.Cancellation);
        }

        ResultTable results = [.. experiments.Interleave(outcomes)];
        var started = experiments.All.Zip(outcomes).Where(pair => pair.Second.Totals.Replications > 0).ToList();
        var biased = started.Where(pair => pair.First is RareFailureExperiment).Select(pair => pair.Second);
        var averaging = experiments.Find<SteadyStateExperiment>() is { HasEvents: true } found
            ? found.Averaging
            : DependentAveraging;
        return new SimulationOutcome(
            results,
            outcomes.FirstOrDefault()?.Totals.Replications ?? 0,
            options.Seed,
            outcomes.Sum(outcome => outcome.Totals.Events),
            outcomes.Exists(outcome => outcome.WasInterrupted),
            [
                .. started.SelectMany(pair => pair.First.CreateNotes(pair.Second.Totals.Sums)),
                .. RareEventNotes.Create(query, experiments.RareTargets, [.. biased], results),
            ])
        {
            Horizon = averaging?.Horizon,
            Warmup = averaging?.Warmup,
            StartsAtTimeZero = DependentAveraging is not null,
            Warnings =
            [
                .. started.SelectMany(pair => pair.First.CreateWarnings(pair.Second.Totals.Sums)),
                .. outcomes.Select(outcome => outcome.PrecisionWarning).OfType<string>(),
                .. experiments.All.Skip(started.Count).OfType<RareFailureExperiment>().Take(1)
                    .Select(_ => "the simulation stopped before some rare levels, so their rows are missing"),
            ],
        };
    }
}
