using System.Runtime.CompilerServices;
using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>A variable of φ that is no component: a calendar or a storage.</summary>
/// <param name="Variable">Its index among the system's variables.</param>
/// <param name="Space">Its values.</param>
/// <param name="InitialRank">The rank of its value at time 0.</param>
internal abstract record KernelInput(int Variable, StateSpace Space, int InitialRank)
{
    private static readonly ConditionalWeakTable<SharedStorage, CompiledGateGraph> InflowGraphs = [];

    public static KernelInput Create(MultistateSystem system, int variable, ParameterPerturbation? perturbation)
    {
        if (variable < system.FirstStorageVariable)
        {
            var calendar = system.Shared.Calendars[variable - system.FirstCalendarVariable];
            return new KernelCalendar(variable, calendar.Space, calendar.Ranks[0], Timetable.Of(calendar));
        }

        double Perturbed(Quantity amount) => amount.Value.ToDouble()
            + (perturbation is null ? 0 : perturbation.Step * perturbation.DerivativeOf(amount));
        var storage = system.Shared.Storages[variable - system.FirstStorageVariable];
        var inflow = InflowGraphs.GetValue(
            storage, _ => new CompiledGateGraph(StructureGraph.FromSystem(system.WithStructure(storage.NetInflow))));
        var capacity = Perturbed(storage.Capacity);
        return new KernelStorage(variable, inflow, capacity, Math.Clamp(Perturbed(storage.Start), 0, capacity));
    }
}

/// <summary>A calendar as the kernel runs it.</summary>
internal sealed record KernelCalendar(int Variable, StateSpace Space, int InitialRank, Timetable Changes)
    : KernelInput(Variable, Space, InitialRank);

/// <summary>A storage as the kernel runs it. Its inflow is the slope of its content within its bounds.</summary>
internal sealed record KernelStorage(int Variable, CompiledGateGraph Inflow, double Capacity, double Start)
    : KernelInput(Variable, SharedStorage.Space, Start > 0 ? Filled : Empty)
{
    /// <summary>The ranks of its two values.</summary>
    public const int Empty = 0, Filled = 1;

    /// <summary>The time in which the highest possible flow fills or drains it, or 0 if that is not known.</summary>
    public double TurnoverTime => Inflow.Structure.Root.Bounds is { } bounds
        && Math.Max(bounds.High.ToDouble(), -bounds.Low.ToDouble()) is > 0 and var flow
        ? Capacity / flow
        : 0;
}
