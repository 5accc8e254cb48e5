namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The parameter that stands for each random deviate. A deviate that is the whole body of a parameter is that
/// parameter. Any other gets a parameter of its own, which is named after the definition that holds it.
/// </summary>
internal sealed class DeviateParameters
{
    private readonly OpenPsaModel tree;
    private readonly Dictionary<OpenPsaElement, OpenPsaDefinition> byElement = [];
    private readonly Dictionary<OpenPsaDefinition, List<OpenPsaDefinition>> byHolder = [];

    public DeviateParameters(OpenPsaModel tree)
    {
        this.tree = tree;
        var pending = new Stack<OpenPsaElement>();
        foreach (var holder in tree.TopologicalOrder.Where(other => other.Kind != OpenPsaDefinitionKind.Gate))
        {
            for (var element = holder.Body; element is not null; pending.TryPop(out element))
            {
                if (RandomDeviates.IsDeviate(element.Tag) && !byElement.ContainsKey(element))
                {
                    byElement[element] = IsWholeParameter(holder, element) ? holder : Add(holder, element);
                }

                foreach (var child in Enumerable.Reverse(element.Children))
                {
                    pending.Push(child);
                }
            }
        }
    }

    /// <summary>The parameters of all deviates.</summary>
    public IEnumerable<OpenPsaDefinition> All => byElement.Values;

    private UniqueNames Names => field ??= new(tree.Definitions.Select(definition => definition.Name));

    public OpenPsaDefinition this[OpenPsaElement deviate] => byElement[deviate];

    /// <summary>The further parameters that a definition holds. Each comes before those in its arguments.</summary>
    public IEnumerable<OpenPsaDefinition> HeldBy(OpenPsaDefinition holder) => byHolder.GetValueOrDefault(holder) ?? [];

    // A parameter is in hours, and a multiple of a beta deviate is no beta deviate.
    private static bool IsWholeParameter(OpenPsaDefinition holder, OpenPsaElement deviate) =>
        holder is { IsParameter: true, IsGenerated: false }
        && holder.Body == deviate
        && (deviate.Tag != "beta-deviate" || OpenPsaUnit.FromName(holder.Element["unit"]) is not { IsHourly: false });

    private OpenPsaDefinition Add(OpenPsaDefinition holder, OpenPsaElement deviate)
    {
        byHolder.TryAdd(holder, []);
        var isNameFree = byHolder[holder].Count == 0 && holder is not { IsParameter: true, IsGenerated: false };
        var ownName = Names.Reserve(holder.Name + "_deviate");
        var parameter = new OpenPsaDefinition(
            OpenPsaDefinitionKind.Parameter, isNameFree ? holder.Name : ownName, deviate, holder.Container)
        {
            Index = holder.Index,
            RelName = ownName,
        };
        byHolder[holder].Add(parameter);
        return parameter;
    }
}
