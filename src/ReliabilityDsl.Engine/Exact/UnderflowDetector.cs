using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>Tells a probability that fell below <see cref="EngineLimits.UnderflowThreshold"/> from one that is truly 0, moment by moment.</summary>
internal sealed class UnderflowDetector(SystemMdd diagram, ResolvedQuery scope, Measure[] measures)
{
    private readonly Dictionary<ComponentType, int[]> alwaysPossible = [];
    private bool[] support = [], possible = [];

    /// <summary>What a reader must know of the first such probability that the measures rest on; null while none is found.</summary>
    public string? Note { get; private set; }

    /// <param name="solution">Has been asked for its rows.</param>
    /// <param name="place">The moment's place in the solution.</param>
    /// <param name="time">Its time; null in the long run.</param>
    public void Examine(ExactSolution solution, int place, Rational? time)
    {
        if (Note is not null || !solution.HasUnderflow || !Asks(MeasureKeys.Level | MeasureKeys.ProbabilityLevel) || !solution.OutputDistribution[place].Contains(0))
        {
            return;
        }

        if (Support(solution.SlotProbabilities[place], solution.ComponentStates[place], time) is var now && !now.AsSpan().SequenceEqual(support))
        {
            (support, possible) = (now, PossibleValues(now));
        }

        Note = Lost(solution.OutputDistribution[place], solution.LevelRanks) is { } what
            ? $"{what}{(time is null ? "" : $" at time {time}")} is above 0 but below 1e-300; such a value counts as 0, "
                + "and a ratio to it is undefined or infinite"
            : null;
    }

    // States that surely have a chance at every time above 0: those reached through stays that can have any length.
    private static int[] AlwaysPossible(ComponentType kind)
    {
        var exits = kind.Transitions.Where(exit => exit.Probability?.Value.IsZero != true).ToLookup(exit => exit.From);
        bool HasAnyLength(int state) =>
            exits[state].All(exit => exit.Time.Numeric.Support is (0, double.PositiveInfinity));
        bool IsStart(int state) => kind.InitialDistribution is null ? state == 0 : !kind.InitialDistribution[state].Value.IsZero;

        HashSet<int> found = [.. Enumerable.Range(0, kind.States.Length).Where(state => IsStart(state) && HasAnyLength(state))];
        for (var open = new Queue<int>(found); open.TryDequeue(out var state);)
        {
            foreach (var exit in exits[state].Where(exit => found.Add(exit.To) && HasAnyLength(exit.To)))
            {
                open.Enqueue(exit.To);
            }
        }

        return [.. found];
    }

    private bool Asks(MeasureKeys keys) => Array.Exists(measures, measure => measure.HasAnyKey(keys));

    private string? Lost(double[] law, int[] thresholds)
    {
        var (lowest, highest) = (Array.IndexOf(possible, true), Array.LastIndexOf(possible, true));
        var (lowestSeen, highestSeen) = (Array.FindIndex(law, chance => chance > 0), Array.FindLastIndex(law, chance => chance > 0));
        foreach (var (level, rank) in Asks(MeasureKeys.Level) ? scope.Levels.Zip(thresholds) : [])
        {
            if ((lowest < rank && rank <= lowestSeen) || (highestSeen < rank && rank <= highest))
            {
                return $"the {(rank <= lowestSeen ? Measure.Unavailability : Measure.Availability)} at level {level}";
            }
        }

        return (from point in Asks(MeasureKeys.ProbabilityLevel) ? scope.ProbabilityLevels : []
                let rank = Array.BinarySearch(diagram.Values, point)
                where rank >= 0 && possible[rank] && law[rank] == 0
                select $"the probability of level {point}").FirstOrDefault();
    }

    // The component slots that have a chance. A component's own probability may be too small for a double.
    private bool[] Support(double[] weights, StateProbabilities[] occupancies, Rational? time)
    {
        var slots = Array.ConvertAll(weights, weight => weight > 0);
        for (var component = 0; component < diagram.ComponentCount; component++)
        {
            var (kind, occupancy) = (scope.TypeOf(component), occupancies[component]);
            if ((kind is ComponentType.Static || time?.Sign > 0) && occupancy.Probability.Contains(0))
            {
                foreach (var state in alwaysPossible.GetValueOrDefault(kind) ?? (alwaysPossible[kind] = AlwaysPossible(kind)))
                {
                    // A numerical 0 may stand for far more than the least value, which its error tells.
                    var chance = (occupancy.Coarse ?? occupancy).Probability[state];
                    slots[diagram.FirstSlot[component] + kind.Rank[state]] |= chance < EngineLimits.UnderflowThreshold;
                }
            }
        }

        return slots;
    }

    // A pass down in truth values: for each value of φ, whether those slots can lead to it.
    private bool[] PossibleValues(bool[] componentSlots)
    {
        var slots = new bool[diagram.FirstSlot[^1]];
        componentSlots.CopyTo(slots, 0);
        foreach (var (place, (inputs, module, _)) in diagram.Modules.Index())
        {
            var reached = new bool[module.NodeCount];
            reached[Mdd.Root] = true;
            for (var layer = 0; layer < inputs.Length; layer++)
            {
                var edges = module.Edges(layer);
                for (int node = module.FirstNode[layer], edge = 0; edge < edges.Length; node++)
                {
                    for (var slot = diagram.FirstSlot[inputs[layer]]; slot < diagram.FirstSlot[inputs[layer] + 1]; slot++)
                    {
                        reached[edges[edge++]] |= reached[node] && slots[slot];
                    }
                }
            }

            reached.AsSpan(module.FirstTerminal).CopyTo(slots.AsSpan(diagram.FirstSlot[diagram.ComponentCount + place]));
        }

        return slots[diagram.FirstSlot[diagram.RootVariable]..];
    }
}
