using System.Text.RegularExpressions;

namespace ReliabilityDsl.FaultTrees;

/// <summary>A <c>let</c> or a <c>component</c> statement.</summary>
/// <param name="Name">The name that it defines.</param>
/// <param name="Body">The text after the name.</param>
/// <param name="Origin">The element of the tree that it comes from.</param>
/// <param name="Comment">Its explanation for the reader.</param>
internal sealed record RelDefinition(string Name, string Body, DftElement Origin, string? Comment)
{
    public bool IsComponent => Body[0] != '=';
}

/// <summary>Collects the statements of the translated tree, and prints those on which the top event depends.</summary>
internal sealed partial class RelDefinitions(DynamicFaultTree tree)
{
    /// <summary>A longer expression gets a name, so that the text cannot grow exponentially.</summary>
    private const int MaxInlineLength = 100;

    private readonly List<RelDefinition> definitions = [];
    private readonly UniqueNames names = new(tree.Elements.Select(element => element.Name));

    /// <summary>Returns a name that no element and no other definition has.</summary>
    public string ReserveName(string preferredName) => names.Reserve(preferredName);

    public RelExpression AddLet(string name, RelExpression value, DftElement origin, string? comment = null) =>
        Add(new(name, $"= {value.Text}", origin, comment));

    /// <summary>Adds a component. The immediate transitions of earlier components take place first.</summary>
    public RelExpression AddComponent(string name, IEnumerable<string> lines, DftElement origin, string? comment) =>
        Add(new(name, $"{{\n  {string.Join("\n  ", lines)}\n}}", origin, comment));

    public RelExpression AddBinary(string name, string arguments, DftElement origin, string? comment = null) =>
        Add(new(name, $": binary({arguments})", origin, comment));

    /// <summary>Returns the expression itself if it is short, and otherwise a new name for it.</summary>
    public RelExpression Shorten(RelExpression value, string preferredName, DftElement origin) =>
        value.Text.Length <= MaxInlineLength ? value : AddLet(ReserveName(preferredName), value, origin);

    /// <summary>The definitions that an expression uses, directly or through others, in their order.</summary>
    public List<RelDefinition> FindUsed(RelExpression root)
    {
        var unused = definitions.ToDictionary(definition => definition.Name);
        for (var pending = new Stack<string>([root.Text]); pending.TryPop(out var text);)
        {
            foreach (var name in FindNames(text))
            {
                if (unused.Remove(name, out var definition))
                {
                    pending.Push(definition.Body);
                }
            }
        }

        return definitions.FindAll(definition => !unused.ContainsKey(definition.Name));
    }

    /// <summary>The words of a text that can be names. A keyword among them at worst keeps a definition.</summary>
    public static IEnumerable<string> FindNames(string text) =>
        NamePattern().Matches(text).Select(match => match.Groups["name"].Value);

    [GeneratedRegex("""
        "(?<name>[^"]*)"|(?<name>\w+)
        """)]
    private static partial Regex NamePattern();

    private RelExpression Add(RelDefinition definition)
    {
        definitions.Add(definition);
        return RelExpression.Name(definition.Name);
    }
}
