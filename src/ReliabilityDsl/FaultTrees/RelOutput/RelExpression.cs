using ReliabilityDsl.Language;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The operator precedence levels of the .rel language, from the lowest to the highest.</summary>
internal enum RelPrecedence
{
    If,
    Logic,
    Not,
    Comparison,
    Sum,
    Product,
    Sign,
    Power,
    Atom,
}

/// <summary>The text of an expression in the .rel language, with the precedence of its outermost operator.</summary>
internal sealed record RelExpression(string Text, RelPrecedence Precedence = RelPrecedence.Atom)
{
    /// <summary>Marks a space at which <see cref="RelWriter"/> may break the line.</summary>
    public const char SoftBreak = '\t';

    /// <summary>The operand, if this is a <c>not</c> expression.</summary>
    public RelExpression? NegatedOperand { get; init; }

    /// <summary>Writes a name, in quotes if it is not a plain identifier.</summary>
    public static RelExpression Name(string name)
    {
        var isIdentifier = !char.IsAsciiDigit(name[0])
            && name.All(character => char.IsAsciiLetterOrDigit(character) || character == '_')
            && !Vocabulary.isReserved(name);
        return new(isIdentifier ? name : $"\"{name}\"");
    }

    public static RelExpression Number(Rational value)
    {
        var text = value.ToString();
        if (text.Contains('/'))
        {
            return new(text, RelPrecedence.Product);
        }

        return new(text, value.Sign < 0 ? RelPrecedence.Sign : RelPrecedence.Atom);
    }

    public static RelExpression Call(string function, IEnumerable<RelExpression> arguments) =>
        new($"{function}({CommaList(arguments.Select(argument => argument.Text))})");

    /// <summary>
    /// Joins operands with an infix operator. An operand of the same or a lower precedence gets parentheses, so
    /// <c>and</c> and <c>or</c> are never mixed without them.
    /// </summary>
    public static RelExpression Join(string symbol, RelPrecedence precedence, IEnumerable<RelExpression> operands)
    {
        var texts = operands.Select(operand => operand.AsOperand(precedence + 1));
        return new(string.Join($" {symbol}{SoftBreak}", texts), precedence);
    }

    public static RelExpression Not(RelExpression operand) =>
        new($"not {operand.AsOperand(RelPrecedence.Atom)}", RelPrecedence.Not) { NegatedOperand = operand };

    public static string CommaList(IEnumerable<string> items) => string.Join($",{SoftBreak}", items);

    /// <summary>Returns the text, in parentheses if its precedence is lower than required.</summary>
    public string AsOperand(RelPrecedence required) => Precedence >= required ? Text : $"({Text})";
}
