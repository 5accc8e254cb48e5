using ReliabilityDsl.Engine.Dynamics.Markov;
using ReliabilityDsl.Engine.Dynamics.Renewal;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Dynamics;

/// <summary>A component at given times, by the cheapest method that fits it. A jump at exactly a time has happened by then.</summary>
internal static class Curve
{
    /// <param name="kind">The component.</param>
    /// <param name="times">One or more, rising.</param>
    /// <param name="needs">The previous states of a process are found only if these ask for them.</param>
    /// <param name="budget">For time and memory.</param>
    public static Occupancy[] Of(ComponentKind kind, Rational[] times, Needs needs, Budget budget)
    {
        if (kind.Transitions.Length == 0)
        {
            var still = LongRun.Of(kind) with { EntryRate = null };
            return Array.ConvertAll(times, _ => still);
        }

        if (kind is ComponentKind.LifeCycle { IsRepaired: false, Stays: [var life] })
        {
            var start = kind.StartProbabilities();
            return Array.ConvertAll(times, time => OneLife(life, start, time));
        }

        if (kind is ComponentKind.LifeCycle { IsRepaired: true } cycle && cycle.Stays.All(stay => stay.Family == Family.Fixed))
        {
            return Periodic(cycle, times, budget);
        }

        var recallsEntry = kind is ComponentKind.Process && (needs & (Needs.PreviousChange | Needs.PreviousEffect)) != 0;
        if (!PhaseChain.Exists(kind))
        {
            return new RenewalCurve(kind, times, recallsEntry, budget).At(times);
        }

        var (snapshots, error) = new PhaseChain(kind, recallsEntry).At(Array.ConvertAll(times, time => time.ToDouble()), budget);
        return Array.ConvertAll(snapshots, snapshot => snapshot.ToOccupancy(kind, recallsEntry).Within(error));
    }

    private static Occupancy OneLife(Distribution life, double[] start, Rational time)
    {
        var order = life.Family == Family.Fixed ? time.CompareTo(life.ExactMean!.Value) : -1;
        var (ended, survival) = life.Family != Family.Fixed ? life.Law.Tails(time.ToDouble()) : order < 0 ? (0, 1) : (1, 0);
        var frequency = start[0] == 0 ? 0 : start[0] * life.Law.Density(time.ToDouble());
        var occupancy = Occupancy.Cyclic([start[0] * survival, start[1] + start[0] * ended], [new Move(0, 1, frequency)]);
        return order == 0 ? occupancy with { Atoms = [new Move(0, 1, start[0])] } : occupancy;
    }

    // With fixed times alone, every later cycle is the second one over again.
    private static Occupancy[] Periodic(ComponentKind.LifeCycle cycle, Rational[] times, Budget budget)
    {
        var period = cycle.Stays.Aggregate(Rational.Zero, (sum, stay) => sum + stay.ExactMean!.Value);
        var history = new EntryHistory(cycle, ExitKernel.Of(cycle, budget), recallsEntry: false, budget);
        new RenewalSolver(history, 0).Solve([2 * period]);
        return Array.ConvertAll(times, time =>
            history.At(time < period ? time : period + Phi.Mod(time, period)).ToOccupancy(cycle, recallsEntry: false));
    }
}
