namespace ReliabilityDsl.Engine.Batches;

/// <summary>What an evaluation of a <see cref="FormulaProgram"/> found.</summary>
[Flags]
internal enum EvaluationFlags
{
    None = 0,

    /// <summary>A probability was above 1, and counts as 1.</summary>
    Capped = 1,

    /// <summary>A formula does not hold, or has lost too many digits, so exact arithmetic is needed.</summary>
    Unreliable = 2,
}

/// <summary>
/// The formulas that depend on some parameters, as a list of steps in plain doubles. Each quantity has a slot in an
/// array of values, and the inputs have the first slots. Once all formulas are added, it is thread-safe.
/// </summary>
internal sealed class FormulaProgram
{
    /// <summary>A step that magnifies rounding errors this much has a relative error of about 1e-13.</summary>
    private const double MaxConditionNumber = 1e3;

    /// <summary>The same for draws. A relative error of 1e-8 is far below their standard errors.</summary>
    private const double MaxConditionNumberOfDraws = 1e8;

    private readonly Dictionary<Quantity, int> slots = [];
    private readonly HashSet<Quantity> visited = [];
    private readonly HashSet<Quantity> varying = [];
    private readonly List<double> constants = [];
    private readonly List<Step> steps = [];
    private readonly CappedProbabilities? probabilities;

    /// <param name="inputs">The parameters that get values from outside.</param>
    /// <param name="probabilities">
    /// Null if the inputs are given values. Otherwise they are drawn, and these probabilities are capped.
    /// </param>
    public FormulaProgram(Quantity.Parameter[] inputs, CappedProbabilities? probabilities)
    {
        Inputs = inputs;
        this.probabilities = probabilities;
        foreach (var input in inputs)
        {
            SlotOf(input);
            varying.Add(input);
        }

        Array.ForEach(inputs, input => Add(input));
        probabilities?.All.ForEach(probability => Add(probability));
    }

    public Quantity.Parameter[] Inputs { get; }

    /// <summary>Adds a formula, and returns the slot of its value.</summary>
    public int Add(Quantity formula)
    {
        formula.VisitBottomUp(visited.Contains, AddStep);
        return SlotOf(formula);
    }

    /// <summary>Adds a formula, and returns whether it changes with the inputs.</summary>
    public bool Varies(Quantity formula)
    {
        formula.VisitBottomUp(visited.Contains, AddStep);
        return varying.Contains(formula);
    }

    /// <summary>
    /// Whether an input is drawn from a distribution that depends on other inputs. Its slot must then be filled with
    /// the probability of its quantile, and the evaluation replaces that by the value.
    /// </summary>
    public bool HasDrawnArguments(Quantity.Parameter input) =>
        probabilities is not null && Array.Exists(input.Distribution!.Arguments, varying.Contains);

    /// <summary>Creates the values for one thread, which fills in the inputs before each evaluation.</summary>
    public double[] CreateValues() => [.. constants];

    public EvaluationFlags Evaluate(double[] values)
    {
        var flags = EvaluationFlags.None;
        var maxCondition = probabilities is null ? MaxConditionNumber : MaxConditionNumberOfDraws;
        Span<double> operands = stackalloc double[2];
        foreach (var step in steps)
        {
            operands[0] = values[step.First];
            operands[1] = values[step.Last];
            var value = step.ArgumentSlots is null ? step.Formula.Evaluate(operands) : Draw(step, values);
            if (step.IsProbability && value > 1)
            {
                value = 1;
                flags |= EvaluationFlags.Capped;
            }

            var isComplementOfCap = value == 0 && (flags & EvaluationFlags.Capped) != 0;
            var losesDigits = step.Kind switch
            {
                StepKind.Sum => Math.Abs(operands[0]) > maxCondition * Math.Abs(value) && !isComplementOfCap,
                StepKind.Logarithm => maxCondition * Math.Abs(value) < 1,
                StepKind.Power => Math.Abs(operands[1]) > maxCondition,
                _ => false,
            };
            if (losesDigits || !double.IsFinite(value))
            {
                flags |= EvaluationFlags.Unreliable;
            }

            values[step.Slot] = value;
        }

        return flags;
    }

    private static double Draw(Step step, double[] values)
    {
        var family = ((Quantity.Parameter)step.Formula).Distribution!.Family;
        var arguments = Array.ConvertAll(step.ArgumentSlots!, slot => values[slot]);
        return family.Check(arguments) is null ? family.Quantile(arguments, values[step.Slot]) : double.NaN;
    }

    private static StepKind KindOf(Quantity quantity) => quantity switch
    {
        Quantity.Operation { Operator: ArithmeticOperator.Add or ArithmeticOperator.Subtract } => StepKind.Sum,
        Quantity.Transcendental { Function: var function }
            when function == RealFunction.Log || function == RealFunction.Log10 => StepKind.Logarithm,
        Quantity.Transcendental { Function: var function } when function == RealFunction.Power => StepKind.Power,
        _ => StepKind.Other,
    };

    private int SlotOf(Quantity quantity)
    {
        if (slots.TryAdd(quantity, constants.Count))
        {
            constants.Add(quantity.Value.ToDouble());
        }

        return slots[quantity];
    }

    private void AddStep(Quantity quantity)
    {
        visited.Add(quantity);
        var isProbability = probabilities?.Contains(quantity) ?? false;
        if (quantity is Quantity.Parameter input && varying.Contains(input))
        {
            // A parameter's formula returns its first operand, so this step reads the input from its own slot.
            var slot = SlotOf(input);
            var arguments = HasDrawnArguments(input) ? Array.ConvertAll(input.Distribution!.Arguments, SlotOf) : null;
            steps.Add(new Step(input, slot, slot, slot, isProbability, StepKind.Other, arguments));
        }
        else if (Array.Exists(quantity.Operands, varying.Contains))
        {
            varying.Add(quantity);
            var operands = Array.ConvertAll(quantity.Operands, SlotOf);
            var kind = KindOf(quantity);
            steps.Add(new Step(quantity, SlotOf(quantity), operands[0], operands[^1], isProbability, kind, null));
        }
    }

    /// <summary>
    /// The steps that can magnify the rounding error of an operand: a sum that cancels, the logarithm of a number near
    /// 1, and a power with a large exponent.
    /// </summary>
    private enum StepKind
    {
        Other,
        Sum,
        Logarithm,
        Power,
    }

    /// <summary>One formula, with the slots of its value and of its first and last operand.</summary>
    private sealed record Step(
        Quantity Formula, int Slot, int First, int Last, bool IsProbability, StepKind Kind, int[]? ArgumentSlots);
}
