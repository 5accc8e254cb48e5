using System.Globalization;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Runs from time zero until φ has fallen below every level.</summary>
internal sealed class LifetimeExperiment : Experiment
{
    private const long MostEventsPerRun = 1_000_000, FewestEventsPerRun = 10_000, MostEvents = 200_000_000, PilotEvents = 1_000_000;
    private const int PilotRuns = 32, StepsPerEvent = 3;

    private readonly LifetimeLayout layout;
    private readonly Chains chains;
    private readonly long cap;

    public LifetimeExperiment(LifetimeLayout layout, Measure[] measures, Chains chains, SimulationOptions settings)
        : base(layout.Scope, layout.Compiled, measures)
    {
        (this.layout, this.chains) = (layout, chains);

        // With no repair a run ends by itself, and has no cause to be cut short.
        var jumps = chains.Of.Sum(chain => (long)chain.ExitCount);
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
        Steps = 10 + StepsPerEvent * (chains.Of.Length + events) + pilot.Work / runs;
    }

    public long EventLimit => cap;

    public override int Width => layout.Width;

    public override double Steps { get; }

    public override Runner NewRunner() => new LifetimeRunner(layout, chains, cap);

    public override List<Result> Estimate(double[][] sums)
    {
        var jackknife = new Jackknife(sums.Length);
        var view = new SimulatedLifetimes(layout, sums, jackknife);
        return Rows(jackknife, (cell, moment) => cell.Measure.OverLife!(view, cell, moment));
    }

    public override IEnumerable<string> Notes(double[][] sums)
    {
        var view = new SimulatedLifetimes(layout, sums, new Jackknife(0));
        for (var level = 0; level < Scope.Levels.Length && layout.AwaitsFailure; level++)
        {
            if (view.Count(Fate.CutShort, level) is > 0 and var cut && view.Count(Fate.Endless, level) == 0)
            {
                var lived = view.Count(Fate.Time, level) / view.Runs;
                var outcome = view.Count(Fate.LateFailure, level) > 0
                    ? "mttf takes them to go on failing at the rate of the long runs"
                    : FormattableString.Invariant($"failure is too rare, if possible at all, to give mttf, which is above {lived:G3}");
                yield return string.Create(
                    CultureInfo.InvariantCulture,
                    $"At level {Scope.Levels[level]}, {cut} of {view.Runs} runs had not failed at the limit of {cap} events: {outcome}.");
            }
        }
    }
}
