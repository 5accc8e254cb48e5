using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.FaultTrees;

/// <summary>A well-formed dynamic fault tree (DFT): every name is resolved, and the gates have no cycle.</summary>
/// <param name="Top">The top event.</param>
/// <param name="Elements">All elements, each after its children, and otherwise in the order of the file.</param>
internal sealed record DynamicFaultTree(DftElement Top, DftElement[] Elements)
{
    /// <summary>The elements of one kind, in the order of the file.</summary>
    public IEnumerable<DftElement> GetElements(DftElementKind kind) =>
        Elements.Where(element => element.Kind == kind).OrderBy(element => element.Token.Start);

    /// <exception cref="InvalidModelException">The file has errors.</exception>
    public static DynamicFaultTree Read(GalileoDiagnostics diagnostics)
    {
        var parser = new GalileoParser(diagnostics);
        diagnostics.Bag.ThrowIfErrors();

        var byName = IndexByName(parser.Elements, diagnostics);
        foreach (var element in parser.Elements.TakeWhile(_ => !diagnostics.Bag.HasTooManyErrors))
        {
            ResolveChildren(element, byName, diagnostics);
        }

        var top = ResolveTop(parser.TopName, byName, diagnostics);
        var sorted = Sort(parser.Elements, diagnostics);
        diagnostics.Bag.ThrowIfErrors();
        return new(top!, sorted);
    }

    private static Dictionary<string, DftElement> IndexByName(List<DftElement> elements, GalileoDiagnostics diagnostics)
    {
        var byName = new Dictionary<string, DftElement>();
        foreach (var element in elements.Where(element => !byName.TryAdd(element.Name, element)))
        {
            var line = diagnostics.GetLine(byName[element.Name].Token);
            var message = $"'{element.Name}' is already defined on line {line}";
            diagnostics.Add(element.Token, GalileoCode.ConflictingDefinition, message, "rename or remove one of them");
        }

        return byName;
    }

    private static DftElement? Resolve(
        GalileoToken name, Dictionary<string, DftElement> byName, GalileoDiagnostics diagnostics)
    {
        if (!byName.TryGetValue(name.Text, out var element) && !diagnostics.Bag.HasTooManyErrors)
        {
            var hint = RequestException.FindNearestName(name.Text, byName.Keys) is { } nearest
                ? $"did you mean '{nearest}'?"
                : "define it, and check that a ';' ends each statement";
            diagnostics.Add(name, GalileoCode.UndefinedName, $"'{name.Text}' is not defined", hint);
        }

        return element;
    }

    private static DftElement? ResolveTop(
        GalileoToken? name, Dictionary<string, DftElement> byName, GalileoDiagnostics diagnostics)
    {
        if (name is null)
        {
            var hint = "name it, as in toplevel \"System\";";
            diagnostics.Add(new("", 0, 0), GalileoCode.InvalidTopEvent, "the file has no top event", hint);
            return null;
        }

        var top = Resolve(name, byName, diagnostics);
        if (top is { CanFail: false })
        {
            var message = $"'{top.Name}' cannot be the top event, because '{top.Keyword}' has no output";
            diagnostics.Add(name, GalileoCode.InvalidTopEvent, message, "name a gate or a basic event");
        }

        return top;
    }

    private static void ResolveChildren(
        DftElement parent, Dictionary<string, DftElement> byName, GalileoDiagnostics diagnostics)
    {
        var errorCount = diagnostics.Bag.ErrorCount;
        var seen = new HashSet<DftElement>();
        foreach (var name in parent.ChildNames)
        {
            // A dependency or a restriction is often listed under a gate, only to connect it to the drawing.
            if (Resolve(name, byName, diagnostics) is not { } child || (parent.CanFail && !child.CanFail))
            {
                continue;
            }

            var isNew = seen.Add(child);
            if (FindChildError(parent, child, isNew) is { } message)
            {
                diagnostics.Add(name, GalileoCode.WrongChildren, message, $"correct the children of '{parent.Name}'");
            }

            parent.Children.Add(child);
            child.Users.AddRange(isNew ? [parent] : []);
        }

        var required = parent.CanFail ? parent.Threshold ?? 1 : 2;
        var isComplete = parent.Kind == DftElementKind.BasicEvent || parent.Children.Count >= required;
        if (diagnostics.Bag.ErrorCount == errorCount && (!isComplete || required == 0))
        {
            var message = required == 0
                ? $"'{parent.Name}' would fail with none of its children"
                : $"'{parent.Name}' has {parent.Children.Count} of the {required} or more children that it needs";
            var hint = "only gates and basic events count as children, and the K of a voting gate is 1 or more";
            diagnostics.Add(parent.Token, GalileoCode.WrongChildren, message, hint);
        }
    }

    private static string? FindChildError(DftElement parent, DftElement child, bool isNew) => parent.Kind switch
    {
        _ when !child.CanFail => $"'{child.Name}' is not a gate or a basic event, so it cannot fail",
        DftElementKind.Dependency when parent.Children.Count > 0 && child.Kind != DftElementKind.BasicEvent =>
            $"'{child.Name}' is a gate, but a dependent event must be a basic event",
        DftElementKind.Spare or DftElementKind.Sequence or DftElementKind.Mutex when !isNew =>
            $"'{child.Name}' is listed twice",
        _ => null,
    };

    private static DftElement[] Sort(List<DftElement> elements, GalileoDiagnostics diagnostics)
    {
        foreach (var (index, element) in elements.Index())
        {
            element.Index = index;
        }

        int[][] children = [.. elements.Select(element => element.Children.Select(child => child.Index).ToArray())];
        var heights = new int[elements.Count];
        foreach (var (members, _) in CommunicatingClasses.Find(children, Enumerable.Range(0, elements.Count)))
        {
            var first = elements[members[0]];
            heights[first.Index] = 1 + children[first.Index].Select(child => heights[child]).DefaultIfEmpty().Max();
            if (members.Length > 1 || first.Children.Contains(first))
            {
                var next = first.Children.Find(child => members.Contains(child.Index))!;
                var message = $"'{first.Name}' is below itself, through its child '{next.Name}'";
                diagnostics.Add(first.Token, GalileoCode.CircularDefinition, message, "gates must not form a cycle");
            }
        }

        DftElement[] sorted = [.. elements.OrderBy(element => heights[element.Index])];
        foreach (var (index, element) in sorted.Index())
        {
            element.Index = index;
        }

        return sorted;
    }
}
