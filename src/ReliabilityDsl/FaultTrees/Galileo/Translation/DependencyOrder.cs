namespace ReliabilityDsl.FaultTrees;

/// <summary>One dependent event of an FDEP or a PDEP, with its trigger.</summary>
internal sealed record DependentFailure(DftElement Dependency, DftElement Event)
{
    public DftElement Trigger => Dependency.Children[0];
}

/// <summary>
/// Finds where the order of failures matters. A dependent event fails one step after its trigger. If nothing can
/// observe that step, the dependency is equal to an OR gate, and it does not link the processes of the two.
/// </summary>
internal sealed class DependencyOrder
{
    private readonly SpareModules modules;
    private readonly ILookup<DftElement, DependentFailure> byEvent;
    private readonly ILookup<DftElement, DependentFailure> byTrigger;
    private readonly HashSet<DftElement> ordered;
    private readonly HashSet<DftElement> conflicting = [];

    public DependencyOrder(DynamicFaultTree tree, SpareModules modules, GalileoDiagnostics diagnostics)
    {
        this.modules = modules;
        Failures =
        [
            .. from dependency in tree.GetElements(DftElementKind.Dependency)
               where !dependency.Probability.IsZero
               from dependent in dependency.Children.Skip(1).Distinct()
               select new DependentFailure(dependency, dependent),
        ];
        byEvent = Failures.ToLookup(failure => failure.Event);
        byTrigger = Failures.ToLookup(failure => failure.Trigger);
        ordered = DftElement.Closure(tree.Elements.Where(ObservesOrder), GetCauses);
        if (Array.Exists(Failures, failure => IsOrdered(failure.Event)))
        {
            FindConflicts(tree, diagnostics);
        }
    }

    /// <summary>All dependent failures, in the order of the file.</summary>
    public DependentFailure[] Failures { get; }

    public IEnumerable<DependentFailure> GetFailures(DftElement dependent) => byEvent[dependent];

    /// <summary>The elements whose failure can make this one fail: its children, or its triggers.</summary>
    public IEnumerable<DftElement> GetCauses(DftElement element) =>
        element.Children.Concat(byEvent[element].Select(failure => failure.Trigger));

    /// <summary>Whether the step in which the element fails can matter.</summary>
    public bool IsOrdered(DftElement element) => ordered.Contains(element);

    /// <summary>Whether its order among the dependent events that wait to fail can change the result.</summary>
    public bool IsInConflict(DftElement dependent) => conflicting.Contains(dependent);

    private bool ObservesOrder(DftElement element) => element.HasMemory
        || element.IsRestriction
        || (element.Kind == DftElementKind.Spare && element.Children.Exists(modules.IsObservedFromOutside));

    // Several dependent events wait at once only after a step that triggers two or more. That is time 0, or the
    // failure of one basic event.
    private void FindConflicts(DynamicFaultTree tree, GalileoDiagnostics diagnostics)
    {
        DftElement[] events = [.. tree.GetElements(DftElementKind.BasicEvent).Where(IsOrdered)];
        var steps = events.Select(basicEvent => new[] { basicEvent })
            .Append(Array.FindAll(events, basicEvent => !basicEvent.Failure.InitialProbability.IsZero));
        var examined = new HashSet<string>();
        foreach (var step in steps)
        {
            DependentFailure[] triggered =
            [
                .. DftElement.Closure(step, element => element.ParentGates)
                    .SelectMany(trigger => byTrigger[trigger])
                    .Where(failure => IsOrdered(failure.Event))
                    .OrderBy(failure => failure.Dependency.Token.Start)
                    .DistinctBy(failure => failure.Event),
            ];
            if (triggered.Length > 1 && examined.Add(string.Join(' ', triggered.Select(each => each.Event.Index))))
            {
                CheckOrder(triggered, diagnostics);
            }
        }
    }

    private HashSet<DftElement> FindEffects(IEnumerable<DftElement> events) => DftElement.Closure(
        events, element => element.ParentGates.Concat(byTrigger[element].Select(failure => failure.Event)));

    private void CheckOrder(DependentFailure[] triggered, GalileoDiagnostics diagnostics)
    {
        var earlier = new Dictionary<DftElement, List<(DftElement Input, DftElement Event)>>();
        foreach (var failure in triggered)
        {
            var inputs = FindEffects([failure.Event]).SelectMany(FindObservers).ToList();
            foreach (var (observer, input) in inputs)
            {
                if (earlier.GetValueOrDefault(observer)?.Find(other => other.Input != input).Event is { } rival)
                {
                    conflicting.UnionWith(FindEffects(triggered.Select(each => each.Event)));
                    diagnostics.Add(
                        failure.Dependency.Token,
                        GalileoCode.DependencyOrder,
                        $"the order in which '{rival.Name}' and '{failure.Event.Name}' fail can change the result "
                        + $"at '{observer.Name}'",
                        "dependent events fail one at a time, in the order in which the file lists them");
                    return;
                }
            }

            foreach (var (observer, input) in inputs)
            {
                earlier.TryAdd(observer, []);
                earlier[observer].Add((input, failure.Event));
            }
        }
    }

    // An observer sees the order of its inputs. The inputs of a shared spare are the gates that compete for it.
    private IEnumerable<(DftElement Observer, DftElement Input)> FindObservers(DftElement element)
    {
        var users = element.Users.Where(user => user.Kind == DftElementKind.Spare
            ? user.Children.Exists(modules.IsObservedFromOutside)
            : ObservesOrder(user));
        var spares = element.Kind == DftElementKind.Spare
            ? element.Children.Where(child => child.SpareGates.Skip(1).Any())
            : [];
        return users.Concat(spares).Select(observer => (observer, element));
    }
}
