namespace ReliabilityDsl.Engine;

/// <summary>
/// An exact time, rate or probability that remembers how it depends on the model's parameters, for sensitivities.
/// A piecewise function (min, if, floor) contributes the piece that holds at the parameters' values.
/// </summary>
internal class Quantity
{
    private Quantity(Rational value) => Value = value;

    public Rational Value { get; }

    /// <summary>Whether it depends on no parameter.</summary>
    public bool IsConstant => GetType() == typeof(Quantity);

    public static implicit operator Quantity(Rational value) => Constant(value);

    public static Quantity operator +(Quantity left, Quantity right) => Combine(ArithmeticOperator.Add, left, right, left.Value + right.Value);

    public static Quantity operator -(Quantity left, Quantity right) => Combine(ArithmeticOperator.Subtract, left, right, left.Value - right.Value);

    public static Quantity operator *(Quantity left, Quantity right) => Combine(ArithmeticOperator.Multiply, left, right, left.Value * right.Value);

    public static Quantity operator /(Quantity left, Quantity right) => Combine(ArithmeticOperator.Divide, left, right, left.Value / right.Value);

    public static Quantity Constant(Rational value) => new(value);

    /// <summary>A power whose exponent is whole. A parameter in the exponent cannot vary smoothly, so it makes a kink.</summary>
    public static Quantity Power(Quantity basis, Quantity exponent) => Kink.At(
        Combine(ArithmeticOperator.Power, basis, exponent.Value, basis.Value.Pow(exponent.Value.Numerator)), exponent);

    private static Quantity Combine(ArithmeticOperator arithmetic, Quantity left, Quantity right, Rational value) =>
        left.IsConstant && right.IsConstant
            ? new Quantity(value.WithinLimit())
            : new Operation(arithmetic, left, right, value.WithinLimit());

    /// <summary>A <c>param</c>. Its definition may use other parameters, and moves with them.</summary>
    internal sealed class Parameter(string name, Quantity definition) : Quantity(definition.Value)
    {
        public string Name { get; } = name;

        public Quantity Definition { get; } = definition;

        /// <summary>Whether it also reaches a physical value, a range, an index or φ, so that it has no sensitivity.</summary>
        public bool IsStructural { get; set; }
    }

    internal class Operation(ArithmeticOperator arithmetic, Quantity left, Quantity right, Rational value) : Quantity(value)
    {
        public ArithmeticOperator Operator { get; } = arithmetic;

        public Quantity Left { get; } = left;

        public Quantity Right { get; } = right;
    }

    /// <summary>
    /// A function that is not rational, such as exp. It is held as its tangent, so its value and slopes are right, but it is no formula.
    /// </summary>
    internal sealed class Transcendental : Operation
    {
        private Transcendental(Quantity tangent, Rational value)
            : base(ArithmeticOperator.Add, tangent, value - tangent.Value, value)
        {
        }

        /// <summary>This value, with the slopes of the tangent.</summary>
        public static Quantity WithTangent(Quantity tangent, Rational value) => tangent.IsConstant ? Constant(value) : new Transcendental(tangent, value);
    }

    /// <summary>A piece on the edge of its range: it has no derivative in any parameter that moves <see cref="Boundary"/>.</summary>
    internal sealed class Kink : Quantity
    {
        private Kink(Quantity piece, Quantity edge)
            : base(piece.Value) => (Piece, Boundary) = (piece, edge);

        public Quantity Piece { get; }

        public Quantity Boundary { get; }

        public static Quantity At(Quantity piece, Quantity edge) => edge.IsConstant ? piece : new Kink(piece, edge);
    }
}

internal enum ArithmeticOperator
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}
