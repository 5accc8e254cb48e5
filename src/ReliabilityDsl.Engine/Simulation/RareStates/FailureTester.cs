using ReliabilityDsl.Engine.Evaluation;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// Holds one state vector on one thread, and tells whether φ is below a level for it and for its neighbours. Changes
/// are evaluated together, when an answer needs them.
/// </summary>
internal sealed class FailureTester
{
    private readonly StateDistribution distribution;
    private readonly ValueDistribution[] components;
    private readonly IncrementalEvaluator evaluator;
    private readonly int[] vector;
    private readonly bool[] isPending;
    private readonly List<int> pending;

    public FailureTester(StateDistribution distribution)
    {
        this.distribution = distribution;
        components = distribution.Components;
        evaluator = new IncrementalEvaluator(distribution.Layout.Graph, distribution.Layout.Query.ProbabilityLevels);
        vector = distribution.CreateIntactVector();
        isPending = Array.ConvertAll(vector, _ => true);
        pending = [.. Enumerable.Range(0, vector.Length)];
    }

    public StateDistribution Distribution => distribution;

    /// <summary>The index of the level below which the system counts as failed.</summary>
    public int Level { get; set; }

    public ReadOnlySpan<int> Vector => vector;

    /// <summary>The work so far. Callers add their own work.</summary>
    public long Steps { get => evaluator.Steps; set => evaluator.Steps = value; }

    public int LevelsReached => distribution.Layout.CountLevelsReached(Evaluate());

    public bool IsFailed => Evaluate() < distribution.Thresholds[Level];

    public void Set(int component, int value)
    {
        if (vector[component] != value)
        {
            vector[component] = value;
            if (!isPending[component])
            {
                isPending[component] = true;
                pending.Add(component);
            }
        }
    }

    public void Load(ReadOnlySpan<int> values)
    {
        foreach (var component in distribution.Variable)
        {
            Set(component, values[component]);
        }

        Steps += distribution.Variable.Length / 4;
    }

    /// <summary>Whether the system is failed if some components have these values, and all others are intact.</summary>
    public bool IsFailedByOnly(int[] some, int[] values)
    {
        Array.ForEach(distribution.Variable, component => Set(component, components[component].Intact));
        Array.ForEach(some, component => Set(component, values[component]));
        return IsFailed;
    }

    /// <summary>Whether the system would be failed if this one component had this value.</summary>
    public bool IsFailedWith(int component, int value)
    {
        var result = Evaluate();
        if (value != vector[component])
        {
            result = evaluator.EvaluateWith(component, components[component].Ranks[value]);
        }

        return result < distribution.Thresholds[Level];
    }

    /// <summary>Returns the best value of a monotone component that leaves the failed system failed.</summary>
    public int FindBestFailingValue(int component)
    {
        var low = vector[component];
        var high = components[component].Intact;

        // Most components are not critical, so the best value is tried before the bisection.
        for (var middle = high; low < high; middle = (low + high + 1) / 2)
        {
            if (IsFailedWith(component, middle))
            {
                low = middle;
            }
            else
            {
                high = middle - 1;
            }
        }

        return low;
    }

    private double Evaluate()
    {
        if (pending.Count == 0)
        {
            return evaluator.Value;
        }

        foreach (var component in pending)
        {
            evaluator.StageInput(component, components[component].Ranks[vector[component]]);
            isPending[component] = false;
        }

        pending.Clear();
        return evaluator.Commit();
    }
}
