namespace ReliabilityDsl.FaultTrees;

/// <summary>Orders definitions so that each follows those it refers to. It keeps its own stack, since chains may be long.</summary>
internal static class Dependencies
{
    private const int Unseen = 0, Done = -1;

    /// <summary>Each cycle is reported whole, unless it runs through a definition of one that was.</summary>
    public static List<OpenPsaDefinition> Order(List<OpenPsaDefinition> definitions, Complaints complaints)
    {
        var (order, path) = (new List<OpenPsaDefinition>(definitions.Count), new List<OpenPsaDefinition>());
        var (depth, next) = (new int[definitions.Count], new int[definitions.Count]);
        var reported = 0;
        void Enter(OpenPsaDefinition definition)
        {
            path.Add(definition);
            depth[definition.Index] = path.Count;
        }

        foreach (var root in definitions)
        {
            if (depth[root.Index] == Unseen)
            {
                Enter(root);
            }

            while (path is [.., var last])
            {
                if (next[last.Index] == last.References.Count)
                {
                    depth[last.Index] = Done;
                    order.Add(last);
                    path.RemoveAt(path.Count - 1);
                    reported = Math.Min(reported, path.Count);
                    continue;
                }

                var reference = last.References[next[last.Index]++];
                var seen = depth[reference.Target!.Index];
                if (seen == Unseen)
                {
                    Enter(reference.Target);
                }
                else if (seen > reported)
                {
                    Report(path[(seen - 1)..], reference, complaints);
                    reported = path.Count;
                }
            }
        }

        return order;
    }

    private static void Report(List<OpenPsaDefinition> cycle, OpenPsaElement closing, Complaints complaints)
    {
        var names = string.Join(" -> ", cycle.Append(cycle[0]).Select(definition => definition.Name));
        var message = $"the {cycle[0].Noun} '{cycle[0].Name}' depends on itself, in a cycle: {names}";
        complaints.Add(closing.Place, Trouble.Circular, message, "define one of them without the others");
    }
}
