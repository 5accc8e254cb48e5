using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Writes a fault tree as a .rel model with the same components, systems and results.</summary>
internal sealed class OpenPsaImporter
{
    private const string Reading = "An event's name is 1 while the event has not occurred. So an OR gate reads 'and', an AND gate "
        + "reads 'or', and the unavailability of a system is the probability of its top event.";

    private readonly OpenPsaModel tree;
    private readonly OpenPsaValues values;
    private readonly NamedParts parts;
    private readonly TermPrinter terms;

    private OpenPsaImporter(OpenPsaDeclarations declared)
    {
        declared.RequireProbabilities();
        (tree, values, parts) = (declared.Tree, declared.Values, new NamedParts(declared.Tree));
        terms = new TermPrinter(parts);
        values.Choices.Deciding.ForEach(terms.Fixed.Add);
    }

    /// <summary>The model's own system comes first, so that it stays the default.</summary>
    /// <exception cref="InvalidModelException">The model is no fault tree, or lacks a probability.</exception>
    public static string ToRelText(Model model) => model.Declarations is OpenPsaDeclarations declared
        ? new OpenPsaImporter(declared).Write(model.Name, ((OpenPsaSource)model.Source!).Files)
        : throw InvalidModelException.FromDiagnostics(
            new Diagnostic(Severity.Error, "this is no Open-PSA fault tree: it is not XML", model.Source?.File));

    private string Write(string system, IReadOnlyList<XmlFile> files)
    {
        var (page, systems, gates, named) = (new RelText(), new RelText(), new RelText(), new RelText());
        var (formulas, components) = (new FormulaPrinter(parts), Components());
        foreach (var top in tree.TopGates.OrderBy(top => top.Name != system))
        {
            systems.Statement(Binding("system", Phrase.Name(top.Name), formulas.Read(top.Body!)), top.Label);
        }

        foreach (var gate in tree.Definitions.Where(gate => gate.Kind == OpenPsaDefinitionKind.Gate && (gate.IsUsed || gate.IsDerived)))
        {
            gates.Statement(Binding("let", Phrase.Name(gate.Name), formulas.Read(gate.Body!)), gate.Label);
        }

        var parameters = Parameters();
        parts.Named.ForEach(part => named.Statement(Binding("let", part.Name, part.Value)));
        tree.Labels.ForEach(page.Comment);
        page.Comment($"Imported from {string.Join(", ", files.Select(file => Path.GetFileName(file.Name)))}. {Reading}");
        if (values.Behaviours.Values.Any(behaviour => !behaviour.IsStatic))
        {
            page.Comment("Give the mission time with --at.");
        }

        page.Statement($"time unit {OpenPsaSource.TimeUnit}");
        Array.ForEach([parameters, systems, gates, named, components], page.Add);
        return page.ToString();
    }

    private static string Binding(string keyword, Phrase name, Phrase value) => $"{keyword} {name.Text} = {value.Text}";

    // Users come first, so that it is known of each parameter whether the text names it, and whether it went into a number.
    private RelText Parameters()
    {
        var (section, lines) = (new RelText(), new List<(int Index, string Statement, string? Label)>());
        var usersFirst = Enumerable.Reverse(tree.TopologicalOrder).Append(values.FixedTime).OfType<OpenPsaDefinition>();
        foreach (var definition in usersFirst.Where(values.Constants.ContainsKey))
        {
            var (name, value) = (Phrase.Name(definition.Name), values.Constants[definition]);
            var isFixed = values.Parameters.TryGetValue(definition, out var parameter) && terms.Fixed.Contains(parameter);
            string?[] remarks =
            [
                definition.Label,
                values.UnitOf(definition) is { } unit ? unit.Dimension == TimeScale.Time ? "(hours)" : "(per hour)" : null,
                isFixed ? "(fixed on import)" : null,
            ];
            if (terms.Mentioned.Contains(definition) || definition is { Kind: OpenPsaDefinitionKind.HouseEvent, IsUsed: true })
            {
                var keyword = isFixed || definition.IsDerived ? "let" : "param";
                lines.Add((definition.Index, Binding(keyword, name, terms.Print(value)), string.Join(' ', remarks)));
            }
            else if (!definition.IsDerived)
            {
                lines.Add((definition.Index, $"# {name.Text} = {value.Shown}", string.Join(' ', remarks)));
            }
        }

        foreach (var (_, statement, label) in lines.OrderBy(line => line.Index))
        {
            section.Statement(statement, label);
        }

        return section;
    }

    // Neighbours of one kind share a line, unless they have labels.
    private RelText Components()
    {
        var (section, names, kinds) = (new RelText(), new List<string>(), new Dictionary<Behaviour, string>());
        string KindOf(OpenPsaDefinition basic) =>
            kinds.GetValueOrDefault(values.Behaviours[basic]) ?? (kinds[values.Behaviours[basic]] = Kind(values.Behaviours[basic]));

        foreach (var (index, basic) in tree.BasicEvents.Index())
        {
            var (kind, next) = (KindOf(basic), tree.BasicEvents.ElementAtOrDefault(index + 1));
            names.Add(Phrase.Name(basic.Name).Text);
            if (next is null || basic.Label is not null || next.Label is not null || KindOf(next) != kind)
            {
                section.Statement($"component {string.Join($",{Phrase.Gap}", names)} {kind}", basic.Label);
                names.Clear();
            }
        }

        return section;
    }

    private string Kind(Behaviour behaviour)
    {
        var stages = behaviour.Stages;
        if (behaviour.IsStatic)
        {
            return $": binary(q = {terms.Print(stages[1].Start).Text})";
        }

        var moving = stages.FindAll(stage => stage.Exit is not null);
        if (behaviour is { IsCycle: true, StartsFirst: true, Stages.Count: 2 })
        {
            return $": {Phrase.Call("binary", moving.Select(stage => new Phrase($"{stage.Name} = {Time(stage.Exit!)}"))).Text}";
        }

        var starts = stages.Where(stage => !stage.Start.IsNil && !behaviour.StartsFirst)
            .Select(stage => $"{stage.Name} probability {terms.Print(stage.Start).Text}");
        string[] lines =
        [
            .. stages.Select(
                stage => $"state {stage.Name} = {stage.Value}{(behaviour.IsCycle && stage.Exit is { } exit ? $" for {Time(exit)}" : "")}"),
            .. behaviour.StartsFirst ? [] : new[] { $"start {string.Join($",{Phrase.Gap}", starts)}" },
            .. moving.Where(_ => !behaviour.IsCycle).Select(stage => $"{stage.Name} -> {stage.Exit!.To} after {Time(stage.Exit)}"),
        ];
        return $"{{\n  {string.Join("\n  ", lines)}\n}}";
    }

    private string Time(Behaviour.Exit exit) => Phrase.Call(
        exit.Family.Name,
        exit.Arguments.Select(argument =>
            exit.Family.HasUnnamedArgument
                ? terms.Print(argument.Value)
                : new Phrase($"{argument.Name} = {terms.Print(argument.Value).Text}"))).Text;
}
