namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Finds the members of a group that are alike: exchanging two of them changes neither the dynamics nor the outputs.
/// Such exchanges generate all permutations of a class. The order of declaration can still favour one member within an
/// instant, which <see cref="Instant"/> detects where it happens.
/// </summary>
internal sealed class SymmetryFinder(GroupModel model, GroupOutputs outputs, Signatures signatures)
{
    // A group with so many different members has too many states anyway.
    private const int MaxFailedTests = 1000;

    private readonly int[] components = model.Group.Components;
    private int failedTests;

    private int[] Readers => field ??=
        Array.FindAll(components, i => model.System.Components[i].Type.Interactions?.Expressions.Any() == true);

    public Lumping Find(bool needsEqualMembers)
    {
        var anonymous = signatures.Rename(model.Group, _ => 0);
        var identity = signatures.Rename(model.Group, component => component);
        var classes = new List<int[]>();
        var members = Enumerable.Range(0, components.Length);
        foreach (var candidates in members.GroupBy(member => anonymous.OfComponent(components[member])))
        {
            var found = new List<List<int>>();
            foreach (var member in candidates)
            {
                if (found.Find(alike => CanExchange(components[alike[0]], components[member], identity)) is { } known)
                {
                    known.Add(member);
                }
                else
                {
                    found.Add([member]);
                }
            }

            classes.AddRange(found.SelectMany(SplitIntoRuns));
        }

        return new Lumping([.. classes], needsEqualMembers);
    }

    private static bool CanEnterQueue(MemberProcess process, IEnumerable<Outcome> outcomes) =>
        outcomes.Any(outcome => outcome.Phase != Outcome.Stay && process.Phases[outcome.Phase].UsesResource);

    // Whether its position among the components can decide what happens in an instant.
    private static bool DependsOnOrder(MemberProcess process) => process.Conditional.Any(own => own.Length > 0)
        || CanEnterQueue(process, process.Initial)
        || CanEnterQueue(process, process.OnEvent.Values.SelectMany(byState => byState).SelectMany(each => each ?? []));

    // Members are alike only if no other member that depends on the order is declared between them.
    private IEnumerable<int[]> SplitIntoRuns(List<int> members)
    {
        var first = 0;
        for (var i = 1; i < members.Count && DependsOnOrder(model.Members[members[0]]); i++)
        {
            if (model.Members[(members[i - 1] + 1)..members[i]].Any(DependsOnOrder))
            {
                yield return [.. members[first..i]];
                first = i;
            }
        }

        yield return [.. members[first..]];
    }

    private bool CanExchange(int one, int other, Signatures.Renaming identity)
    {
        if (failedTests > MaxFailedTests)
        {
            return false;
        }

        int Exchange(int component) => component == one || component == other ? one + other - component : component;
        var exchanged = signatures.Rename(model.Group, Exchange);
        var isSymmetric = exchanged.OfOutputs(outputs) == identity.OfOutputs(outputs)
            && exchanged.OfEvents() == identity.OfEvents()
            && Array.TrueForAll(Readers, i => exchanged.OfComponent(i) == identity.OfComponent(Exchange(i)));
        failedTests += isSymmetric ? 0 : 1;
        return isSymmetric;
    }
}
