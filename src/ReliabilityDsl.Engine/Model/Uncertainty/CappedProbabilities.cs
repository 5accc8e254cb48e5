namespace ReliabilityDsl.Engine;

/// <summary>
/// The formulas of a model that are used as probabilities. A draw can lift one above 1, because a distribution such as
/// the lognormal has no upper bound. It then counts as 1.
/// </summary>
internal sealed class CappedProbabilities
{
    private readonly HashSet<Quantity> known = [];

    public CappedProbabilities(MultistateSystem system)
    {
        foreach (var type in system.Components.Select(component => component.Type).Distinct())
        {
            foreach (var probability in type.ListProbabilities())
            {
                Add(probability);
            }
        }
    }

    public List<Quantity> All { get; } = [];

    public bool Contains(Quantity quantity) => known.Contains(quantity);

    /// <summary>Whether a reader's condition only compares a probability with 1. The cap takes its place.</summary>
    public bool IsRangeCheck(Quantity condition) =>
        condition is Quantity.Piece { Condition: Quantity.Operation { Operator: ArithmeticOperator.Subtract } excess }
        && IsOne(excess.Right)
        && Contains(excess.Left);

    private static bool IsOne(Quantity quantity) => quantity.IsConstant && quantity.Value == Rational.One;

    // If 1 − x is a probability, then x is one too.
    private void Add(Quantity probability)
    {
        if (probability.IsConstant || !known.Add(probability))
        {
            return;
        }

        All.Add(probability);
        if (probability is Quantity.Operation { Operator: ArithmeticOperator.Subtract } rest && IsOne(rest.Left))
        {
            Add(rest.Right);
        }
        else if (probability is Quantity.Piece piece)
        {
            Add(piece.Formula);
        }
    }
}

/// <summary>The parameter values of one draw, by name. Late binding caps the probabilities that they give.</summary>
internal sealed class DrawnValues(CappedProbabilities probabilities) : Dictionary<string, Rational>
{
    public CappedProbabilities Probabilities { get; } = probabilities;
}
