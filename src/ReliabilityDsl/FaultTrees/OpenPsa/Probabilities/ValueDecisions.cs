using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Records every check and every choice that the reader makes on a value that depends on parameters.</summary>
internal sealed class ValueDecisions
{
    /// <summary>
    /// The values that decided the form of a component, such as a repair rate of zero, which removes the repair.
    /// A parameter on which such a value depends has no sensitivity, and is fixed on import.
    /// </summary>
    public List<Quantity> Structural { get; } = [];

    /// <summary>
    /// Formulas that hold as long as the reader would do the same with other values of the parameters. They are kept
    /// apart from the probabilities, because a check can concern a value that no probability uses.
    /// </summary>
    public List<Quantity> Conditions { get; } = [];

    /// <summary>Returns the sign of a term, and records that it must stay the same.</summary>
    public int Sign(ScalarTerm term)
    {
        AddCondition(Quantity.Piece.Checked(QuantityMath.Zero, term.Quantity));
        return term.Value.Sign;
    }

    /// <summary>Returns the sign of left − right, and records that it must stay the same.</summary>
    public int Compare(ScalarTerm left, ScalarTerm right) => left.Quantity.IsConstant && right.Quantity.IsConstant
        ? Math.Sign(left.Value.CompareTo(right.Value))
        : Sign(left - right);

    /// <summary>Tests a term. A zero is structural, because the caller then omits a part.</summary>
    public bool IsZero(ScalarTerm term)
    {
        if (term.Value.IsZero)
        {
            RecordStructural(term);
        }

        return Sign(term) == 0;
    }

    public void RecordStructural(ScalarTerm term) => Structural.Add(term.Quantity);

    /// <summary>Records that the value must stay the same, for example because a warning shows it.</summary>
    public void RecordValue(ScalarTerm term) => Compare(term, ScalarTerm.Constant(term.Value));

    /// <summary>Records that the formula must keep having a value, even if no probability uses it.</summary>
    public void AddCondition(Quantity formula)
    {
        if (!formula.IsConstant)
        {
            Conditions.Add(formula);
        }
    }
}
