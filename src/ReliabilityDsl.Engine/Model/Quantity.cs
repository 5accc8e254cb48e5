namespace ReliabilityDsl.Engine;

/// <summary>
/// An exact time, rate or probability, together with its formula in the model's parameters. The formula gives the
/// derivatives for sensitivities (<see cref="ParameterDependencies"/>), and the value for other values of the
/// parameters (<see cref="ParameterBinding"/>). The base class is a constant.
/// </summary>
internal class Quantity
{
    private Quantity(Rational value) => Value = value;

    /// <summary>The value for the current values of the parameters.</summary>
    public Rational Value { get; }

    /// <summary>Whether it depends on no parameter.</summary>
    public bool IsConstant => GetType() == typeof(Quantity);

    /// <summary>The quantities that its formula uses directly.</summary>
    public virtual Quantity[] Operands => [];

    public static implicit operator Quantity(Rational value) => Constant(value);

    public static Quantity operator +(Quantity left, Quantity right) => Apply(ArithmeticOperator.Add, left, right);

    public static Quantity operator -(Quantity left, Quantity right) => Apply(ArithmeticOperator.Subtract, left, right);

    public static Quantity operator *(Quantity left, Quantity right) => Apply(ArithmeticOperator.Multiply, left, right);

    public static Quantity operator /(Quantity left, Quantity right) => Apply(ArithmeticOperator.Divide, left, right);

    public static Quantity Constant(Rational value) => new(value);

    /// <summary>A power with a whole exponent. It has no derivative in a parameter that sets the exponent.</summary>
    public static Quantity Power(Quantity basis, Quantity exponent) =>
        Piece.KinkAt(Apply(ArithmeticOperator.Power, basis, exponent.Value), exponent);

    /// <summary>
    /// Visits each quantity that depends on a parameter, operands first. A quantity that is done is not entered, and
    /// the visit must make it done. Formulas can nest deeper than the call stack, so this does not recurse.
    /// </summary>
    public void VisitBottomUp(Predicate<Quantity> isDone, Action<Quantity> visit)
    {
        if (IsConstant || isDone(this))
        {
            return;
        }

        var pending = new Stack<Quantity>([this]);
        while (pending.TryPeek(out var quantity))
        {
            if (Array.Find(quantity.Operands, operand => !operand.IsConstant && !isDone(operand)) is { } next)
            {
                pending.Push(next);
            }
            else
            {
                visit(pending.Pop());
            }
        }
    }

    /// <summary>The partial derivative in each of the <see cref="Operands"/>, or null where there is none.</summary>
    public virtual Rational?[] PartialDerivatives() => [];

    /// <summary>The same formula on other operands, or null if the formula does not hold for their values.</summary>
    public virtual Quantity? WithOperands(Quantity[] operands) => this;

    /// <summary>
    /// The same formula in plain doubles, for many evaluations. It is not finite if the formula does not hold.
    /// </summary>
    public virtual double Evaluate(ReadOnlySpan<double> operands) => Value.ToDouble();

    /// <summary>Whether the two are equal formulas, provided that their operands are.</summary>
    public virtual bool HasSameOperation(Quantity other) =>
        IsConstant ? other.IsConstant && Value == other.Value : this == other;

    private static Quantity Apply(ArithmeticOperator operation, Quantity left, Quantity right)
    {
        var value = operation switch
        {
            ArithmeticOperator.Add => left.Value + right.Value,
            ArithmeticOperator.Subtract => left.Value - right.Value,
            ArithmeticOperator.Multiply => left.Value * right.Value,
            ArithmeticOperator.Divide => left.Value / right.Value,
            _ => left.Value.Pow(right.Value.Numerator),
        };
        return left.IsConstant && right.IsConstant
            ? new Quantity(value.WithinLimit())
            : new Operation(operation, left, right, value.WithinLimit());
    }

    /// <summary>A <c>param</c>. Its definition can use other parameters, and then it changes with them.</summary>
    internal sealed class Parameter(string name, Quantity definition) : Quantity(definition.Value)
    {
        /// <summary>An uncertain parameter. Its value is the mean, except in an uncertainty analysis.</summary>
        public Parameter(string name, ParameterDistribution distribution)
            : this(name, distribution.Mean) => Distribution = distribution;

        public string Name { get; } = name;

        public Quantity Definition { get; } = definition;

        /// <summary>The distribution from which it is drawn, or null if it is not uncertain.</summary>
        public ParameterDistribution? Distribution { get; }

        /// <summary>
        /// Whether a physical value, a range, an index or φ depends on it. Such a parameter has no sensitivity, and
        /// a new value for it needs a new evaluation of the model.
        /// </summary>
        public bool IsStructural { get; set; }

        /// <summary>Whether it is a <see cref="ModelParameter"/>, and so belongs to each model that uses it.</summary>
        public bool IsFromCode { get; init; }

        /// <summary>The definition, and then the arguments of the distribution if there is one.</summary>
        public override Quantity[] Operands => [Definition, .. Distribution?.Arguments ?? []];

        public override Rational?[] PartialDerivatives() =>
            [Rational.One, .. Enumerable.Repeat<Rational?>(Rational.Zero, Distribution?.Arguments.Length ?? 0)];

        /// <summary>A definition without further operands fixes an uncertain parameter.</summary>
        /// <exception cref="ModelException">An argument of the distribution is out of range.</exception>
        public override Quantity? WithOperands(Quantity[] operands)
        {
            var bound = operands.Length > 1
                ? new Parameter(Name, ParameterDistribution.Create(Distribution!.Family, operands[1..]))
                : new Parameter(Name, operands[0]);
            bound.IsStructural = IsStructural;
            return IsStructural && bound.Value != Value ? null : bound;
        }

        public override double Evaluate(ReadOnlySpan<double> operands) => operands[0];
    }

    /// <summary>A sum, difference, product, quotient or whole power.</summary>
    internal sealed class Operation(ArithmeticOperator operation, Quantity left, Quantity right, Rational value)
        : Quantity(value)
    {
        public ArithmeticOperator Operator { get; } = operation;

        public Quantity Left { get; } = left;

        public Quantity Right { get; } = right;

        public override Quantity[] Operands => [Left, Right];

        public override Rational?[] PartialDerivatives() => Operator switch
        {
            ArithmeticOperator.Add => [1, 1],
            ArithmeticOperator.Subtract => [1, -1],
            ArithmeticOperator.Multiply => [Right.Value, Left.Value],
            ArithmeticOperator.Divide => [1 / Right.Value, -Value / Right.Value],
            _ => [Right.Value.IsZero ? 0 : Right.Value * Left.Value.Pow(Right.Value.Numerator - 1), 0],
        };

        public override Quantity? WithOperands(Quantity[] operands)
        {
            var dividesByZero = Operator == ArithmeticOperator.Divide
                ? operands[1].Value.IsZero
                : Operator == ArithmeticOperator.Power && operands[0].Value.IsZero && operands[1].Value.Sign < 0;
            return dividesByZero ? null : Apply(Operator, operands[0], operands[1]);
        }

        public override double Evaluate(ReadOnlySpan<double> operands) => Operator switch
        {
            ArithmeticOperator.Add => operands[0] + operands[1],
            ArithmeticOperator.Subtract => operands[0] - operands[1],
            ArithmeticOperator.Multiply => operands[0] * operands[1],
            ArithmeticOperator.Divide => operands[0] / operands[1],
            _ => Math.Pow(operands[0], operands[1]),
        };

        public override bool HasSameOperation(Quantity other) =>
            other is Operation operation && operation.Operator == Operator;
    }

    /// <summary>The value of a <see cref="RealFunction"/>. It has derivatives, but it gives no closed form.</summary>
    internal sealed class Transcendental(RealFunction function, Quantity[] arguments, Rational value) : Quantity(value)
    {
        public RealFunction Function { get; } = function;

        public override Quantity[] Operands { get; } = arguments;

        public override Rational?[] PartialDerivatives() => Function.PartialDerivatives(Operands);

        public override Quantity? WithOperands(Quantity[] operands) => Function.TryApply(operands);

        public override double Evaluate(ReadOnlySpan<double> operands) => Function.Evaluate(operands[0], operands[^1]);

        public override bool HasSameOperation(Quantity other) =>
            other is Transcendental call && call.Function == Function;
    }

    /// <summary>
    /// One piece of a piecewise function such as min, if or floor: a formula that holds as long as the condition
    /// keeps its sign (negative, zero or positive).
    /// </summary>
    internal sealed class Piece : Quantity
    {
        private readonly bool isKink;

        private Piece(Quantity formula, Quantity condition, bool isKink)
            : base(formula.Value)
        {
            Formula = formula;
            Condition = condition;
            this.isKink = isKink;
        }

        public Quantity Formula { get; }

        public Quantity Condition { get; }

        public override Quantity[] Operands => [Formula, Condition];

        /// <summary>
        /// A piece that ends where the condition is zero. At that point the function has a kink or a step, so it has
        /// no derivative in a parameter that changes the condition.
        /// </summary>
        public static Quantity Where(Quantity formula, Quantity condition) =>
            condition.IsConstant ? formula : new Piece(formula, condition, condition.Value.IsZero);

        /// <summary>
        /// A formula that is valid only because a check of the condition's sign passed. It keeps its derivatives.
        /// </summary>
        public static Quantity Checked(Quantity formula, Quantity condition) =>
            condition.IsConstant ? formula : new Piece(formula, condition, isKink: false);

        /// <summary>A formula that has no derivative in the parameters of the argument, at its current value.</summary>
        public static Quantity KinkAt(Quantity formula, Quantity argument) => Where(formula, argument - argument.Value);

        public override Rational?[] PartialDerivatives() => [Rational.One, isKink ? null : Rational.Zero];

        public override Quantity? WithOperands(Quantity[] operands) =>
            operands[1].Value.Sign == Condition.Value.Sign ? new Piece(operands[0], operands[1], isKink) : null;

        public override double Evaluate(ReadOnlySpan<double> operands) =>
            double.IsFinite(operands[1]) && Math.Sign(operands[1]) == Condition.Value.Sign ? operands[0] : double.NaN;

        public override bool HasSameOperation(Quantity other) => other is Piece piece && piece.isKink == isKink;
    }
}

/// <summary>The operator of a <see cref="Quantity.Operation"/>.</summary>
internal enum ArithmeticOperator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}
