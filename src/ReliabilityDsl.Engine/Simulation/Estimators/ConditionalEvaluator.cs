using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>Evaluates the conditional values of φ: its values if one component had another value.</summary>
internal sealed class ConditionalEvaluator(TimePointTotalsLayout layout, IncrementalEvaluator evaluator)
{
    // A class of exchangeable components has one stored trial for each pair of values, so their number is limited.
    private const int MaxValuesForSharing = 16;

    private const int NotShared = -1;

    private readonly ComponentOffsets[] components = layout.Components;
    private readonly bool needsNext = layout.NeedsNextState;
    private readonly bool needsPrevious = layout.NeedsPreviousState;

    // For each component, the index of the first trial of its class. It is empty until trials are shared.
    private int[] firstSharedTrials = [];
    private SharedTrial[] sharedTrials = [];
    private long observation;

    /// <summary>Receives the component after each trial that was evaluated.</summary>
    public Action<int>? OnTrial { get; set; }

    /// <summary>
    /// Lets exchangeable components with the same value share their trials. From the first call on, it must be called
    /// after every commit.
    /// </summary>
    public void StartObservation()
    {
        if (observation++ == 0 && layout.ConditionedComponents.Length > 0)
        {
            AllocateSharedTrials();
        }
    }

    /// <summary>Evaluates φ for each needed value of the component, and stores the results by rank.</summary>
    /// <returns>Whether any result differs from the current φ. If not, there is nothing to record.</returns>
    public bool Evaluate(int component, ComponentPosition position, Span<double> values)
    {
        ref readonly var offsets = ref components[component];
        var ranks = offsets.Ranks;
        var value = evaluator.Value;
        var current = ranks[position.State];
        var shared = firstSharedTrials.Length > 0 && firstSharedTrials[component] is >= 0 and var first
            ? first + current * offsets.ValueCount
            : NotShared;
        values[current] = value;
        var differs = false;
        if (offsets.NeedsEveryValue)
        {
            for (var rank = 0; rank < offsets.ValueCount; rank++)
            {
                differs |= rank != current && (values[rank] = EvaluateWith(component, rank, shared)) != value;
            }

            return differs;
        }

        var next = ranks[position.Next];
        var previous = ranks[position.Previous];
        values[next] = values[previous] = value;
        if (needsNext && next != current)
        {
            differs = (values[next] = EvaluateWith(component, next, shared)) != value;
        }

        if (needsPrevious && previous != current && (previous != next || !needsNext))
        {
            differs |= (values[previous] = EvaluateWith(component, previous, shared)) != value;
        }

        return differs;
    }

    private void AllocateSharedTrials()
    {
        var classes = layout.Graph.GateUses.Classes;
        firstSharedTrials = Array.ConvertAll(classes, _ => NotShared);
        var count = 0;
        foreach (var members in layout.ConditionedComponents.GroupBy(component => classes[component]))
        {
            var valueCount = components[members.First()].ValueCount;
            if (members.Count() > 1 && valueCount <= MaxValuesForSharing)
            {
                foreach (var component in members)
                {
                    firstSharedTrials[component] = count;
                }

                count += valueCount * valueCount;
            }
        }

        sharedTrials = new SharedTrial[count];
    }

    /// <param name="component">The component.</param>
    /// <param name="rank">The rank of its value in the trial.</param>
    /// <param name="shared">The index of the shared trial for the rank 0, or <see cref="NotShared"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double EvaluateWith(int component, int rank, int shared)
    {
        if (shared == NotShared)
        {
            var value = evaluator.EvaluateWith(component, rank);
            OnTrial?.Invoke(component);
            return value;
        }

        // A shared trial counts its steps each time, because the steps also set the density of the observations.
        ref var trial = ref sharedTrials[shared + rank];
        var stepsBefore = evaluator.Steps;
        if (trial.Observation != observation)
        {
            trial = new(observation, evaluator.EvaluateWith(component, rank), evaluator.Steps - stepsBefore);
        }

        evaluator.Steps = stepsBefore + trial.Steps;
        return trial.Value;
    }

    /// <summary>The result and the cost of a trial, which are valid for one observation.</summary>
    private readonly record struct SharedTrial(long Observation, double Value, long Steps);
}
