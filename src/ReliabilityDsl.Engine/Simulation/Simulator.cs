using ReliabilityDsl.Engine.Circuits;
using ReliabilityDsl.Engine.Dynamics;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Experiments;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>Estimates measures from random runs. It never consults the decision diagram.</summary>
internal static class Simulator
{
    /// <summary>By discrete event simulation. The question may hold lifetimes alone, which then cost nothing else.</summary>
    /// <exception cref="ArgumentException">The settings have a <see cref="SimulationSettings.Problem"/>.</exception>
    /// <exception cref="OperationCanceledException">It was cancelled before any run had begun.</exception>
    public static SimulationOutcome Run(StructureCircuit circuit, Scope scope, SimulationSettings settings) =>
        Estimate(circuit, scope, settings, (layout, measures) => scope.IsLongRun
            ? new LongRunExperiment(layout, measures, ChainsOf(layout), settings)
            : new TimedExperiment(layout, measures, ChainsOf(layout), settings.Cancellation));

    /// <summary>From independent samples of the states, drawn from the components' computed laws. Lifetimes are simulated.</summary>
    public static SimulationOutcome Sample(StructureCircuit circuit, Scope scope, SimulationSettings settings) =>
        Estimate(circuit, scope, settings, (layout, measures) => Sampled(layout, measures, settings));

    private static SimulationOutcome Estimate(
        StructureCircuit circuit, Scope scope, SimulationSettings settings, Func<Layout, Measure[], Experiment> atMoments)
    {
        if (settings.Problem is { } problem)
        {
            throw new ArgumentException(problem, nameof(settings));
        }

        var compiled = new CompiledCircuit(circuit);
        var meaningful = scope.Question.Measures.Distinct().Where(measure => measure.Objection(scope) is null).ToList();
        Measure[] lifetimes = [.. meaningful.Where(measure => measure.IsLifetime(scope))], others = [.. meaningful.Except(lifetimes)];
        List<Experiment> experiments = others.Length > 0 ? [atMoments(new Layout(scope, compiled), others)] : [];
        if (lifetimes.Length > 0)
        {
            var chains = new Chains(scope.System.Components, compiled.Uses);
            experiments.Add(new LifetimeExperiment(new LifetimeLayout(scope, compiled, lifetimes), lifetimes, chains, settings));
        }

        var campaigns = experiments.ConvertAll(experiment => Campaign.Run(experiment, settings));
        var runs = campaigns.ConvertAll(campaign => campaign.Totals.Runs.Sum());
        if (runs is [0, ..])
        {
            throw new OperationCanceledException(settings.Cancellation);
        }

        var rows = campaigns.Where((_, i) => runs[i] > 0).SelectMany(campaign => campaign.Rows).ToLookup(row => row.Measure);
        var longRun = experiments.FirstOrDefault() is LongRunExperiment { HasEvents: true } first ? first : null;
        return new SimulationOutcome(
            [.. meaningful.SelectMany(measure => rows[measure])],
            runs.FirstOrDefault(),
            settings.Seed,
            campaigns.Sum(campaign => campaign.Totals.Events.Sum()),
            campaigns.Exists(campaign => campaign.WasInterrupted),
            [.. experiments.Zip(campaigns).SelectMany(pair => pair.First.Notes(pair.Second.Totals.Begun()))])
        {
            Horizon = longRun?.Horizon,
            Warmup = longRun?.Window.Warmup,
            LifetimeRuns = lifetimes.Length > 0 ? runs[^1] : 0,
        };
    }

    private static Chains ChainsOf(Layout layout) => new(layout.Scope.System.Components, layout.Follows);

    // Where a component's curve is out of reach, its paths are not.
    private static Experiment Sampled(Layout layout, Measure[] measures, SimulationSettings settings)
    {
        settings.Cancellation.ThrowIfCancellationRequested();
        try
        {
            return new SampledExperiment(
                layout, measures, Occupancies.Of(layout.Scope, new Budget { Cancellation = settings.Cancellation }));
        }
        catch (LimitException) when (!layout.Scope.IsLongRun)
        {
            return new TimedExperiment(layout, measures, ChainsOf(layout), settings.Cancellation);
        }
    }
}
