using ReliabilityDsl.Engine;
using static ReliabilityDsl.FaultTrees.OpenPsaDefinitionKind;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Prints an Open-PSA fault tree as a .rel model with the same components, systems and results.</summary>
internal sealed class OpenPsaImporter
{
    private const string SuccessTreeExplanation =
        "An event's name is 1 while the event has not occurred. So an OR gate reads 'and', an AND gate reads 'or', "
        + "and the unavailability of a system is the probability of its top event.";

    private readonly OpenPsaModel tree;
    private readonly OpenPsaValues values;
    private readonly NamedSubexpressions subexpressions;
    private readonly ScalarTermPrinter terms;
    private readonly GateFormulaPrinter formulas;
    private readonly Dictionary<BasicEventModel, string> printedTypes = [];

    private OpenPsaImporter(OpenPsaDeclarations declarations)
    {
        declarations.RequireProbabilities();
        tree = declarations.Tree;
        values = declarations.Values;
        subexpressions = new NamedSubexpressions(tree.Definitions.Select(definition => definition.Name));
        terms = new ScalarTermPrinter(subexpressions);
        formulas = new GateFormulaPrinter(subexpressions);
        values.Decisions.Structural.ForEach(terms.FixedParameters.Add);
    }

    /// <summary>Returns the .rel text. The selected system is printed first, so that it is the default.</summary>
    /// <exception cref="InvalidModelException">The model is not a fault tree, or a probability is missing.</exception>
    public static string ToRelText(Model model)
    {
        if (model.Declarations is not OpenPsaDeclarations declarations)
        {
            var message = "this file is not a fault tree: it is not XML (Open-PSA), and it is not a Galileo .dft file";
            throw InvalidModelException.FromMessage(message, model.Source?.File);
        }

        return new OpenPsaImporter(declarations).Print(model.Name, ((OpenPsaSource)model.Source!).Files);
    }

    private static string FormatBinding(string keyword, RelExpression name, RelExpression value) =>
        $"{keyword} {name.Text} = {value.Text}";

    private static bool IsUsedHouseEvent(OpenPsaDefinition definition) =>
        definition.Kind == HouseEvent && (definition.IsUsed || definition.IsGenerated);

    private string Print(string defaultSystem, IReadOnlyList<XmlFile> files)
    {
        // Printing a section finds the parameters and subexpressions that it needs, so those two sections come last.
        var components = PrintComponents();
        var tests = PrintTests();
        var systems = PrintGates("system", tree.TopGates.OrderBy(top => top.Name != defaultSystem));
        var gates = PrintGates(
            "let", tree.Definitions.Where(gate => gate.Kind == Gate && (gate.IsUsed || gate.IsGenerated)));
        var parameters = PrintParameters();
        var bindings = new RelWriter();
        subexpressions.Bindings.ForEach(part => bindings.WriteStatement(FormatBinding("let", part.Name, part.Value)));

        var writer = PrintHeader(files);
        Array.ForEach([parameters, systems, gates, bindings, tests, components], writer.WriteSection);
        return writer.ToString();
    }

    private RelWriter PrintHeader(IReadOnlyList<XmlFile> files)
    {
        var writer = new RelWriter();
        tree.Labels.ForEach(writer.WriteComment);
        var fileNames = string.Join(", ", files.Select(file => Path.GetFileName(file.Name)));
        writer.WriteComment($"Imported from {fileNames}. {SuccessTreeExplanation}");
        if (values.EventModels.Values.Any(model => !model.IsStatic))
        {
            writer.WriteComment("Give the mission time with --at.");
        }

        writer.WriteStatement($"time unit {OpenPsaSource.TimeUnit}");
        return writer;
    }

    private RelWriter PrintGates(string keyword, IEnumerable<OpenPsaDefinition> gates)
    {
        var writer = new RelWriter();
        foreach (var gate in gates)
        {
            var statement = FormatBinding(keyword, RelExpression.Name(gate.Name), formulas.Build(gate.Body!));
            writer.WriteStatement(statement, gate.Label);
        }

        return writer;
    }

    // Each parameter is visited after all that use it. It is then known whether it is referenced, and whether it is
    // fixed. A parameter that nothing references is printed as a comment.
    private RelWriter PrintParameters()
    {
        var lines = new List<(int Index, string Statement, string Comment)>();
        var usersFirst = Enumerable.Reverse(tree.TopologicalOrder)
            .SelectMany(holder => tree.Deviates.HeldBy(holder).Prepend(holder))
            .Append(values.FixedMissionTime);
        foreach (var definition in usersFirst.OfType<OpenPsaDefinition>().Where(values.Constants.ContainsKey))
        {
            var name = RelExpression.Name(definition.RelName);
            var deviate = values.Deviates.GetValueOrDefault(definition);
            var value = values.Constants[definition];
            var isFixed = values.Parameters.TryGetValue(definition, out var parameter)
                && terms.FixedParameters.Contains(parameter);
            var comment = $"{definition.Label} {DescribeUnit(definition)} {(isFixed ? "(fixed on import)" : "")}";
            comment += deviate is { IsPrintable: false } ? " (the mean of a histogram)" : "";
            if (terms.ReferencedParameters.Contains(definition) && deviate is { IsPrintable: true } && !isFixed)
            {
                lines.Add((definition.Index, $"param {name.Text} ~ {terms.Print(deviate).Text}", comment));
            }
            else if (terms.ReferencedParameters.Contains(definition) || IsUsedHouseEvent(definition))
            {
                var keyword = isFixed || definition.IsGenerated ? "let" : "param";
                lines.Add((definition.Index, FormatBinding(keyword, name, terms.Print(value)), comment));
            }
            else if (!definition.IsGenerated)
            {
                lines.Add((definition.Index, $"# {name.Text} = {value.DisplayValue}", comment));
            }
        }

        var writer = new RelWriter();
        foreach (var (_, statement, comment) in lines.OrderBy(line => line.Index))
        {
            writer.WriteStatement(statement, comment);
        }

        return writer;
    }

    private string DescribeUnit(OpenPsaDefinition parameter) => values.GetDeclaredUnit(parameter)?.Dimension switch
    {
        null => "",
        OpenPsaUnit.Time => "(hours)",
        _ => "(per hour)",
    };

    private RelWriter PrintTests()
    {
        var writer = new RelWriter();
        if (values.Tests.All.Count > 0)
        {
            writer.WriteComment("A delay of 1e-9 hours keeps the value at exactly the time of a test as in Open-PSA.");
        }

        foreach (var (_, name, period, first) in values.Tests.All)
        {
            writer.WriteStatement($"event {name} every {terms.Print(period).Text} from {terms.Print(first).Text}");
        }

        return writer;
    }

    // Consecutive components of the same type share a statement, unless they have labels.
    private RelWriter PrintComponents()
    {
        var writer = new RelWriter();
        var names = new List<string>();
        foreach (var (index, basicEvent) in tree.BasicEvents.Index())
        {
            var type = GetTypeText(basicEvent);
            var next = tree.BasicEvents.ElementAtOrDefault(index + 1);
            names.Add(RelExpression.Name(basicEvent.Name).Text);
            if (next is null || basicEvent.Label is not null || next.Label is not null || GetTypeText(next) != type)
            {
                writer.WriteStatement($"component {RelExpression.CommaList(names)} {type}", basicEvent.Label);
                names.Clear();
            }
        }

        return writer;
    }

    private string GetTypeText(OpenPsaDefinition basicEvent)
    {
        var model = values.EventModels[basicEvent];
        return printedTypes.GetValueOrDefault(model) ?? (printedTypes[model] = PrintComponentType(model));
    }

    private string PrintComponentType(BasicEventModel model)
    {
        if (model.IsStatic)
        {
            return $": binary(q = {terms.Print(model.States[1].InitialProbability).Text})";
        }

        if (model is { IsLifeCycle: true, StartsInFirstState: true, States.Count: 2 })
        {
            var arguments = model.States.Where(state => state.Exit is not null)
                .Select(state => new RelExpression($"{state.Name} = {PrintSojournTime(state.Exit!)}"));
            return $": {RelExpression.Call("binary", arguments).Text}";
        }

        return $"{{\n  {string.Join("\n  ", PrintBodyLines(model))}\n}}";
    }

    private IEnumerable<string> PrintBodyLines(BasicEventModel model)
    {
        foreach (var state in model.States)
        {
            var sojourn = model.IsLifeCycle && state.Exit is { } exit ? $" for {PrintSojournTime(exit)}" : "";
            yield return $"state {state.Name} = {state.Value}{sojourn}";
        }

        if (!model.StartsInFirstState)
        {
            var starts = model.States.Where(state => !state.InitialProbability.IsAlwaysZero)
                .Select(state => $"{state.Name} probability {terms.Print(state.InitialProbability).Text}");
            yield return $"start {RelExpression.CommaList(starts)}";
        }

        foreach (var state in model.IsLifeCycle ? [] : model.States)
        {
            foreach (var exit in state.Exits)
            {
                yield return $"{state.Name} -> {exit.To} after {PrintSojournTime(exit)}";
            }
        }

        foreach (var jump in model.Jumps)
        {
            var targets = jump.Targets.Select(target => jump.Targets.Length == 1
                ? target.To
                : $"{target.To} probability {terms.Print(target.Probability).Text}");
            yield return $"{jump.From} -> {RelExpression.CommaList(targets)} on {jump.Event.Name}";
        }
    }

    private string PrintSojournTime(BasicEventModel.StateExit exit)
    {
        var arguments = exit.Arguments.Select(argument => exit.Family.HasUnnamedArgument
            ? terms.Print(argument.Value)
            : new RelExpression($"{argument.Name} = {terms.Print(argument.Value).Text}"));
        return RelExpression.Call(exit.Family.Name, arguments).Text;
    }
}
