using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Records the values that decided the form of a component, such as a repair rate of zero, which removes the repair.
/// A parameter on which such a value depends has no sensitivity, and is fixed on import.
/// </summary>
internal sealed class ComponentFormDecisions
{
    public List<Quantity> Quantities { get; } = [];

    /// <summary>Tests a term, and records it if it is zero, because the caller then omits a part.</summary>
    public bool IsZero(ScalarTerm term)
    {
        if (term.Value.IsZero)
        {
            Record(term);
        }

        return term.Value.IsZero;
    }

    public void Record(ScalarTerm term) => Quantities.Add(term.Quantity);
}
