using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Distinguishes a probability that fell below <see cref="EngineLimits.UnderflowThreshold"/> from one that is truly 0.
/// </summary>
internal sealed class UnderflowDetector(SystemMdd mdd, ResolvedQuery query, Measure[] measures, ResourceBudget budget)
{
    private readonly Dictionary<ComponentType, int[]> alwaysPossibleStates = [];
    private bool[] possibleSlots = [];
    private bool[] possibleValues = [];

    /// <summary>The note about the first underflow that affects a measure, or null if none is found.</summary>
    public string? Note { get; private set; }

    /// <summary>Looks for an underflow at one time point, after its rows have been computed.</summary>
    /// <param name="solution">The solution.</param>
    /// <param name="index">The index of the time point in the solution.</param>
    /// <param name="when">That time point, or the steady state.</param>
    public void Examine(ExactSolution solution, int index, TimeSpecification when)
    {
        if (Note is not null
            || !solution.HasUnderflow
            || !AnyMeasureHas(MeasureKeys.Level | MeasureKeys.ProbabilityLevel)
            || !solution.OutputDistribution[index].Contains(0))
        {
            return;
        }

        var isAfterStart = when.ToTimeList() is [{ Sign: > 0 }];
        var slots = FindPossibleSlots(solution.SlotProbabilities[index], solution.ComponentStates[index], isAfterStart);
        if (!slots.AsSpan().SequenceEqual(possibleSlots))
        {
            possibleSlots = slots;
            possibleValues = FindPossibleValues(slots);
        }

        if (DescribeUnderflow(solution.OutputDistribution[index], solution.LevelRanks) is { } quantity)
        {
            var atTime = when.ToTimeList() is [var time] ? $" at time {time}" : "";
            Note = $"{quantity}{atTime} is above 0 but below 1e-300; "
                + "such a value counts as 0, and a ratio to it is undefined or infinite";
        }
    }

    // A state has a positive probability at every time above 0 if the sojourn times before it can have any length.
    private static int[] FindAlwaysPossibleStates(ComponentType type)
    {
        var exits = type.Transitions.Where(exit => exit.Probability?.Value.IsZero != true).ToLookup(exit => exit.From);
        bool HasAnyLength(int state) =>
            exits[state].All(exit => exit.Time.Numeric.Support is (0, double.PositiveInfinity));
        bool IsInitial(int state) =>
            type.InitialDistribution is { } initial ? !initial[state].Value.IsZero : state == 0;

        HashSet<int> found = [.. Enumerable.Range(0, type.States.Length).Where(IsInitial).Where(HasAnyLength)];
        for (var pending = new Queue<int>(found); pending.TryDequeue(out var state);)
        {
            foreach (var exit in exits[state].Where(exit => found.Add(exit.To) && HasAnyLength(exit.To)))
            {
                pending.Enqueue(exit.To);
            }
        }

        return [.. found];
    }

    private bool AnyMeasureHas(MeasureKeys keys) => Array.Exists(measures, measure => measure.HasAnyKey(keys));

    private string? DescribeUnderflow(double[] distribution, int[] levelRanks)
    {
        var lowestPossible = Array.IndexOf(possibleValues, true);
        var highestPossible = Array.LastIndexOf(possibleValues, true);
        var lowestPositive = Array.FindIndex(distribution, probability => probability > 0);
        var highestPositive = Array.FindLastIndex(distribution, probability => probability > 0);
        foreach (var (level, rank) in AnyMeasureHas(MeasureKeys.Level) ? query.Levels.Zip(levelRanks) : [])
        {
            if (lowestPossible < rank && rank <= lowestPositive)
            {
                return $"the {Measure.Unavailability} at level {level}";
            }

            if (highestPositive < rank && rank <= highestPossible)
            {
                return $"the {Measure.Availability} at level {level}";
            }
        }

        return (from level in AnyMeasureHas(MeasureKeys.ProbabilityLevel) ? query.ProbabilityLevels : []
                let rank = Array.BinarySearch(mdd.Values, level)
                where rank >= 0 && possibleValues[rank] && distribution[rank] == 0
                select $"the probability of level {level}").FirstOrDefault();
    }

    // A component's own probability can also be too small for a double.
    private bool[] FindPossibleSlots(double[] probabilities, StateProbabilities[] states, bool isAfterStart)
    {
        var slots = Array.ConvertAll(probabilities, probability => probability > 0);
        for (var component = 0; component < mdd.ComponentCount; component++)
        {
            var type = query.TypeOf(component);
            var own = states[component];
            if ((type is not ComponentType.Static && !isAfterStart) || !own.Probability.Contains(0))
            {
                continue;
            }

            if (!alwaysPossibleStates.TryGetValue(type, out var possibleStates))
            {
                possibleStates = alwaysPossibleStates[type] = FindAlwaysPossibleStates(type);
            }

            foreach (var state in possibleStates)
            {
                // A numerical 0 can stand for a value far above the threshold. Its error estimate shows that.
                var probability = (own.Coarse ?? own).Probability[state];
                slots[mdd.FirstSlot[component] + type.Rank[state]] |= probability < EngineLimits.UnderflowThreshold;
            }
        }

        return slots;
    }

    // A top-down pass with truth values: for each value of φ, whether the possible slots can lead to it.
    private bool[] FindPossibleValues(bool[] componentSlots)
    {
        var slots = new bool[mdd.FirstSlot[^1]];
        componentSlots.CopyTo(slots, 0);
        foreach (var (index, module) in mdd.Modules.Index())
        {
            var inputs = module.Inputs;
            var values = slots.AsSpan(mdd.FirstSlot[mdd.ComponentCount + index], module.Values.Length);
            if (module.Sum is { } sum)
            {
                sum.MarkPossibleRanks((layer, rank) => slots[mdd.FirstSlot[inputs[layer]] + rank], values, budget);
                continue;
            }

            var nodes = module.Mdd;
            var reached = new bool[nodes.NodeCount];
            reached[Mdd.Root] = true;
            for (var layer = 0; layer < inputs.Length; layer++)
            {
                var edges = nodes.Edges(layer);
                for (int node = nodes.FirstNode[layer], edge = 0; edge < edges.Length; node++)
                {
                    for (var slot = mdd.FirstSlot[inputs[layer]]; slot < mdd.FirstSlot[inputs[layer] + 1]; slot++)
                    {
                        reached[edges[edge++]] |= reached[node] && slots[slot];
                    }
                }
            }

            reached.AsSpan(nodes.FirstTerminal).CopyTo(values);
        }

        return slots[mdd.FirstSlot[mdd.RootVariable]..];
    }
}
