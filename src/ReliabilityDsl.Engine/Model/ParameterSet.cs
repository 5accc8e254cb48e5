namespace ReliabilityDsl.Engine;

/// <summary>The parameters on which a growing set of quantities depends.</summary>
internal sealed class ParameterSet
{
    private readonly HashSet<Quantity> visited = [];

    /// <summary>Adds every parameter in the quantity's formula.</summary>
    public void Add(Quantity quantity)
    {
        // Most quantities are constants or repeats, and this check spares them the two delegates.
        if (!quantity.IsConstant && !visited.Contains(quantity))
        {
            quantity.VisitBottomUp(visited.Contains, part => visited.Add(part));
        }
    }

    public bool Contains(Quantity.Parameter parameter) => visited.Contains(parameter);
}
