using System.Globalization;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Runs from time zero until φ has fallen below every level.</summary>
internal sealed class LifetimeExperiment : Experiment
{
    private const long MostEventsPerRun = 1_000_000, FewestEventsPerRun = 10_000, MostEvents = 200_000_000, PilotEvents = 1_000_000;
    private const int PilotRuns = 32, StepsPerEvent = 3;

    private readonly LifetimeTotalsLayout layout;
    private readonly ProcessTable chains;
    private readonly long cap;

    public LifetimeExperiment(LifetimeTotalsLayout layout, Measure[] measures, ProcessTable chains, SimulationOptions settings)
        : base(layout.Scope, layout.Compiled, measures)
    {
        (this.layout, this.chains) = (layout, chains);

        // With no repair a run ends by itself, and has no cause to be cut short.
        var jumps = chains.Processes.Sum(chain => (long)chain.ExitCount);
        cap = settings.Tuning?.EventLimit
            ?? Math.Clamp(MostEvents / (settings.Runs ?? 1), FewestEventsPerRun, MostEventsPerRun) + 10 * jumps;
        var pilot = new LifetimeRunner(layout, chains, cap) { IsPilot = true };
        var runs = 0;
        do
        {
            pilot.Run(new RandomStream(0, runs++), settings.Cancellation);
        }
        while (runs < PilotRuns && pilot.Events + pilot.Work / StepsPerEvent < PilotEvents);
        var events = Math.Max(pilot.Events / runs, pilot.ReachedCap ? chains.EventRate * layout.Times.LastOrDefault() / runs : 0);
        StepsPerReplication = 10 + StepsPerEvent * (chains.Processes.Length + events) + pilot.Work / runs;
    }

    public long EventLimit => cap;

    public override int TotalCount => layout.TotalCount;

    public override double StepsPerReplication { get; }

    public override ReplicationRunner CreateRunner() => new LifetimeRunner(layout, chains, cap);

    public override List<Result> Estimate(double[][] sums)
    {
        var jackknife = new Jackknife(sums.Length);
        var view = new SimulatedLifetimeQuantities(layout, sums, jackknife);
        return Rows(jackknife, (cell, moment) => cell.Measure.LifetimeFormula!(view, cell, moment));
    }

    public override IEnumerable<string> Notes(double[][] sums)
    {
        var view = new SimulatedLifetimeQuantities(layout, sums, new Jackknife(0));
        for (var level = 0; level < Scope.Levels.Length && layout.AwaitsFailure; level++)
        {
            if (view.Count(LifetimeTotal.CutShort, level) is > 0 and var cut && view.Count(LifetimeTotal.Endless, level) == 0)
            {
                var lived = view.Count(LifetimeTotal.Time, level) / view.Runs;
                var outcome = view.Count(LifetimeTotal.LateFailure, level) > 0
                    ? "mttf takes them to go on failing at the rate of the long runs"
                    : FormattableString.Invariant($"failure is too rare, if possible at all, to give mttf, which is above {lived:G3}");
                yield return string.Create(
                    CultureInfo.InvariantCulture,
                    $"At level {Scope.Levels[level]}, {cut} of {view.Runs} runs had not failed at the limit of {cap} events: {outcome}.");
            }
        }
    }
}
