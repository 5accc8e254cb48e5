using ReliabilityDsl.Engine.Diagnostics;
using static ReliabilityDsl.FaultTrees.OpenPsaDefinitionKind;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Defines a top gate for each sequence that an initiating event can reach. The gate is the OR of the paths to the
/// sequence, and a path is the AND of its formulas. If the paths collect expressions instead, the gate has one basic
/// event, whose probability is the sum over the paths of the product of their expressions.
/// </summary>
internal sealed class SequenceBuilder(DefinitionTable table, DiagnosticBag diagnostics)
{
    /// <param name="origin">The initiating event, or an event tree that has none.</param>
    /// <param name="paths">Its complete paths.</param>
    public List<OpenPsaDefinition> Build(OpenPsaElement origin, List<EventTreePath> paths)
    {
        // The name of the initiating event is shown only if the name of the sequence is not unique.
        var container = new OpenPsaContainer(origin["name"]!, table.Root);
        return
        [
            .. from path in paths
               where path.Sequence is not null
               group path by path.Sequence! into pathsToSequence
               let sequence = pathsToSequence.Key
               orderby sequence.Location.File.Name, sequence.Location.Line, sequence.Location.Column
               let body = BuildFormula(sequence, [.. pathsToSequence])
               select table.Append(
                   new(Gate, sequence["name"]!, sequence, container) { Body = body, Label = sequence.Label }),
        ];
    }

    private static OpenPsaElement Combine(string tag, OpenPsaElement sequence, IEnumerable<OpenPsaElement> operands)
    {
        List<OpenPsaElement> children = [.. operands];
        return children is [var single] ? single : new(tag, sequence.Location) { Children = children };
    }

    private OpenPsaElement BuildFormula(OpenPsaElement sequence, List<EventTreePath> allPaths)
    {
        var name = sequence["name"];
        var paths = allPaths.FindAll(path => !path.Formulas.IsEmpty || !path.Expressions.IsEmpty);
        if (paths.Count > 0 && paths.Count < allPaths.Count)
        {
            diagnostics.Add(
                sequence.Location,
                OpenPsaCode.PossibleMistake,
                $"a path to the sequence '{name}' collects nothing, so it adds nothing to the probability",
                "collect a formula on that path, such as the <not> of a gate on a path of success");
        }

        var hasExpressions = paths.Exists(path => !path.Expressions.IsEmpty);
        if (!hasExpressions)
        {
            var alternatives = paths.Count > 0 ? paths : allPaths;
            return Combine("or", sequence, alternatives.Select(path => BuildPath(sequence, path)));
        }

        // The probability is a product only if all paths have the same formulas, such as none.
        if (paths.Exists(path => !path.Formulas.SequenceEqual(paths[0].Formulas)))
        {
            diagnostics.Add(
                sequence.Location,
                OpenPsaCode.Unsupported,
                $"the paths to the sequence '{name}' mix <collect-expression> with different <collect-formula>s",
                "define a basic event for each expression, and collect it as a formula");
        }

        var products = paths.Select(path => Combine("mul", sequence, [.. GetIndicators(path), .. path.Expressions]));
        var probability = table.Generate(BasicEvent, $"{name}_paths", sequence, Combine("add", sequence, products));
        return Combine("and", sequence, paths[0].Formulas.Add(probability.CreateReference()));
    }

    // The <and> of one condition is 1 or 0.
    private static IEnumerable<OpenPsaElement> GetIndicators(EventTreePath path) =>
        path.Conditions.Select(condition => new OpenPsaElement("and", condition.Location) { Children = [condition] });

    private OpenPsaElement BuildPath(OpenPsaElement sequence, EventTreePath path)
    {
        var formulas = path.Formulas;
        if (!path.Conditions.IsEmpty)
        {
            var isTaken = new OpenPsaElement("and", sequence.Location) { Children = [.. path.Conditions] };
            var house = table.Generate(HouseEvent, $"{sequence["name"]}_condition", sequence, isTaken);
            formulas = formulas.Add(house.CreateReference());
        }

        return formulas.IsEmpty
            ? EventTreeSchema.CreateBoolean("constant", true, sequence.Location)
            : Combine("and", sequence, formulas);
    }
}
