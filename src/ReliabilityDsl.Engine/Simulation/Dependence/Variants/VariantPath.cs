using ReliabilityDsl.Engine.Simulation.EventKernel;
using ReliabilityDsl.Engine.Simulation.SamplePaths;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>
/// The sample path of a variant, beside the main path. Groups are independent, so it simulates only the groups that
/// the variant changes. It evaluates φ by a trial with the components whose values differ from the main path.
/// </summary>
internal sealed class VariantPath
{
    private const int Absent = -1;

    private readonly ObservedPath main;
    private readonly DependentTotalsLayout layout;
    private readonly int offset;

    // The components whose values differ, and the position of each in that list.
    private readonly List<int> differing = [];
    private readonly int[] positions;

    // The storages, with their indices among the inputs of this path and of the main path. Calendars never differ.
    private readonly (int Variable, int Own, int Main)[] storages;

    public VariantPath(PathVariant variant, int offset, ObservedPath main, DependentTotalsLayout layout)
    {
        this.main = main;
        this.layout = layout;
        this.offset = offset;
        Kernel = new SimulationKernel(variant, isCoupled: true);
        MainIndices = Array.ConvertAll(Kernel.Model.Components, each => main.Kernel.Model.IndexOf(each.SystemIndex));
        positions = Array.ConvertAll(MainIndices, _ => Absent);
        static int IndexIn(KernelModel model, int variable) =>
            Array.FindIndex(model.Inputs, input => input.Variable == variable);
        storages = Array.ConvertAll(Kernel.Model.Storages, each =>
            (each.Variable, IndexIn(Kernel.Model, each.Variable), IndexIn(main.Kernel.Model, each.Variable)));
    }

    public SimulationKernel Kernel { get; }

    /// <summary>For each of its components, the index in the main path.</summary>
    public int[] MainIndices { get; }

    /// <summary>Starts with the arguments with which the main path has just started.</summary>
    public void Start(long seed, double? maxDelay)
    {
        Kernel.Start(seed, maxDelay);
        for (var component = 0; component < positions.Length; component++)
        {
            Compare(component);
        }
    }

    /// <summary>Notes that a component has moved, on this path or on the main path.</summary>
    public void Compare(int component)
    {
        var ranks = Kernel.Model.Components[component].Type.Rank;
        var differs = ranks[Kernel.Instant.States[component]] != ranks[main.States[MainIndices[component]]];
        if (differs && positions[component] == Absent)
        {
            positions[component] = differing.Count;
            differing.Add(component);
        }
        else if (!differs && positions[component] is not Absent and var position)
        {
            positions[differing[position] = differing[^1]] = position;
            positions[component] = Absent;
            differing.RemoveAt(differing.Count - 1);
        }
    }

    /// <summary>Carries out all instants up to and including a time.</summary>
    public void AdvanceTo(double time, CancellationToken cancellation)
    {
        while (Kernel.Clocks.NextTime <= time && !cancellation.IsCancellationRequested)
        {
            Step();
        }
    }

    /// <summary>Records the differences from the main path at a time point.</summary>
    public void ObserveAt(Span<double> totals, double time, CancellationToken cancellation)
    {
        AdvanceTo(time * Clock.SameInstantRatio, cancellation);
        Observe(totals, weight: 1);
        RecordKink(totals, weight: 1);
    }

    /// <summary>Records the differences from the main path over a period in which that does not change.</summary>
    public void Integrate(Span<double> totals, double from, double to, double weight, CancellationToken cancellation)
    {
        AdvanceTo(from * Clock.SameInstantRatio, cancellation);
        while (Kernel.Clocks.NextTime * Clock.SameInstantRatio < to && !cancellation.IsCancellationRequested)
        {
            Observe(totals, weight * (Kernel.Clocks.NextTime - from));
            Step();
            from = Kernel.Clocks.Now;
        }

        Observe(totals, weight * (to - from));
    }

    public void RecordKink(Span<double> totals, double weight) =>
        totals[offset + DependentTotalsLayout.KinkIndex] += Kernel.Instant.Expressions.HasKink ? weight : 0;

    private void Step()
    {
        Kernel.Step();
        foreach (var move in Kernel.Instant.Moves)
        {
            Compare(move.Component);
        }
    }

    private void Observe(Span<double> totals, double weight)
    {
        var differs = differing.Count > 0;
        foreach (var (variable, own, inMain) in storages)
        {
            differs |= Kernel.Inputs.Ranks[own] != main.InputRanks[inMain];
            main.Evaluator.StageInput(variable, Kernel.Inputs.Ranks[own]);
        }

        if (!differs)
        {
            return;
        }

        foreach (var component in differing)
        {
            var definition = Kernel.Model.Components[component];
            main.Evaluator.StageInput(definition.SystemIndex, definition.Type.Rank[Kernel.Instant.States[component]]);
        }

        var value = main.Evaluator.EvaluateTrial();
        if (value != main.Value)
        {
            totals[offset + DependentTotalsLayout.MeanExcessIndex] += weight * (value - main.Value);
            var levels = layout.LevelsBetween(Math.Min(value, main.Value), Math.Max(value, main.Value));
            foreach (ref var total in totals[(offset + DependentTotalsLayout.LevelExcessOffset)..][levels])
            {
                total += value > main.Value ? weight : -weight;
            }
        }
    }
}
