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
    private readonly Dictionary<string, KernelModel> models = [];

    public KernelModels(MultistateSystem system, CompiledGateGraph graph)
    {
        this.system = system;
        groups = new DependencyGroup?[system.Components.Length];
        affectsSystem = [.. Enumerable.Range(0, groups.Length).Select(graph.Uses)];
        eventAffectsSystem = new bool[system.Shared.Events.Length];
        foreach (var group in system.DependencyGroups)
        {
            var isUsed = Array.Exists(group.Components, graph.Uses);
            Array.ForEach(group.Events, index => eventAffectsSystem[index] = isUsed);
            foreach (var component in group.Components)
            {
                groups[component] = group;
                affectsSystem[component] = isUsed;
            }
        }
    }

    /// <summary>The components for which <see cref="AffectsSystem"/> holds.</summary>
    public IEnumerable<int> Relevant => Enumerable.Range(0, groups.Length).Where(AffectsSystem);

    /// <summary>Whether φ uses the component, or another member of its dependency group.</summary>
    public bool AffectsSystem(int component) => affectsSystem[component];

    /// <summary>Whether a cause of failures, which is a component or an event, has a clock that can change φ.</summary>
    public bool CanCauseFailure(int cause) => cause < groups.Length
        ? affectsSystem[cause] && system.Components[cause].Type.Transitions.Length > 0
        : eventAffectsSystem[cause - groups.Length];

    /// <summary>Returns the model of these components and of the other members of their groups.</summary>
    public KernelModel Get(IEnumerable<int> components)
    {
        int[] firsts = [.. components.Select(index => groups[index]?.Components[0] ?? index).Distinct().Order()];
        var key = string.Join(',', firsts);
        return models.GetValueOrDefault(key) ?? (models[key] = new KernelModel(
            system,
            [.. firsts.Select(first => groups[first]).OfType<DependencyGroup>()],
            Array.FindAll(firsts, first => groups[first] is null)));
    }
}
