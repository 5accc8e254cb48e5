using System.Globalization;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>An element of a random tree. Its children are indices of other elements.</summary>
/// <param name="Type">The Galileo keyword, with "be" for a basic event and "vot" for every static gate.</param>
/// <param name="Children">The children. Those of a gate come before it.</param>
/// <param name="Number">The rate of an event, the K of a static gate, or the probability of a dependency.</param>
/// <param name="Dormancy">The dormancy factor of an event.</param>
/// <param name="Initial">The probability that an event has failed at time 0.</param>
internal sealed record DftNode(string Type, int[] Children, double Number = 0, double Dormancy = 1, double Initial = 0)
{
    public bool IsGate => Type is "vot" or "pand" or "por" or "wsp";
}

/// <summary>A small random dynamic fault tree, as a list of elements and as Galileo text.</summary>
internal sealed class RandomDynamicTree
{
    private readonly Random random;

    public RandomDynamicTree(int seed)
    {
        random = new Random(seed);
        for (var count = random.Next(4, 8); count > 0; count--)
        {
            Nodes.Add(random.Next(12) == 0
                ? new("be", [], Initial: Pick(0.25, 1))
                : new("be", [], Pick(0, 0.5, 0.5, 1, 1, 1.5, 2), Pick(0, 0, 0.5, 1)));
        }

        var eventCount = Nodes.Count;
        for (var count = random.Next(1, 5); count > 0; count--)
        {
            AddGate(Pick("vot", "vot", "vot", "pand", "por", "wsp", "wsp"), ChooseChildren());
            if (Nodes[^1].Type == "wsp" && random.Next(2) == 0 && FindRoots() is [var primary, _, ..])
            {
                AddGate("wsp", [primary, .. Nodes[^1].Children[1..]]);
            }
        }

        AddGate(Pick("vot", "vot", "vot", "pand"), [.. FindRoots().Where((_, i) => i > 0 || random.Next(2) == 0), Top]);
        var elementCount = Nodes.Count;
        for (var count = random.Next(4); count > 0; count--)
        {
            int[] children = [random.Next(elementCount), .. Choose(Enumerable.Range(0, eventCount), random.Next(1, 3))];
            Nodes.Add(new("pdep", children, Pick(1, 1, 0.5)));
        }

        if (random.Next(3) == 0)
        {
            Nodes.Add(new(Pick("seq", "mutex"), Choose(Enumerable.Range(0, elementCount), random.Next(2, 4))));
        }
    }

    public List<DftNode> Nodes { get; } = [];

    public int Top => Nodes.FindLastIndex(node => node.IsGate);

    public string Text => string.Join('\n', Nodes.Select(Print).Prepend($"toplevel n{Top};"));

    private static string Print(DftNode node, int index)
    {
        FormattableString head = node.Type switch
        {
            "be" when node.Initial > 0 => $"prob={node.Initial}",
            "be" => $"lambda={node.Number} dorm={node.Dormancy}",
            "vot" => $"vot{node.Number}",
            "pdep" => $"pdep={node.Number}",
            _ => $"{node.Type}",
        };
        var children = string.Concat(node.Children.Select(child => $" n{child}"));
        return $"n{index} {head.ToString(CultureInfo.InvariantCulture)}{children};";
    }

    private T Pick<T>(params T[] choices) => choices[random.Next(choices.Length)];

    private int[] Choose(IEnumerable<int> candidates, int count) =>
        [.. candidates.OrderBy(_ => random.Next()).Take(count)];

    private int[] FindRoots() => [.. Enumerable.Range(0, Nodes.Count).Except(Nodes.SelectMany(node => node.Children))];

    // Most children have no parent yet, so that most spare modules are valid.
    private int[] ChooseChildren() => FindRoots() is { Length: > 1 } roots && random.Next(4) > 0
        ? Choose(roots, Pick(2, 2, 3))
        : Choose(Enumerable.Range(0, Nodes.Count), 2);

    private void AddGate(string type, int[] children)
    {
        children = [.. children.Distinct()];
        Nodes.Add(new(type, children, random.Next(children.Length) + 1));
    }
}
