using ReliabilityDsl.Engine;
using static ReliabilityDsl.FaultTrees.RelExpression;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Prints scalar terms as .rel expressions, and records how they use the parameters.</summary>
internal sealed class ScalarTermPrinter(NamedSubexpressions subexpressions)
{
    private readonly Dictionary<ScalarTerm, RelExpression> printedOperands = [];

    /// <summary>The parameters whose names have been printed so far.</summary>
    public HashSet<OpenPsaDefinition> ReferencedParameters { get; } = [];

    /// <summary>The parameters behind the printed numbers. The text would not follow a change in them.</summary>
    public ParameterSet FixedParameters { get; } = new();

    public RelExpression Print(ScalarTerm term)
    {
        if (term.Parameter is { } parameter)
        {
            ReferencedParameters.Add(parameter);
            return Name(parameter.RelName);
        }

        if (term.Operation is not { } operation)
        {
            FixedParameters.Add(term.Quantity);
            return Number(term.Value);
        }

        var operands = Array.ConvertAll(term.Operands, PrintOperand);
        return operation switch
        {
            "-" when operands.Length == 1 => new($"-{operands[0].AsOperand(RelPrecedence.Atom)}", RelPrecedence.Sign),
            "+" or "-" => LeftAssociative(operation, RelPrecedence.Sum, operands),
            "*" or "/" => LeftAssociative(operation, RelPrecedence.Product, operands),
            "^" => Join(operation, RelPrecedence.Power, operands),
            "==" or "!=" or "<" or ">" or "<=" or ">=" => Join(operation, RelPrecedence.Comparison, operands),
            "and" or "or" => Join(operation, RelPrecedence.Logic, operands),
            "not" => Not(operands[0]),
            "if" => Conditional(operands[0], operands[1], operands[2]),
            _ => Call(operation, operands),
        };
    }

    public RelExpression Print(Deviate deviate) => Call(
        deviate.Family.Name,
        deviate.Family.ArgumentNames.Zip(
            deviate.Arguments, (name, argument) => new RelExpression($"{name} = {Print(argument).Text}")));

    private static RelExpression LeftAssociative(string symbol, RelPrecedence precedence, RelExpression[] operands)
    {
        var left = operands[0].AsOperand(precedence);
        var right = operands[1].AsOperand(precedence + 1);
        return new($"{left} {symbol}{SoftBreak}{right}", precedence);
    }

    private static RelExpression Conditional(RelExpression condition, RelExpression ifTrue, RelExpression ifFalse) =>
        new(
            $"if {condition.AsOperand(RelPrecedence.Logic)} then{SoftBreak}{ifTrue.AsOperand(RelPrecedence.Logic)} "
            + $"else{SoftBreak}{ifFalse.Text}",
            RelPrecedence.If);

    private RelExpression PrintOperand(ScalarTerm term)
    {
        if (!printedOperands.TryGetValue(term, out var printed))
        {
            var expression = DeepRecursion.HasSufficientStack ? Print(term) : DeepRecursion.RunOnNewStack(Print, term);
            printed = printedOperands[term] = subexpressions.Shorten(expression);
        }

        return printed;
    }
}
