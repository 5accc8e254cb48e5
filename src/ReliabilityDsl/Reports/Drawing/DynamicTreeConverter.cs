using ReliabilityDsl.Engine;
using ReliabilityDsl.FaultTrees;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Converts the gates of a dynamic fault tree to a tree for drawing.</summary>
internal static class DynamicTreeConverter
{
    private const int MaxNames = 3;

    public const string Caption =
        " A PAND gate (round, with <) needs its inputs in the order of the file, and a POR gate (pointed, with <) "
        + "needs its first input first. SP is a spare gate. Dependencies and restrictions are not drawn, but the box "
        + "of an event names them when the pointer is over it.";

    public static StructureTree Convert(DynamicFaultTree tree, MultistateSystem system, ImportanceShading shading)
    {
        var trees = new Dictionary<DftElement, StructureTree>();
        foreach (var element in tree.Elements.Where(element => element.CanFail))
        {
            trees[element] = element.Kind == DftElementKind.BasicEvent
                ? ConvertEvent(element, system, shading)
                : StructureTree.Operation(element.Name, [.. element.Children.Select(child => trees[child])]) with
                {
                    Detail = element.Keyword.ToUpperInvariant(),
                    Symbol = GetSymbol(element),
                };
        }

        return trees[tree.Top];
    }

    private static StructureTree ConvertEvent(DftElement element, MultistateSystem system, ImportanceShading shading)
    {
        var leaf = system.FindIndex(element.Name) is >= 0 and var index
            ? shading.CreateLeaf(index)
            : new StructureTree(element.Name) { Highlight = new(null, element.Name) };
        var others = element.Users.Where(user => !user.CanFail).Select(user => $"{user.Keyword} {user.Name}").ToList();
        var remark = others.Count > 0 ? $" (in {ReportText.List(others, MaxNames)})" : "";
        return leaf with
        {
            Symbol = FaultTreeSymbol.BasicEvent,
            Highlight = leaf.Highlight with { Tooltip = leaf.Highlight.Tooltip + remark },
        };
    }

    private static FaultTreeSymbol GetSymbol(DftElement gate) => gate.Kind switch
    {
        DftElementKind.PriorityAnd => FaultTreeSymbol.And with { Text = "<" },
        DftElementKind.PriorityOr => FaultTreeSymbol.Or with { Text = "<" },
        DftElementKind.Spare => FaultTreeSymbol.Spare,
        _ when gate.Threshold is null => FaultTreeSymbol.And,
        _ when gate.Threshold == 1 => FaultTreeSymbol.Or,
        _ => FaultTreeSymbol.Or with { Text = $"{gate.Threshold}/{gate.Children.Count}" },
    };
}
