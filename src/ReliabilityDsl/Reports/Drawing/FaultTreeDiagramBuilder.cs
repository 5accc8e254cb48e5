using ReliabilityDsl.Engine;
using ReliabilityDsl.FaultTrees;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>
/// Builds the drawing of a fault tree with the gates of its source file. Each event is a box, followed by the standard
/// symbol of its gate or of its event type.
/// </summary>
internal sealed class FaultTreeDiagramBuilder
{
    private const string Caption =
        "The dark box is the top event. An OR gate (pointed) occurs if any input occurs, an AND gate (round) if all "
        + "inputs occur, and a k/n gate if at least k occur. A circle marks a basic event. A house marks an event that "
        + "is set to true or false. An event that is used twice is drawn twice. The number in a box is the importance "
        + "of the event, not its probability.";

    private const string CollapsedCaption =
        " A triangle stands for parts that are not drawn. Its box has the colour of the most important one.";

    private readonly List<DrawingNode> nodes = [];
    private readonly List<DrawingEdge> edges = [];

    public static GraphDrawing Build(
        OpenPsaDeclarations declarations, MultistateSystem system, ImportanceShading shading) =>
        Build(ConvertDefinitions(declarations, shading)[declarations.GetTopGate(system)], Caption);

    public static GraphDrawing Build(DynamicFaultTree tree, MultistateSystem system, ImportanceShading shading) =>
        Build(DynamicTreeConverter.Convert(tree, system, shading), Caption + DynamicTreeConverter.Caption);

    private static GraphDrawing Build(StructureTree top, string caption)
    {
        var pruned = top.Pruned();
        var builder = new FaultTreeDiagramBuilder();
        builder.AddTree(pruned, NodeShape.Terminal);
        caption += pruned.HasCollapsedParts ? CollapsedCaption : "";
        return new GraphDrawing(DrawingStyle.Tree, builder.nodes, builder.edges, caption);
    }

    private static Dictionary<OpenPsaDefinition, StructureTree> ConvertDefinitions(
        OpenPsaDeclarations declarations, ImportanceShading shading)
    {
        var trees = declarations.Tree.BasicEvents.Index().ToDictionary(
            entry => entry.Item,
            entry => shading.CreateLeaf(entry.Index) with { Symbol = FaultTreeSymbol.BasicEvent });
        StructureTree ConvertFormula(OpenPsaElement formula)
        {
            if (formula.Target is { } target)
            {
                return trees[target];
            }

            return DeepRecursion.HasSufficientStack
                ? ConvertGate(formula, [.. formula.Children.Select(ConvertFormula)])
                : DeepRecursion.RunOnNewStack(ConvertFormula, formula);
        }

        foreach (var definition in declarations.Tree.TopologicalOrder)
        {
            if (definition.Kind == OpenPsaDefinitionKind.HouseEvent)
            {
                trees[definition] = new StructureTree(definition.Name)
                {
                    Detail = FormatBoolean(!declarations.Values.Constants[definition].Value.IsZero),
                    Symbol = FaultTreeSymbol.HouseEvent,
                };
            }
            else if (definition.Kind == OpenPsaDefinitionKind.Gate)
            {
                var body = ConvertFormula(definition.Body!);
                trees[definition] = definition.Body!.Target is null
                    ? body with { Label = definition.Name, Detail = body.Label }
                    : CreateGate(definition.Name, FaultTreeSymbol.None, [body]);
            }
        }

        return trees;
    }

    private static StructureTree ConvertGate(OpenPsaElement formula, StructureTree[] inputs)
    {
        StructureTree Gate(string label, FaultTreeSymbol symbol) => CreateGate(label, symbol, inputs);

        var min = OpenPsaSchema.ParseCount(formula["min"]);
        var max = OpenPsaSchema.ParseCount(formula["max"]);
        return formula.Tag switch
        {
            "constant" =>
                Gate(FormatBoolean(OpenPsaSchema.ParseBoolean(formula["value"]) == true), FaultTreeSymbol.HouseEvent),
            "and" => Gate("AND", FaultTreeSymbol.And),
            "or" => Gate("OR", FaultTreeSymbol.Or),
            "nand" => Gate("NAND", FaultTreeSymbol.And.Negated),
            "nor" => Gate("NOR", FaultTreeSymbol.Or.Negated),
            "not" => Gate("NOT", FaultTreeSymbol.Not),
            "xor" => Gate("XOR", FaultTreeSymbol.Xor),

            // IFF is true if an even number of inputs are false. With an odd number of inputs, that equals XOR.
            "iff" => Gate("IFF", inputs.Length % 2 == 0 ? FaultTreeSymbol.Xor.Negated : FaultTreeSymbol.Xor),

            // The layout may reorder the inputs, so "a implies b" is drawn as "(not a) or b".
            "imply" => Gate("OR", FaultTreeSymbol.Or) with
            {
                Inputs = [CreateGate("NOT", FaultTreeSymbol.Not, inputs[..1]), inputs[1]],
            },
            "atleast" => Gate($"AT LEAST {min}", FaultTreeSymbol.Or with { Text = $"{min}/{inputs.Length}" }),
            _ => Gate($"{min} TO {max}", FaultTreeSymbol.Or with { Text = $"{min}–{max}" }),
        };
    }

    private static StructureTree CreateGate(string label, FaultTreeSymbol symbol, StructureTree[] inputs) =>
        StructureTree.Operation(label, inputs) with { Symbol = symbol };

    private static string FormatBoolean(bool value) => value ? "true" : "false";

    private DrawingNode AddTree(StructureTree tree, NodeShape gateShape)
    {
        var leafShape = tree.IsCollapsed ? NodeShape.Collapsed : NodeShape.Box;
        var node = new DrawingNode(tree.IsLeaf ? leafShape : gateShape, tree.Label, tree.Detail)
        {
            Highlight = tree.IsLeaf ? tree.Highlight : new(null, tree.Label),
            Symbol = tree.IsCollapsed ? FaultTreeSymbol.Transfer : tree.Symbol,
        };
        nodes.Add(node);
        var inputs = Array.ConvertAll(tree.Inputs, input => AddTree(input, NodeShape.Junction));
        edges.AddRange(inputs.Select(input => new DrawingEdge(node, input)));
        return node;
    }
}
