using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Creates the kernel's models of parts of a system. A part consists of whole dependency groups.</summary>
internal sealed class KernelModels
{
    private readonly MultistateSystem system;
    private readonly DependencyGroup?[] groups;
    private readonly bool[] affectsSystem;
    private readonly bool[] eventAffectsSystem;

    // The calendars and storages that can affect φ, as variables.
    private readonly SortedSet<int> relevantInputs;
    private readonly Dictionary<string, KernelModel> models = [];

    public KernelModels(MultistateSystem system, CompiledGateGraph graph)
    {
        this.system = system;
        groups = new DependencyGroup?[system.Components.Length];
        affectsSystem = [.. Enumerable.Range(0, groups.Length).Select(graph.Uses)];
        eventAffectsSystem = new bool[system.Shared.Events.Length];
        foreach (var group in system.DependencyGroups)
        {
            var isUsed = Array.Exists(group.Components, graph.Uses)
                || Array.Exists(group.Storages, index => graph.Uses(system.FirstStorageVariable + index));
            Array.ForEach(group.Events, index => eventAffectsSystem[index] |= isUsed);
            foreach (var component in group.Components)
            {
                groups[component] = group;
                affectsSystem[component] = isUsed;
            }
        }

        relevantInputs = KernelModel.ListInputs(
            system,
            Array.FindAll(system.DependencyGroups, group => affectsSystem[group.Components[0]]),
            Enumerable.Range(groups.Length, system.VariableCount - groups.Length).Where(graph.Uses));
    }


    /// <summary>Whether φ uses the component, or another member of its dependency group.</summary>
    public bool AffectsSystem(int component) => affectsSystem[component];

    /// <summary>Whether a cause of failures can change φ. A component needs a clock for that.</summary>
    public bool CanCauseFailure(int cause) => cause switch
    {
        _ when cause < groups.Length => affectsSystem[cause] && system.Components[cause].Type.Transitions.Length > 0,
        _ when cause < groups.Length + eventAffectsSystem.Length => eventAffectsSystem[cause - groups.Length],
        _ => relevantInputs.Contains(cause - eventAffectsSystem.Length),
    };

    /// <summary>Returns the model of all that affects φ, and of these further components.</summary>
    public KernelModel GetMain(IEnumerable<int> components) =>
        Create(ListFirsts(Enumerable.Range(0, groups.Length).Where(AffectsSystem).Concat(components)), relevantInputs);

    /// <summary>Returns the model of these components and of the other members of their groups.</summary>
    public KernelModel Get(IEnumerable<int> components)
    {
        var firsts = ListFirsts(components);
        var key = string.Join(',', firsts);
        return models.GetValueOrDefault(key) ?? (models[key] = Create(firsts, []));
    }

    private int[] ListFirsts(IEnumerable<int> components) =>
        [.. components.Select(index => groups[index]?.Components[0] ?? index).Distinct().Order()];

    private KernelModel Create(int[] firsts, IEnumerable<int> inputs) => new(
        system,
        [.. firsts.Select(first => groups[first]).OfType<DependencyGroup>()],
        Array.FindAll(firsts, first => groups[first] is null),
        inputs: inputs)
    {
        CanCauseFailure = CanCauseFailure,
    };
}
