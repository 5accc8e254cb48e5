using ReliabilityDsl.Engine;
using ReliabilityDsl.FaultTrees;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A fault tree as its file has it: a box for each event, and after it the symbol of its gate or its kind.</summary>
internal static class FaultTreeDiagramBuilder
{
    private const string Key = "The dark box is the top event. An OR gate (pointed) occurs if any of its inputs does, an AND gate "
        + "(round) if all do, and k/n if at least k do. A circle marks a basic event, and a house one that is set true or false. "
        + "An event that is used twice is drawn twice. The number in a box is its importance, not its probability.";

    private const string Folds = " A triangle stands for parts that are left out; its box has the shade of the most important of them.";

    public static GraphDrawing Build(OpenPsaDeclarations declarations, MultistateSystem system, ImportanceShading shading)
    {
        var pruned = Branches(declarations, shading)[declarations.GetTopGate(system)].Pruned();
        var (spots, strokes) = (new List<DrawingNode>(), new List<DrawingEdge>());
        DrawingNode Draw(StructureTree branch, NodeShape ofGate)
        {
            var isGate = branch.Inputs.Length > 0;
            var spot = new DrawingNode(isGate ? ofGate : branch.IsCollapsed ? NodeShape.Collapsed : NodeShape.Box, branch.Label, branch.Detail)
            {
                Highlight = isGate ? new(null, branch.Label) : branch.Highlight,
                Symbol = branch.IsCollapsed ? FaultTreeSymbol.Transfer : branch.Symbol,
            };
            spots.Add(spot);
            strokes.AddRange([.. branch.Inputs.Select(input => new DrawingEdge(spot, Draw(input, NodeShape.Junction)))]);
            return spot;
        }

        Draw(pruned, NodeShape.Terminal);
        return new GraphDrawing(DrawingStyle.Tree, spots, strokes, Key + (pruned.HasCollapsedParts ? Folds : ""));
    }

    private static Dictionary<OpenPsaDefinition, StructureTree> Branches(OpenPsaDeclarations declarations, ImportanceShading shading)
    {
        var branches = declarations.Tree.BasicEvents.Index().ToDictionary(
            entry => entry.Item, entry => shading.CreateLeaf(entry.Index) with { Symbol = FaultTreeSymbol.BasicEvent });
        StructureTree Read(OpenPsaElement formula) => formula.Target is { } target ? branches[target]
            : DeepRecursion.HasSufficientStack ? Gate(formula, [.. formula.Children.Select(Read)])
            : DeepRecursion.RunOnNewStack(Read, formula);

        foreach (var definition in declarations.Tree.TopologicalOrder)
        {
            if (definition.Kind == OpenPsaDefinitionKind.HouseEvent)
            {
                var holds = !declarations.Values.Constants[definition].Value.IsZero;
                branches[definition] = new StructureTree(definition.Name) { Detail = Truth(holds), Symbol = FaultTreeSymbol.HouseEvent };
            }
            else if (definition.Kind == OpenPsaDefinitionKind.Gate)
            {
                var body = Read(definition.Body!);
                branches[definition] = definition.Body!.Target is null
                    ? body with { Label = definition.Name, Detail = body.Label }
                    : StructureTree.Operation(definition.Name, [body]) with { Symbol = FaultTreeSymbol.None };
            }
        }

        return branches;
    }

    private static StructureTree Gate(OpenPsaElement formula, StructureTree[] inputs)
    {
        static StructureTree Over(string label, FaultTreeSymbol symbol, StructureTree[] below) => StructureTree.Operation(label, below) with { Symbol = symbol };
        StructureTree As(string label, FaultTreeSymbol symbol) => Over(label, symbol, inputs);

        var (least, most) = (OpenPsaSchema.ParseCount(formula["min"]), OpenPsaSchema.ParseCount(formula["max"]));
        return formula.Tag switch
        {
            "constant" => As(Truth(OpenPsaSchema.ParseBoolean(formula["value"]) == true), FaultTreeSymbol.HouseEvent),
            "and" => As("AND", FaultTreeSymbol.And),
            "or" => As("OR", FaultTreeSymbol.Or),
            "nand" => As("NAND", FaultTreeSymbol.And.Negated),
            "nor" => As("NOR", FaultTreeSymbol.Or.Negated),
            "not" => As("NOT", FaultTreeSymbol.Not),
            "xor" => As("XOR", FaultTreeSymbol.Xor),

            // Of an odd number of inputs, an even number do not hold just where an odd number do.
            "iff" => As("IFF", inputs.Length % 2 == 0 ? FaultTreeSymbol.Xor.Negated : FaultTreeSymbol.Xor),

            // A drawing does not keep the order of inputs, so the premise is shown as negated.
            "imply" => As("OR", FaultTreeSymbol.Or) with { Inputs = [Over("NOT", FaultTreeSymbol.Not, inputs[..1]), inputs[1]] },
            "atleast" => As($"AT LEAST {least}", FaultTreeSymbol.Or with { Text = $"{least}/{inputs.Length}" }),
            _ => As($"{least} TO {most}", FaultTreeSymbol.Or with { Text = $"{least}–{most}" }),
        };
    }

    private static string Truth(bool holds) => holds ? "true" : "false";
}
