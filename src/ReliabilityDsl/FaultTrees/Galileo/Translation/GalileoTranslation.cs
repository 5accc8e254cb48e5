namespace ReliabilityDsl.FaultTrees;

/// <summary>A dynamic fault tree as .rel text. The same text is analysed, and printed by <c>rel import</c>.</summary>
internal sealed class GalileoTranslation
{
    private const string Explanation =
        "A name is 1 until its event or gate has failed. So an OR gate reads 'and', an AND gate reads 'or', and the "
        + "unreliability of the system is the probability of its top event. Keep the order of the components, because "
        + "it is the order in which a failure spreads.";

    private readonly Dictionary<string, DftElement> origins;

    /// <exception cref="InvalidModelException">The tree has errors.</exception>
    public GalileoTranslation(DynamicFaultTree tree, GalileoDiagnostics diagnostics)
    {
        var modules = new SpareModules(tree, diagnostics);
        diagnostics.Bag.ThrowIfErrors();

        var definitions = new RelDefinitions(tree);
        var order = new DependencyOrder(tree, modules, diagnostics);
        var structure = new StructureTranslator(tree, order, definitions);
        var restrictions = new RestrictionTranslator(tree, structure, definitions);
        restrictions.CheckStart(diagnostics);
        diagnostics.Bag.ThrowIfErrors();

        new ComponentTranslator(modules, order, structure, restrictions, definitions).DefineAll(tree);
        var used = definitions.FindUsed(structure.Works(tree.Top));
        origins = used.ToDictionary(definition => definition.Name, definition => definition.Origin);
        Text = Print(Path.GetFileName(diagnostics.Source.File), tree.Top, structure.Works(tree.Top), used);
        ReportUnused(tree, diagnostics);
    }

    public string Text { get; }

    /// <summary>The element of the tree that a component comes from.</summary>
    public DftElement GetOrigin(string component) => origins[component];

    private static string Print(string file, DftElement top, RelExpression root, List<RelDefinition> used)
    {
        var writer = new RelWriter();
        writer.WriteComment($"Imported from {file}. {Explanation}");

        // The system takes the place of the top gate's let, unless something else needs that name.
        var isReferenced = used.Exists(definition => RelDefinitions.FindNames(definition.Body).Contains(top.Name));
        var topGate = used.Find(definition => definition.Name == top.Name && !definition.IsComponent && !isReferenced);
        var structure = new RelWriter();
        structure.WriteStatement($"system {RelExpression.Name(top.Name).Text} {topGate?.Body ?? $"= {root.Text}"}");
        var lets = used.Where(definition => !definition.IsComponent && definition != topGate);
        foreach (var let in lets.OrderBy(definition => definition.Origin.Token.Start))
        {
            structure.WriteStatement($"let {RelExpression.Name(let.Name).Text} {let.Body}", let.Comment);
        }

        var components = new RelWriter();
        foreach (var (name, body, _, comment) in used.Where(definition => definition.IsComponent))
        {
            components.WriteStatement($"component {RelExpression.Name(name).Text} {body}", comment);
        }

        writer.WriteSection(structure);
        writer.WriteSection(components);
        return writer.ToString();
    }

    private void ReportUnused(DynamicFaultTree tree, GalileoDiagnostics diagnostics)
    {
        var unused = tree.GetElements(DftElementKind.BasicEvent)
            .Where(basicEvent => basicEvent.Failure.IsPossible && !origins.ContainsKey(basicEvent.Name))
            .ToList();
        if (unused.Count > 0)
        {
            diagnostics.Add(
                unused[0].Token,
                GalileoCode.IrrelevantEvent,
                $"{OpenPsaDiagnostics.FormatSubject(unused[0].Name, unused.Count)} not connected to the top event",
                "such an event is left out of the results; check whether a gate should list it");
        }
    }
}
