using ReliabilityDsl.Engine.Stochastic.Markov;
using ReliabilityDsl.Engine.Stochastic.Renewal;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>A component at given times, by the cheapest method that fits it. A jump at exactly a time has happened by then.</summary>
internal static class TransientSolver
{
    /// <param name="kind">The component.</param>
    /// <param name="times">One or more, rising.</param>
    /// <param name="needs">The previous states of a process are found only if these ask for them.</param>
    /// <param name="budget">For time and memory.</param>
    public static StateProbabilities[] Solve(ComponentType kind, Rational[] times, RequiredQuantities needs, ResourceBudget budget)
    {
        if (kind.Transitions.Length == 0)
        {
            var still = SteadyStateSolver.Solve(kind) with { EntryFrequency = null };
            return Array.ConvertAll(times, _ => still);
        }

        if (kind is ComponentType.LifeCycle { IsRepaired: false, SojournTimes: [var life] })
        {
            var start = kind.InitialProbabilities();
            return Array.ConvertAll(times, time => OneLife(life, start, time));
        }

        if (kind is ComponentType.LifeCycle { IsRepaired: true } cycle && cycle.SojournTimes.All(stay => stay.Family == DistributionFamily.Fixed))
        {
            return Periodic(cycle, times, budget);
        }

        var recallsEntry = kind is ComponentType.SemiMarkov && (needs & (RequiredQuantities.PreviousChange | RequiredQuantities.PreviousEffect)) != 0;
        if (!PhaseTypeCtmc.CanRepresent(kind))
        {
            return new RenewalSolution(kind, times, recallsEntry, budget).At(times);
        }

        var (snapshots, error) = new PhaseTypeCtmc(kind, recallsEntry).At(Array.ConvertAll(times, time => time.ToDouble()), budget);
        return Array.ConvertAll(snapshots, snapshot => snapshot.ToOccupancy(kind, recallsEntry).WithRelativeError(error));
    }

    private static StateProbabilities OneLife(Distribution life, double[] start, Rational time)
    {
        var order = life.Family == DistributionFamily.Fixed ? time.CompareTo(life.ExactMean!.Value) : -1;
        var (ended, survival) = life.Family != DistributionFamily.Fixed ? life.Numeric.Tails(time.ToDouble()) : order < 0 ? (0, 1) : (1, 0);
        var frequency = start[0] == 0 ? 0 : start[0] * life.Numeric.Density(time.ToDouble());
        var occupancy = StateProbabilities.ForCyclicOrder([start[0] * survival, start[1] + start[0] * ended], [new WeightedTransition(0, 1, frequency)]);
        return order == 0 ? occupancy with { PointMasses = [new WeightedTransition(0, 1, start[0])] } : occupancy;
    }

    // With fixed times alone, every later cycle is the second one over again.
    private static StateProbabilities[] Periodic(ComponentType.LifeCycle cycle, Rational[] times, ResourceBudget budget)
    {
        var period = cycle.SojournTimes.Aggregate(Rational.Zero, (sum, stay) => sum + stay.ExactMean!.Value);
        var history = new RenewalMeasures(cycle, TransitionKernel.Of(cycle, budget), recallsEntry: false, budget);
        new RenewalSolver(history, 0).Solve([2 * period]);
        return Array.ConvertAll(times, time =>
            history.At(time < period ? time : period + Phi.Mod(time, period)).ToOccupancy(cycle, recallsEntry: false));
    }
}
