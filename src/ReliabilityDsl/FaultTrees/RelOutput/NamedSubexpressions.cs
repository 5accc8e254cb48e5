namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Replaces long subexpressions by names. This limits the nesting depth of the printed text, and keeps it short when a
/// subexpression is used many times.
/// </summary>
internal sealed class NamedSubexpressions(IEnumerable<string> namesInUse)
{
    /// <summary>A few lines of text. The value was chosen for readability.</summary>
    private const int MaxInlineLength = 400;

    private readonly UniqueNames names = new(namesInUse);

    /// <summary>The subexpressions that got a name. The caller must print a <c>let</c> statement for each.</summary>
    public List<(RelExpression Name, RelExpression Value)> Bindings { get; } = [];

    /// <summary>Returns the expression itself if it is short, and otherwise a new name for it.</summary>
    public RelExpression Shorten(RelExpression expression)
    {
        if (expression.Text.Length <= MaxInlineLength)
        {
            return expression;
        }

        var name = RelExpression.Name(names.Reserve($"part{Bindings.Count + 1}"));
        Bindings.Add((name, expression));
        return name;
    }
}
