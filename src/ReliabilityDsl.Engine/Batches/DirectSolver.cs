using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Batches;

/// <summary>
/// Computes the state probabilities of a component type straight from the values of a <see cref="FormulaProgram"/>. It
/// covers the types that have a short closed form: fixed probabilities, a life cycle in the steady state, and two
/// states with exponential times at a time point. It overwrites a solution, so a draw allocates nothing.
/// </summary>
internal sealed class DirectSolver
{
    /// <summary>Probabilities whose exact sum is 1 have a sum this close to 1 in doubles.</summary>
    private const double SumTolerance = 1e-14;

    private readonly int[] initialSlots;
    private readonly int[] meanSlots;
    private readonly int[] positiveSlots;
    private readonly double[] times;
    private readonly int stateCount;

    private DirectSolver(ComponentType type, TimeSpecification when, FormulaProgram program)
    {
        stateCount = type.States.Length;
        times = Array.ConvertAll(when.ToTimeList(), time => time.ToDouble());
        var sojournTimes = Array.ConvertAll(type.Transitions, transition => transition.Time);
        var means = Array.ConvertAll(sojournTimes, MeanOf);
        var initial = type.InitialDistribution ?? [QuantityMath.One, QuantityMath.Zero];
        initialSlots = Array.ConvertAll(initial, program.Add);
        meanSlots = Array.ConvertAll(means, program.Add);
        positiveSlots =
            [.. sojournTimes.SelectMany(ListMargins).Concat(means).Where(program.Varies).Select(program.Add)];
    }

    /// <summary>Adds the type's formulas to the program, or returns null if the type needs a full solver.</summary>
    public static DirectSolver? TryCreate(ComponentType type, TimeSpecification when, FormulaProgram program)
    {
        var hasClosedForm = type switch
        {
            ComponentType.Static => true,
            ComponentType.LifeCycle cycle when when.IsSteadyState => cycle.IsRepaired,
            ComponentType.LifeCycle { States.Length: 2, SojournTimes: [_, ..] cycle } =>
                Array.TrueForAll(cycle, time => time.IsExponential),
            _ => false,
        };
        return hasClosedForm ? new DirectSolver(type, when, program) : null;
    }

    /// <summary>Creates a solution for <see cref="Solve"/> to overwrite.</summary>
    public StateProbabilities CreateSolution() =>
        StateProbabilities.ForCyclicOrder(new double[stateCount], new WeightedTransition[meanSlots.Length]) with
        {
            EntryFrequency = times.Length == 0 && meanSlots.Length > 0 ? new double[stateCount] : null,
        };

    /// <summary>Whether the values are clearly in range. If not, only the model's own checks can decide.</summary>
    public bool Accepts(double[] values)
    {
        foreach (var slot in positiveSlots)
        {
            if (values[slot] is not (> DistributionArgument.MinMagnitude and < DistributionArgument.MaxMagnitude))
            {
                return false;
            }
        }

        var sum = 0.0;
        foreach (var slot in initialSlots)
        {
            sum += values[slot] >= 0 ? values[slot] : double.NaN;
        }

        return Math.Abs(sum - 1) < SumTolerance;
    }

    public void Solve(double[] values, int timeIndex, StateProbabilities solution)
    {
        var probability = solution.Probability;
        if (meanSlots.Length == 0)
        {
            for (var state = 0; state < probability.Length; state++)
            {
                probability[state] = values[initialSlots[state]];
            }
        }
        else if (times.Length == 0)
        {
            SolveSteadyState(values, solution);
        }
        else
        {
            SolveTwoStates(values, times[timeIndex], solution);
        }

        for (var state = 0; state < probability.Length; state++)
        {
            solution.NextState[state] = solution.NextState[state] with { Weight = probability[state] };
            solution.PreviousState[state] = solution.PreviousState[state] with { Weight = probability[state] };
        }
    }

    private static Quantity MeanOf(Distribution time) =>
        time.ExactMean ?? ParameterDistribution.Create(time.Family.Name, time.Arguments).Mean;

    // The formulas that are above zero if the arguments are strictly inside their ranges.
    private static IEnumerable<Quantity> ListMargins(Distribution time) => time.Arguments.SelectMany(argument =>
        argument.Name switch
        {
            "mu" => [],
            "factor" => [argument.Value - QuantityMath.One],
            "max" => [argument.Value, argument.Value - time.FindArgument("min")!],
            "mode" => [argument.Value - time.FindArgument("min")!, time.FindArgument("max")! - argument.Value],
            _ => new[] { argument.Value },
        });

    // Every state is entered once per cycle, so q(j) = μ(j) / Σμ.
    private void SolveSteadyState(double[] values, StateProbabilities solution)
    {
        var cycleTime = 0.0;
        foreach (var slot in meanSlots)
        {
            cycleTime += values[slot];
        }

        var frequency = 1 / cycleTime;
        for (var state = 0; state < stateCount; state++)
        {
            solution.Probability[state] = values[meanSlots[state]] / cycleTime;
            solution.EntryFrequency![state] = frequency;
            solution.TransitionFrequencies[state] = new(state, state + 1 < stateCount ? state + 1 : 0, frequency);
        }
    }

    // The start is forgotten at the rate λ + μ, and the steady state takes its place. Without repair, μ is 0.
    private void SolveTwoStates(double[] values, double time, StateProbabilities solution)
    {
        Span<double> rates = [1 / values[meanSlots[0]], meanSlots.Length > 1 ? 1 / values[meanSlots[1]] : 0];
        var total = rates[0] + rates[1];
        var remembered = Math.Exp(-total * time);
        var forgotten = ElementaryFunctions.OneMinusExpOfMinus(total * time);
        for (var state = 0; state < stateCount; state++)
        {
            solution.Probability[state] =
                remembered * values[initialSlots[state]] + forgotten * rates[1 - state] / total;
        }

        for (var state = 0; state < meanSlots.Length; state++)
        {
            solution.TransitionFrequencies[state] = new(state, 1 - state, solution.Probability[state] * rates[state]);
        }
    }
}
