using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>Adds weighted observations of the system to the totals of one thread.</summary>
internal sealed class ObservationRecorder(TimePointTotalsLayout layout, int timePointCount)
{
    private readonly ComponentOffsets[] components = layout.Components;
    private readonly double[] valueBuffer =
        new double[layout.Components.Select(offsets => offsets.Type.Values.Length).DefaultIfEmpty().Max()];

    private readonly LossSampler? losses = layout.LossOffset < 0
        ? null
        : new(layout.Graph, layout.Query.System.Components, layout.Query.ProbabilityLevels);

    // The levels of the shortfalls, in the unit of the evaluator's values.
    private readonly double[] shortfallLevels = layout.ShortfallOffset < 0
        ? []
        : Array.ConvertAll(layout.Query.Levels, level => (level / layout.Graph.OutputScale).ToDouble());

    // The index at which the totals of the selected time point begin.
    private int origin;

    public IncrementalEvaluator Evaluator { get; } = new(layout.Graph, layout.Query.ProbabilityLevels);

    public double[] Totals { get; } = new double[GroupTotals.CheckTotalCount((long)timePointCount * layout.TotalCount)];

    /// <summary>
    /// Gives the current frequency of a transition, from the component and the index of the state pair. If it is null,
    /// the runner must multiply the failure totals by the frequencies when it collects them.
    /// </summary>
    public Func<int, int, double>? TransitionFrequency { get; set; }

    public ConditionalEvaluator Conditionals => field ??= new(layout, Evaluator);

    public void SelectTimePoint(int timeIndex) => origin = timeIndex * layout.TotalCount;

    /// <summary>Takes random numbers only if losses are recorded.</summary>
    public void StartReplication(ref RandomStream random) => losses?.Start(ref random);

    /// <summary>Stages the value that a component really has, unlike that of a trial.</summary>
    public void StageInput(int component, int rank)
    {
        Evaluator.StageInput(component, rank);
        losses?.SetRank(component, rank);
    }

    /// <summary>Evaluates φ for these positions, and records everything except the components' own states.</summary>
    public void Observe(ComponentPosition[] positions, double weight)
    {
        for (var component = 0; component < positions.Length; component++)
        {
            StageInput(component, components[component].Ranks[positions[component].State]);
        }

        ObserveStaged(positions, weight);
    }

    /// <summary>Does the same, if the caller has staged every component whose value has changed.</summary>
    public void ObserveStaged(ComponentPosition[] positions, double weight)
    {
        AddSystemValue(Evaluator.Commit(), weight);
        var conditionals = Conditionals;
        conditionals.StartObservation();
        foreach (var component in layout.ConditionedComponents)
        {
            if (conditionals.Evaluate(component, positions[component], valueBuffer))
            {
                AddConditionalValues(component, positions[component], valueBuffer, weight);
            }
        }

        if (layout.DegradedAndDownOffset >= 0)
        {
            AddDegradedAndDown(positions, weight);
        }

        if (layout.JointOffset >= 0)
        {
            AddJointContrasts(weight);
        }

        Evaluator.Steps += positions.Length;
    }

    public void AddSystemValue(double value, double weight)
    {
        Totals[origin + TimePointTotalsLayout.MeanIndex] += weight * value;
        Totals[origin + TimePointTotalsLayout.HistogramOffset + layout.BinOfValue(value)] += weight;
        for (var level = shortfallLevels.Length - 1; level >= 0 && shortfallLevels[level] > value; level--)
        {
            Totals[origin + layout.ShortfallOffset + level] += weight * (shortfallLevels[level] - value);
        }

        if (losses is not null)
        {
            Evaluator.Steps += losses.Add(value, weight, Totals.AsSpan(origin + layout.LossOffset));
        }
    }

    /// <summary>Counts a share in the failures of a transition in which φ fell from one value to another.</summary>
    public void AddFailure(int component, int statePair, double before, double after, double share)
    {
        if (components[component].Failures is >= 0 and var offset)
        {
            AddToLevelsBetween(Totals.AsSpan(origin + offset + statePair * layout.LevelCount), after, before, share);
        }
    }

    public void AddState(int component, int state, double weight)
    {
        if (components[component].States is >= 0 and var offset)
        {
            Totals[origin + offset + state] += weight;
        }
    }

    public void AddStates(ComponentPosition[] positions, double weight)
    {
        for (var component = 0; component < positions.Length; component++)
        {
            AddState(component, positions[component].State, weight);
        }
    }

    /// <summary>Records the values that <see cref="ConditionalEvaluator.Evaluate"/> has stored.</summary>
    public void AddConditionalValues(
        int component, ComponentPosition position, ReadOnlySpan<double> values, double weight)
    {
        ref readonly var offsets = ref components[component];
        var totals = Totals.AsSpan(origin);
        var ranks = offsets.Ranks;
        var valueCount = offsets.ValueCount;
        var value = values[ranks[position.State]];
        if (offsets.Changes >= 0)
        {
            var changes = totals[offsets.Changes..];
            AddChange(changes[ComponentOffsets.ToNext..], values[ranks[position.Next]] - value, weight);
            AddChange(changes[ComponentOffsets.ToPrevious..], values[ranks[position.Previous]] - value, weight);
        }

        for (var rank = 0; rank < valueCount && offsets.NeedsEveryValue; rank++)
        {
            var other = values[rank];
            if (offsets.MeanExcess >= 0)
            {
                totals[offsets.MeanExcess + rank] += weight * (other - value);
            }

            if (offsets.LevelExcess >= 0 && other != value)
            {
                var levels = totals[(offsets.LevelExcess + rank * layout.LevelCount)..];
                var signedWeight = other > value ? weight : -weight;
                AddToLevelsBetween(levels, Math.Min(value, other), Math.Max(value, other), signedWeight);
            }

            for (var lower = 0; lower < rank && offsets.Exceedance >= 0; lower++)
            {
                totals[offsets.Exceedance + rank * valueCount + lower] += other > values[lower] ? weight : 0;
            }
        }

        for (var pair = 0; offsets.Failures >= 0 && pair < offsets.Type.StatePairs.Length; pair++)
        {
            var (from, to) = offsets.Type.StatePairs[pair];
            if (values[ranks[from]] > values[ranks[to]])
            {
                var levels = totals[(offsets.Failures + pair * layout.LevelCount)..];
                var frequency = TransitionFrequency?.Invoke(component, pair) ?? 1;
                AddToLevelsBetween(levels, values[ranks[to]], values[ranks[from]], weight * frequency);
            }
        }
    }

    /// <summary>Adds the totals to those of a group, and clears them. It converts fixed-point values to φ.</summary>
    public void MoveTotalsTo(double[] groupSums)
    {
        var scale = layout.Graph.OutputScale.ToDouble();
        for (var start = 0; start < Totals.Length; start += layout.TotalCount)
        {
            foreach (var index in layout.OutputTotals)
            {
                Totals[start + index] *= scale;
            }
        }

        GroupTotals.AddAndClear(Totals, groupSums);
    }

    private static void AddChange(Span<double> totals, double change, double weight)
    {
        totals[ComponentOffsets.IsChanged] += change != 0 ? weight : 0;
        totals[ComponentOffsets.AbsoluteChange] += weight * Math.Abs(change);
    }

    /// <summary>Adds the weight to the total of each level m for which low &lt; m ≤ high.</summary>
    private void AddToLevelsBetween(Span<double> levels, double low, double high, double weight)
    {
        foreach (ref var total in levels[layout.CountLevelsReached(low)..layout.CountLevelsReached(high)])
        {
            total += weight;
        }
    }

    private void AddDegradedAndDown(ComponentPosition[] positions, double weight)
    {
        foreach (var component in layout.Query.Components)
        {
            var type = components[component].Type;
            if (type.Rank[positions[component].State] < type.Rank[type.BestState])
            {
                var levels = Totals.AsSpan(origin + layout.DegradedAndDownOffset + component * layout.LevelCount);
                AddToLevelsBetween(levels, Evaluator.Value, double.PositiveInfinity, weight);
            }
        }
    }

    private void AddJointContrasts(double weight)
    {
        var contrasts = layout.Query.Contrasts;
        for (var index = 0; index < contrasts.Length; index++)
        {
            Totals[origin + layout.JointOffset + index] += weight * MixedDifference(contrasts[index], 0, 0);
        }
    }

    // The differences are taken one member at a time, so that a member without effect gives exactly zero. The states
    // of the first members are already chosen. Bit i of the mask is set if member i is in its lower state.
    private double MixedDifference(JointContrast contrast, int chosen, long lowerMask)
    {
        if (chosen < contrast.Members.Length)
        {
            return MixedDifference(contrast, chosen + 1, lowerMask)
                - MixedDifference(contrast, chosen + 1, lowerMask | (1L << chosen));
        }

        for (var i = 0; i < chosen; i++)
        {
            var member = contrast.Members[i];
            var state = ((lowerMask >> i) & 1) == 0 ? contrast.States[i] : contrast.Versus[i];
            Evaluator.StageInput(member, components[member].Type.Rank[state]);
        }

        return Evaluator.EvaluateTrial();
    }
}
