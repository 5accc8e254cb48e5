using ReliabilityDsl.Engine;
using ReliabilityDsl.FaultTrees;

namespace ReliabilityDsl.Reports.Drawing;

/// <summary>A fault tree as its file has it: a box for each event, and after it the symbol of its gate or its kind.</summary>
internal static class FaultTreeSketch
{
    private const string Key = "The dark box is the top event. An OR gate (pointed) occurs if any of its inputs does, an AND gate "
        + "(round) if all do, and k/n if at least k do. A circle marks a basic event, and a house one that is set true or false. "
        + "An event that is used twice is drawn twice. The number in a box is its importance, not its probability.";

    private const string Folds = " A triangle stands for parts that are left out; its box has the shade of the most important of them.";

    public static Sketch Of(TreeDeclarations declarations, MultistateSystem system, Shading shading)
    {
        var pruned = Branches(declarations, shading)[declarations.TopOf(system)].Pruned();
        var (spots, strokes) = (new List<Spot>(), new List<Stroke>());
        Spot Draw(Branch branch, Shape ofGate)
        {
            var isGate = branch.Inputs.Length > 0;
            var spot = new Spot(isGate ? ofGate : branch.IsFolded ? Shape.Folded : Shape.Box, branch.Label, branch.Detail)
            {
                Tint = isGate ? new(null, branch.Label) : branch.Tint,
                Symbol = branch.IsFolded ? TreeSymbol.Transfer : branch.Symbol,
            };
            spots.Add(spot);
            strokes.AddRange([.. branch.Inputs.Select(input => new Stroke(spot, Draw(input, Shape.Joint)))]);
            return spot;
        }

        Draw(pruned, Shape.Terminal);
        return new Sketch(Arrangement.Tree, spots, strokes, Key + (pruned.HasFolds ? Folds : ""));
    }

    private static Dictionary<Definition, Branch> Branches(TreeDeclarations declarations, Shading shading)
    {
        var branches = declarations.Tree.Events.Index().ToDictionary(
            entry => entry.Item, entry => shading.Leaf(entry.Index) with { Symbol = TreeSymbol.BasicEvent });
        Branch Read(Element formula) => formula.Target is { } target ? branches[target]
            : DeepRecursion.HasRoom ? Gate(formula, [.. formula.Children.Select(Read)])
            : DeepRecursion.OnNewStack(Read, formula);

        foreach (var definition in declarations.Tree.Order)
        {
            if (definition.Role == Role.HouseEvent)
            {
                var holds = !declarations.Values.Definitions[definition].Value.IsZero;
                branches[definition] = new Branch(definition.Name) { Detail = Truth(holds), Symbol = TreeSymbol.HouseEvent };
            }
            else if (definition.Role == Role.Gate)
            {
                var body = Read(definition.Body!);
                branches[definition] = definition.Body!.Target is null
                    ? body with { Label = definition.Name, Detail = body.Label }
                    : Branch.Over(definition.Name, [body]) with { Symbol = TreeSymbol.None };
            }
        }

        return branches;
    }

    private static Branch Gate(Element formula, Branch[] inputs)
    {
        static Branch Over(string label, TreeSymbol symbol, Branch[] below) => Branch.Over(label, below) with { Symbol = symbol };
        Branch As(string label, TreeSymbol symbol) => Over(label, symbol, inputs);

        var (least, most) = (Schema.Count(formula["min"]), Schema.Count(formula["max"]));
        return formula.Tag switch
        {
            "constant" => As(Truth(Schema.Truth(formula["value"]) == true), TreeSymbol.HouseEvent),
            "and" => As("AND", TreeSymbol.And),
            "or" => As("OR", TreeSymbol.Or),
            "nand" => As("NAND", TreeSymbol.And.Negated),
            "nor" => As("NOR", TreeSymbol.Or.Negated),
            "not" => As("NOT", TreeSymbol.Not),
            "xor" => As("XOR", TreeSymbol.Xor),

            // Of an odd number of inputs, an even number do not hold just where an odd number do.
            "iff" => As("IFF", inputs.Length % 2 == 0 ? TreeSymbol.Xor.Negated : TreeSymbol.Xor),

            // A drawing does not keep the order of inputs, so the premise is shown as negated.
            "imply" => As("OR", TreeSymbol.Or) with { Inputs = [Over("NOT", TreeSymbol.Not, inputs[..1]), inputs[1]] },
            "atleast" => As($"AT LEAST {least}", TreeSymbol.Or with { Text = $"{least}/{inputs.Length}" }),
            _ => As($"{least} TO {most}", TreeSymbol.Or with { Text = $"{least}–{most}" }),
        };
    }

    private static string Truth(bool holds) => holds ? "true" : "false";
}
