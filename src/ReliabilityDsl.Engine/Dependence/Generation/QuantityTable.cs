namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Numbers the distinct formulas of a model's rates, speeds and probabilities. A chain has many transitions but few
/// formulas, so the generator works on these numbers, and does each exact operation only once.
/// </summary>
internal sealed class QuantityTable
{
    public const int Zero = 0, One = 1;

    private readonly List<Quantity> quantities = [];
    private readonly List<bool> isZero = [];
    private readonly Dictionary<Rational, int> constants = [];
    private readonly Dictionary<Quantity, int> formulas = [];
    private readonly Dictionary<(Rational Value, int Operands), List<int>> candidates = [];
    private readonly SequenceIndex operandLists = new();
    private readonly Dictionary<(ArithmeticOperator, int, int), int> results = [];
    private readonly Func<Quantity, bool>? hasDerivative;

    /// <param name="hasDerivative">
    /// Whether a quantity changes with a parameter of interest. If it does, its transition is kept even at the value 0.
    /// </param>
    public QuantityTable(Func<Quantity, bool>? hasDerivative = null)
    {
        this.hasDerivative = hasDerivative;
        IdOf(QuantityMath.Zero);
        IdOf(QuantityMath.One);
    }

    public Quantity this[int id] => quantities[id];

    public bool IsZero(int id) => isZero[id];

    /// <summary>Whether a transition with this factor can be left out.</summary>
    public bool CanOmit(int id) => isZero[id] && (id == Zero || hasDerivative?.Invoke(quantities[id]) != true);

    public int IdOf(Quantity quantity)
    {
        if (quantity.IsConstant)
        {
            return constants.TryGetValue(quantity.Value, out var id)
                ? id
                : constants[quantity.Value] = Append(quantity);
        }

        quantity.VisitBottomUp(
            part => part.IsConstant || formulas.ContainsKey(part), part => formulas[part] = FindEqualFormula(part));
        return formulas[quantity];
    }

    public int Multiply(int left, int right) => (left, right) switch
    {
        (One, _) => right,
        (_, One) => left,
        _ => Apply(ArithmeticOperator.Multiply, left, right),
    };

    public int Add(int left, int right) => left == Zero ? right : Apply(ArithmeticOperator.Add, left, right);

    private int Apply(ArithmeticOperator operation, int left, int right)
    {
        if (!results.TryGetValue((operation, left, right), out var id))
        {
            var result = operation == ArithmeticOperator.Add ? this[left] + this[right] : this[left] * this[right];
            results[(operation, left, right)] = id = IdOf(result);
        }

        return id;
    }

    private int FindEqualFormula(Quantity formula)
    {
        if (formula is Quantity.Parameter)
        {
            return Append(formula);
        }

        var key = (formula.Value, operandLists.GetOrAdd(Array.ConvertAll(formula.Operands, IdOf)));
        var alike = candidates.GetValueOrDefault(key) ?? (candidates[key] = []);
        if (alike.FindIndex(id => quantities[id].HasSameOperation(formula)) is >= 0 and var index)
        {
            return alike[index];
        }

        alike.Add(Append(formula));
        return alike[^1];
    }

    private int Append(Quantity quantity)
    {
        quantities.Add(quantity);
        isZero.Add(quantity.Value.IsZero);
        return quantities.Count - 1;
    }
}
