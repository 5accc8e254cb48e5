namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Finds the spare modules. A module is a child of a spare gate (its representative) with everything that is connected
/// to it through gates other than spare gates. It is dormant until an active spare gate uses it.
/// </summary>
internal sealed class SpareModules
{
    private readonly DftElement top;
    private readonly HashSet<DftElement> topModule;
    private readonly Dictionary<DftElement, DftElement> representatives = [];
    private readonly HashSet<DftElement> observed = [];

    public SpareModules(DynamicFaultTree tree, GalileoDiagnostics diagnostics)
    {
        top = tree.Top;
        topModule = FindModule(top);
        foreach (var gate in tree.GetElements(DftElementKind.Spare))
        {
            CheckGate(gate, diagnostics);
        }

        foreach (var child in tree.Elements.Where(element => element.SpareGates.Any() && !topModule.Contains(element)))
        {
            AddModule(child, diagnostics);
        }
    }

    /// <summary>
    /// The representatives of the modules that contain an element. It is active if any of them is. There are none if
    /// it is always active, and only a spare gate can have several.
    /// </summary>
    public DftElement[] GetRepresentatives(DftElement element)
    {
        IEnumerable<DftElement> members = element.Kind == DftElementKind.Spare
            ? element.ParentGates.Where(parent => parent.Kind != DftElementKind.Spare).Append(element)
            : [element];
        return members.Any(topModule.Contains)
            ? []
            : [.. members.Select(representatives.GetValueOrDefault).OfType<DftElement>().Distinct()];
    }

    /// <summary>Whether failures in a module can still matter after its representative has failed.</summary>
    public bool IsObservedFromOutside(DftElement representative) => observed.Contains(representative);

    private static HashSet<DftElement> FindModule(DftElement start) => start.Kind == DftElementKind.Spare
        ? [start]
        : DftElement.Closure([start], element =>
            element.ParentGates.Concat(element.Children).Where(next => next.Kind != DftElementKind.Spare));

    private static bool Reads(DftElement user, DftElement child) =>
        user.Kind != DftElementKind.Dependency || user.Children[0] == child;

    private void CheckGate(DftElement gate, GalileoDiagnostics diagnostics)
    {
        var primary = gate.Children[0];
        if (primary.SpareGates.First(other => other.Children[0] == primary) is var first && first != gate)
        {
            var message = $"'{gate.Name}' and '{first.Name}' both start on '{primary.Name}'";
            diagnostics.Add(gate.Token, GalileoCode.InvalidSpareModule, message, "only spares can be shared");
        }

        foreach (var spare in gate.Children.Skip(1))
        {
            if (topModule.Contains(spare) && spare.GetSubtree().Any(element => element.Failure.Dormancy < 1))
            {
                diagnostics.Add(
                    spare.Token,
                    GalileoCode.NeverDormant,
                    $"the spare '{spare.Name}' is active from the start",
                    "it is also connected to the top event through gates that are not spare gates");
            }
            else if (gate.Keyword is "csp" or "wsp" && spare.Failure is { Lifetime: not null, Dormancy: null })
            {
                diagnostics.Add(
                    spare.Token,
                    GalileoCode.NeverDormant,
                    $"the spare '{spare.Name}' has no 'dorm', so it ages at full speed while it waits",
                    $"'{gate.Keyword}' does not set the speed; add dorm=0 for a cold spare, or dorm=1 for a hot one");
            }
        }
    }

    private void AddModule(DftElement representative, GalileoDiagnostics diagnostics)
    {
        if (representatives.TryGetValue(representative, out var other))
        {
            diagnostics.Add(
                representative.Token,
                GalileoCode.InvalidSpareModule,
                $"the spare modules '{other.Name}' and '{representative.Name}' overlap",
                "two children of spare gates must not share an event; use an fdep for a common cause");
            return;
        }

        var module = FindModule(representative);
        foreach (var member in module)
        {
            representatives[member] = representative;
        }

        var subtree = representative.GetSubtree();
        bool IsUsedOutside(DftElement element) => element != representative
            && (element == top || element.Users.Exists(user => !subtree.Contains(user) && Reads(user, element)));
        if (!module.IsSubsetOf(subtree) || subtree.Any(IsUsedOutside))
        {
            observed.Add(representative);
        }
    }
}
