using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>Follows every event from time zero. The levels fail from the highest down, so one run gives a lifetime at each.</summary>
internal sealed class LifetimeRunner : ReplicationRunner
{
    private const int EventsBeforeSuspicion = 1000;

    private readonly LifetimeTotalsLayout layout;
    private readonly ProcessTable chains;
    private readonly long cap;
    private readonly SimulationState walkers;
    private readonly IncrementalEvaluator evaluator;
    private readonly EventQueue queue;
    private readonly MinimalRepairEstimator? repairs;
    private readonly double[] marks, totals, lives;
    private readonly List<(int Component, int Rank)> movers = [];

    // What this run has found of causes and gains, by place in the totals. It counts only if the run is not cancelled.
    private readonly List<(int Place, double Share)> findings = [];

    // The levels below `standing` have not failed, and those below `endless` never can.
    private int standing, endless;

    // The queue's times, and `now`, count from `origin`. The late part of the run begins at the time `late`.
    private double origin, now, late;

    public LifetimeRunner(LifetimeTotalsLayout layout, ProcessTable chains, long cap)
    {
        (this.layout, this.chains, this.cap, walkers, queue) = (layout, chains, cap, new SimulationState(chains), new EventQueue(chains.Processes.Length));
        evaluator = new IncrementalEvaluator(layout.Compiled, layout.Scope.Levels);
        marks = new LevelThresholds(layout.Compiled, layout.Scope.Levels).Thresholds;
        (totals, lives) = (new double[layout.TotalCount], new double[marks.Length]);
        repairs = layout.HasGains ? new MinimalRepairEstimator(layout, chains, walkers, evaluator, findings) : null;
    }

    /// <summary>Whether the cap on events holds even before the last of the times.</summary>
    public bool IsPilot { get; init; }

    public bool ReachedCap { get; private set; }

    public long Work => evaluator.Steps;

    private double Time => origin + now;

    public override void Run(RandomStream random, CancellationToken cancellation)
    {
        Start(random);
        var last = layout.Times is [.., var time] ? time * Clock.SameInstant : 0;
        for (var events = 1L; standing > endless || repairs is { MayGain: true }; events++)
        {
            var next = origin + queue.FirstTime;
            repairs?.Pass(Time, next);
            if (double.IsInfinity(next))
            {
                endless = standing;
                break;
            }

            if ((next > last || IsPilot) && (events > cap || (next > last && !layout.AwaitsFailure)))
            {
                (now, ReachedCap) = (queue.FirstTime, ReachedCap || events > cap);
                break;
            }

            Step();
            late = events == cap / 10 ? Time : late;
            if (events == EventsBeforeSuspicion + chains.Processes.Length || events == cap)
            {
                FindEndless();
            }

            if (events % chains.Processes.Length == 0)
            {
                queue.Rebase(now);
                (origin, now) = (Time, 0);
            }

            if (cancellation.IsCancellationRequested)
            {
                return;
            }
        }

        Finish();
    }

    public override void Collect(double[] group)
    {
        // A run has been counted at the last time that it survived.
        for (var level = 0; level < marks.Length; level++)
        {
            for (var moment = layout.Times.Length - 2; moment >= 0; moment--)
            {
                totals[layout.Survivors(level, moment)] += totals[layout.Survivors(level, moment + 1)];
            }
        }

        GroupTotals.Move(totals, group);
    }

    private void Start(RandomStream random)
    {
        walkers.Random = random;
        queue.Fill(walkers.StartAtZero);
        for (var component = 0; component < chains.Processes.Length; component++)
        {
            evaluator.StageInput(component, walkers.RankOf(component));
        }

        (origin, now, late, standing, endless) = (0, 0, double.PositiveInfinity, marks.Length, 0);
        findings.Clear();
        movers.Clear();
        evaluator.Commit();
        repairs?.Start();
        NoteFailures();
        while (endless < standing && layout.Scope.Levels[endless] <= layout.Compiled.Structure.Root.Bounds?.Low)
        {
            endless++;
        }
    }

    // Fixed times that end together are one event: the system is never in the states between them.
    private void Step()
    {
        now = queue.FirstTime;
        movers.Clear();
        do
        {
            var component = queue.First;
            var (rank, state) = (walkers.RankOf(component), walkers.StateOf(component));
            queue.Postpone(component, queue.FirstTime + walkers.Jump(component));
            evaluator.StageInput(component, walkers.RankOf(component));
            movers.Add((component, rank));
            if (repairs is not null && walkers.RankOf(component) < rank)
            {
                repairs.Fail(component, state, Time);
            }

            Events++;
        }
        while (origin + queue.FirstTime <= Time * Clock.SameInstant && JoinsTheMovers(queue.First));
        evaluator.Commit();
        NoteFailures();
    }

    private bool JoinsTheMovers(int component) =>
        chains.Transitions[walkers.ExitOf(component)].Clock.IsFixed && !movers.Exists(mover => mover.Component == component);

    private void NoteFailures()
    {
        while (standing > 0 && evaluator.Value < marks[standing - 1])
        {
            lives[--standing] = Time;
            if (layout.HasCauses)
            {
                Blame(standing);
            }
        }
    }

    // Of several that move at once, those share the blame without whose move the level would hold; failing that, all do.
    private void Blame(int level)
    {
        var causes = movers;
        if (movers.Count > 1)
        {
            var moved = movers.FindAll(mover => layout.Compiled.Uses(mover.Component) && mover.Rank != walkers.RankOf(mover.Component));
            var pivotal = moved.FindAll(mover =>
            {
                evaluator.StageInput(mover.Component, mover.Rank);
                return evaluator.EvaluateTrial() >= marks[level];
            });
            causes = pivotal.Count > 0 ? pivotal : moved;
        }

        foreach (var (component, _) in causes)
        {
            findings.Add((layout.Causes(component, level), 1.0 / causes.Count));
        }
    }

    // A rising φ can fall no lower than with every component that still moves at the worst that it can come to.
    private void FindEndless()
    {
        if (layout.Compiled.Structure.Root.Monotonicity == Monotonicity.Increasing)
        {
            for (var component = 0; component < chains.Processes.Length; component++)
            {
                evaluator.StageInput(component, chains.LowestRankAhead(component, walkers.StateOf(component)));
            }

            var floor = evaluator.EvaluateTrial();
            endless = marks.Take(standing).Count(mark => mark <= floor);
        }
    }

    private void Finish()
    {
        totals[LifetimeTotalsLayout.Runs]++;
        foreach (var (place, share) in findings)
        {
            totals[place] += share;
        }

        for (var level = 0; level < marks.Length; level++)
        {
            var failed = level >= standing;
            var life = failed ? lives[level] : Time;
            totals[LifetimeTotalsLayout.Of(LifetimeTotal.Time, level)] += life;
            totals[LifetimeTotalsLayout.Of(LifetimeTotal.LateTime, level)] += Math.Max(life - late, 0);
            if (!failed || life > late)
            {
                totals[LifetimeTotalsLayout.Of(failed ? LifetimeTotal.LateFailure : level < endless ? LifetimeTotal.Endless : LifetimeTotal.CutShort, level)]++;
            }

            var place = failed ? Array.BinarySearch(layout.Times, life / Clock.SameInstant) : layout.Times.Length;
            if ((place < 0 ? ~place : place) is > 0 and var survived)
            {
                totals[layout.Survivors(level, survived - 1)]++;
            }
        }
    }
}
