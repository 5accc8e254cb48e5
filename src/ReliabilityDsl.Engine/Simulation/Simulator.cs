using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Experiments;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>Estimates measures from random runs. It never consults the decision diagram.</summary>
internal sealed class Simulator
{
    private readonly SimulationOptions settings;
    private readonly Measure[] measures;
    private readonly CompiledGateGraph compiled;

    // One for the measures at moments, and then one for the lifetimes; either may be missing.
    private readonly List<Experiment> experiments = [];

    private Simulator(StructureGraph circuit, ResolvedQuery scope, SimulationOptions settings, MomentMethod atMoments)
    {
        this.settings = settings.ValidationError is { } problem ? throw new ArgumentException(problem, nameof(settings)) : settings;
        measures = [.. scope.Requested.Measures.Distinct().Where(measure => measure.NotApplicableReason(scope) is null)];
        compiled = new CompiledGateGraph(circuit);
        Measure[] lifetimes = [.. measures.Where(measure => measure.UsesLifetimeFormula(scope))], others = [.. measures.Except(lifetimes)];
        if (others.Length > 0)
        {
            experiments.Add(atMoments(new TimePointTotalsLayout(scope, compiled), others, settings));
        }

        if (lifetimes.Length > 0)
        {
            var chains = new ProcessTable(scope.System.Components, compiled.Uses);
            experiments.Add(new LifetimeExperiment(new LifetimeTotalsLayout(scope, compiled, lifetimes), lifetimes, chains, settings));
        }
    }

    private delegate Experiment MomentMethod(TimePointTotalsLayout layout, Measure[] measures, SimulationOptions settings);

    private SteadyStateExperiment? LongRun => experiments.OfType<SteadyStateExperiment>().FirstOrDefault();

    /// <summary>By discrete event simulation. The question may hold lifetimes alone, which then cost nothing else.</summary>
    /// <exception cref="ArgumentException">The settings have a <see cref="SimulationOptions.ValidationError"/>.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled before any run had begun.</exception>
    public static SimulationOutcome Run(StructureGraph circuit, ResolvedQuery scope, SimulationOptions settings) =>
        new Simulator(circuit, scope, settings, Simulated).RunAll();

    /// <summary>From independent samples of the states, drawn from the components' computed laws. Lifetimes are simulated.</summary>
    public static SimulationOutcome Sample(StructureGraph circuit, ResolvedQuery scope, SimulationOptions settings) =>
        new Simulator(circuit, scope, settings, Sampled).RunAll();

    /// <summary>One shard's part of the runs that <see cref="Run"/> would make. The settings have no precision.</summary>
    public static ShardTotals RunShard(StructureGraph circuit, ResolvedQuery scope, SimulationOptions settings, Shard shard)
    {
        var simulator = new Simulator(circuit, scope, settings, Simulated);
        return new ShardTotals(
            simulator.measures,
            scope.Levels,
            simulator.Unused(scope),
            new SimulationTuning(simulator.LongRun?.Averaging, simulator.experiments.OfType<LifetimeExperiment>().FirstOrDefault()?.EventLimit),
            [.. simulator.experiments.Select(experiment => ExperimentOutcome.RunShard(experiment, settings, shard))]);
    }

    /// <summary>What <see cref="Run"/> would give, bit for bit, from the totals of all shards. These are used up.</summary>
    /// <exception cref="ModelException">They are not those of this simulation.</exception>
    public static SimulationOutcome Merge(StructureGraph circuit, ResolvedQuery scope, SimulationOptions settings, ShardTotals[] shards)
    {
        static ModelException Misfit() => new("the totals in these shards do not fit the simulation that they describe");

        var simulator = new Simulator(circuit, scope, settings with { Tuning = shards[0].Tuning }, Simulated);
        var unused = simulator.Unused(scope);
        bool Fits(ShardTotals shard) => shard.Measures.SequenceEqual(simulator.measures)
            && shard.Levels.SequenceEqual(scope.Levels)
            && shard.UnusedComponents.SequenceEqual(unused)
            && shard.Experiments.Length == simulator.experiments.Count;
        ExperimentOutcome Join(Experiment experiment, int place) =>
            ExperimentOutcome.MergeShards(experiment, Array.ConvertAll(shards, shard => shard.Experiments[place])) ?? throw Misfit();

        return Array.TrueForAll(shards, Fits) ? simulator.Outcome([.. simulator.experiments.Select(Join)]) : throw Misfit();
    }

    private int[] Unused(ResolvedQuery scope) => [.. Enumerable.Range(0, scope.System.Components.Length).Where(place => !compiled.Uses(place))];

    private SimulationOutcome RunAll() => Outcome(experiments.ConvertAll(experiment => ExperimentOutcome.Run(experiment, settings)));

    private SimulationOutcome Outcome(List<ExperimentOutcome> campaigns)
    {
        if (campaigns is [{ Totals.Replications: 0 }, ..])
        {
            throw new OperationCanceledException(settings.Cancellation);
        }

        var rows = campaigns.Where(campaign => campaign.Totals.Replications > 0).SelectMany(campaign => campaign.Rows).ToLookup(row => row.Measure);
        var averaging = LongRun is { HasEvents: true } longRun ? longRun.Averaging : null;
        return new SimulationOutcome(
            [.. measures.SelectMany(measure => rows[measure])],
            campaigns.FirstOrDefault()?.Totals.Replications ?? 0,
            settings.Seed,
            campaigns.Sum(campaign => campaign.Totals.Events),
            campaigns.Exists(campaign => campaign.WasInterrupted),
            [.. experiments.Zip(campaigns).SelectMany(pair => pair.First.Notes(pair.Second.Totals.Sums))])
        {
            Horizon = averaging?.Horizon,
            Warmup = averaging?.Warmup,
        };
    }

    private static Experiment Simulated(TimePointTotalsLayout layout, Measure[] measures, SimulationOptions settings)
    {
        var chains = new ProcessTable(layout.Scope.System.Components, layout.Follows);
        return layout.Scope.When.IsSteadyState
            ? new SteadyStateExperiment(layout, measures, chains, settings)
            : new TransientExperiment(layout, measures, chains, settings.Cancellation);
    }

    // Where a component's curve is out of reach, its paths are not.
    private static Experiment Sampled(TimePointTotalsLayout layout, Measure[] measures, SimulationOptions settings)
    {
        settings.Cancellation.ThrowIfCancellationRequested();
        try
        {
            return new StateSamplingExperiment(
                layout, measures, StateProbabilitySolver.Compute(layout.Scope, new ResourceBudget { Cancellation = settings.Cancellation }));
        }
        catch (LimitException) when (!layout.Scope.When.IsSteadyState)
        {
            return Simulated(layout, measures, settings);
        }
    }
}
