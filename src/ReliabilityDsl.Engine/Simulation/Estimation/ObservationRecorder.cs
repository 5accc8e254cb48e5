using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Estimation;

/// <summary>Adds what is seen in a state of the system, with a weight, to one thread's totals.</summary>
internal sealed class ObservationRecorder(TimePointTotalsLayout layout, int moments)
{
    private readonly TimePointTotalsLayout.Block[] blocks = layout.Blocks;
    private readonly bool next = layout.NeedsNext, previous = layout.NeedsPrevious;
    private readonly double[] scratch = new double[layout.Blocks.Select(block => block.Kind.Values.Length).DefaultIfEmpty().Max()];

    public IncrementalEvaluator Evaluator { get; } = new(layout.Compiled, layout.Scope.ProbabilityLevels);

    public double[] Totals { get; } = new double[GroupTotals.WithinLimit((long)moments * layout.TotalCount)];

    /// <summary>Where the totals of the present moment begin.</summary>
    public int Origin { get; set; }

    /// <summary>The present frequency of a component's jump. Without it, whoever collects the totals applies the frequencies.</summary>
    public Func<int, int, double>? Frequency { get; set; }

    /// <summary>Told the component after each trial of φ that got past the gates that read it.</summary>
    public Action<int>? Tried { get; set; }

    /// <summary>Brings φ to these positions, and records all but the components' own states.</summary>
    public void Observe(ComponentPosition[] positions, double weight)
    {
        for (var component = 0; component < positions.Length; component++)
        {
            Evaluator.StageInput(component, blocks[component].Kind.Rank[positions[component].State]);
        }

        var value = Evaluator.Commit();
        AddSystem(value, weight);
        foreach (var component in layout.Probed)
        {
            if (Probe(component, positions[component], scratch))
            {
                AddComponent(component, positions[component], scratch, weight);
            }
        }

        if (layout.Joint >= 0)
        {
            AddContrasts(weight);
        }

        Evaluator.Steps += positions.Length;
    }

    public void AddSystem(double value, double weight)
    {
        Totals[Origin + TimePointTotalsLayout.Mean] += weight * value;
        Totals[Origin + TimePointTotalsLayout.Law + layout.BinOf(value)] += weight;
    }

    public void AddState(int component, int state, double weight)
    {
        if (blocks[component].States is >= 0 and var offset)
        {
            Totals[Origin + offset + state] += weight;
        }
    }

    public void AddStates(ComponentPosition[] positions, double weight)
    {
        for (var component = 0; component < positions.Length; component++)
        {
            AddState(component, positions[component].State, weight);
        }
    }

    /// <summary>Finds φ for the values of the component that matter, by rank.</summary>
    /// <returns>Whether any differs from φ as it is; if not, there is nothing to record.</returns>
    public bool Probe(int component, ComponentPosition position, Span<double> values)
    {
        ref readonly var block = ref blocks[component];
        var (ranks, value) = (block.Kind.Rank, Evaluator.Value);
        var own = ranks[position.State];
        values[own] = value;
        var differs = false;
        if (block.TriesEveryValue)
        {
            for (var rank = 0; rank < block.Kind.Values.Length; rank++)
            {
                differs |= rank != own && (values[rank] = Try(component, rank)) != value;
            }

            return differs;
        }

        var (ahead, behind) = (ranks[position.Next], ranks[position.Previous]);
        values[ahead] = values[behind] = value;
        differs |= next && ahead != own && (values[ahead] = Try(component, ahead)) != value;
        differs |= previous && behind != own && (behind != ahead || !next) && (values[behind] = Try(component, behind)) != value;
        return differs;
    }

    /// <summary>Records what <see cref="Probe"/> found.</summary>
    public void AddComponent(int component, ComponentPosition position, ReadOnlySpan<double> values, double weight)
    {
        ref readonly var block = ref blocks[component];
        var totals = Totals.AsSpan(Origin);
        var (ranks, count) = (block.Kind.Rank, block.Kind.Values.Length);
        var value = values[ranks[position.State]];
        if (block.Moves >= 0)
        {
            AddMove(totals[block.Moves..], values[ranks[position.Next]] - value, weight);
            AddMove(totals[(block.Moves + 2)..], values[ranks[position.Previous]] - value, weight);
        }

        for (var rank = 0; rank < count && block.TriesEveryValue; rank++)
        {
            if (block.MeanExcess >= 0)
            {
                totals[block.MeanExcess + rank] += weight * (values[rank] - value);
            }

            if (block.LevelExcess >= 0 && values[rank] != value)
            {
                var levels = totals[(block.LevelExcess + rank * layout.Levels)..];
                AddBetween(levels, Math.Min(value, values[rank]), Math.Max(value, values[rank]), values[rank] > value ? weight : -weight);
            }

            for (var lower = 0; lower < rank && block.Exceeds >= 0; lower++)
            {
                totals[block.Exceeds + rank * count + lower] += values[rank] > values[lower] ? weight : 0;
            }
        }

        for (var jump = 0; block.Failures >= 0 && jump < block.Kind.StatePairs.Length; jump++)
        {
            var (from, to) = block.Kind.StatePairs[jump];
            if (values[ranks[from]] > values[ranks[to]])
            {
                var levels = totals[(block.Failures + jump * layout.Levels)..];
                AddBetween(levels, values[ranks[to]], values[ranks[from]], weight * (Frequency?.Invoke(component, jump) ?? 1));
            }
        }
    }

    /// <summary>Adds the totals to those of a group, and starts again. A group holds φ itself, not the evaluator's multiples.</summary>
    public void MoveTo(double[] group)
    {
        var unit = layout.Compiled.OutputScale.ToDouble();
        for (var origin = 0; origin < Totals.Length; origin += layout.TotalCount)
        {
            foreach (var place in layout.Amounts)
            {
                Totals[origin + place] *= unit;
            }
        }

        GroupTotals.Move(Totals, group);
    }

    private static void AddMove(Span<double> totals, double change, double weight)
    {
        totals[0] += change != 0 ? weight : 0;
        totals[1] += weight * Math.Abs(change);
    }

    private double Try(int component, int rank)
    {
        if (Evaluator.IsUnaffectedBy(component, rank))
        {
            return Evaluator.Value;
        }

        Evaluator.StageInput(component, rank);
        var value = Evaluator.EvaluateTrial();
        Tried?.Invoke(component);
        return value;
    }

    private void AddBetween(Span<double> levels, double low, double high, double weight)
    {
        foreach (ref var total in levels[layout.LevelsReached(low)..layout.LevelsReached(high)])
        {
            total += weight;
        }
    }

    private void AddContrasts(double weight)
    {
        var contrasts = layout.Scope.Contrasts;
        for (var index = 0; index < contrasts.Length; index++)
        {
            Totals[Origin + layout.Joint + index] += weight * MixedDifference(contrasts[index], 0, 0);
        }
    }

    // Member by member, so that a member that does not matter gives exactly zero. A set bit puts a member at its lower state.
    private double MixedDifference(JointContrast contrast, int settled, long corner)
    {
        if (settled < contrast.Members.Length)
        {
            return MixedDifference(contrast, settled + 1, corner) - MixedDifference(contrast, settled + 1, corner | (1L << settled));
        }

        for (var i = 0; i < settled; i++)
        {
            var member = contrast.Members[i];
            Evaluator.StageInput(member, blocks[member].Kind.Rank[((corner >> i) & 1) == 0 ? contrast.States[i] : contrast.Versus[i]]);
        }

        return Evaluator.EvaluateTrial();
    }
}
