using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic.Markov;
using ReliabilityDsl.Engine.Stochastic.Renewal;

namespace ReliabilityDsl.Engine.Stochastic;

/// <summary>
/// Computes the state probabilities of a component at given times, by the cheapest method that applies. A transition at
/// exactly time t has already happened at t.
/// </summary>
internal static class TransientSolver
{
    /// <param name="type">The type of the component.</param>
    /// <param name="times">One or more times, in ascending order.</param>
    /// <param name="required">The previous states of a process are computed only if this requires them.</param>
    /// <param name="budget">The limits on time and memory.</param>
    public static StateProbabilities[] Solve(
        ComponentType type, Rational[] times, RequiredQuantities required, ResourceBudget budget)
    {
        if (type.Transitions.Length == 0)
        {
            var constant = SteadyStateSolver.Solve(type) with { EntryFrequency = null };
            return Array.ConvertAll(times, _ => constant);
        }

        if (type is ComponentType.LifeCycle { IsRepaired: false, SojournTimes: [var life] })
        {
            var initial = type.InitialProbabilities();
            return Array.ConvertAll(times, time => SolveSingleLife(life, initial, time));
        }

        if (type is ComponentType.LifeCycle { IsRepaired: true } cycle && cycle.SojournTimes.All(time => time.IsFixed))
        {
            return SolvePeriodic(cycle, times, budget);
        }

        var tracksPreviousState = type is ComponentType.SemiMarkov
            && (required & (RequiredQuantities.PreviousChange | RequiredQuantities.PreviousEffect)) != 0;
        if (!PhaseTypeCtmc.CanRepresent(type))
        {
            return new RenewalSolution(type, times, tracksPreviousState, budget).Evaluate(times);
        }

        var ctmc = new PhaseTypeCtmc(type, tracksPreviousState);
        var (solutions, error) = ctmc.Solve(Array.ConvertAll(times, time => time.ToDouble()), budget);
        return Array.ConvertAll(
            solutions, solution => solution.ToStateProbabilities(type, tracksPreviousState).WithRelativeError(error));
    }

    private static StateProbabilities SolveSingleLife(Distribution life, double[] initial, Rational time)
    {
        // A fixed life is compared exactly, because two different times may round to the same double.
        var fixedLife = life.IsFixed ? life.ExactMean!.Value : (Rational?)null;
        var (cdf, survival) = fixedLife switch
        {
            null => life.Numeric.Tails(time.ToDouble()),
            { } end when time < end => (0, 1),
            _ => (1, 0),
        };
        var frequency = initial[0] == 0 ? 0 : initial[0] * life.Numeric.Density(time.ToDouble());
        var solution = StateProbabilities.ForCyclicOrder(
            [initial[0] * survival, initial[1] + initial[0] * cdf], [new WeightedTransition(0, 1, frequency)]);
        return time == fixedLife
            ? solution with { PointMasses = [new WeightedTransition(0, 1, initial[0])] }
            : solution;
    }

    // If all times are fixed, every later cycle repeats the second one.
    private static StateProbabilities[] SolvePeriodic(
        ComponentType.LifeCycle cycle, Rational[] times, ResourceBudget budget)
    {
        var period = cycle.SojournTimes.Aggregate(Rational.Zero, (sum, time) => sum + time.ExactMean!.Value);
        var kernels = TransitionKernel.CreateAll(cycle, budget);
        var measures = new RenewalMeasures(cycle, kernels, tracksPreviousState: false, budget);
        new RenewalSolver(measures, tolerance: 0).Solve([2 * period]);
        return Array.ConvertAll(times, time =>
        {
            var equivalentTime = time < period ? time : period + Phi.Mod(time, period);
            return measures.Evaluate(equivalentTime).ToStateProbabilities(cycle, tracksPreviousState: false);
        });
    }
}
