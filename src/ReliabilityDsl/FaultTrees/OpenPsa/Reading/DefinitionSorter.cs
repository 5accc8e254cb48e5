using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Sorts definitions topologically by depth-first search. It uses an explicit stack, because a chain of gates can be
/// very long.
/// </summary>
internal static class DefinitionSorter
{
    private const int NotVisited = 0;
    private const int Finished = -1;

    /// <summary>
    /// Returns each definition after those that it refers to. It reports each cycle, unless the cycle overlaps one that
    /// was already reported.
    /// </summary>
    public static List<OpenPsaDefinition> SortTopologically(
        List<OpenPsaDefinition> definitions, DiagnosticBag diagnostics)
    {
        var sorted = new List<OpenPsaDefinition>(definitions.Count);
        var path = new List<OpenPsaDefinition>();

        // The depth of a definition on the path counts from 1.
        var depths = new int[definitions.Count];
        var nextReference = new int[definitions.Count];
        var reportedDepth = 0;
        void Push(OpenPsaDefinition definition)
        {
            path.Add(definition);
            depths[definition.Index] = path.Count;
        }

        foreach (var root in definitions)
        {
            if (depths[root.Index] == NotVisited)
            {
                Push(root);
            }

            while (path is [.., var current])
            {
                if (nextReference[current.Index] == current.References.Count)
                {
                    depths[current.Index] = Finished;
                    sorted.Add(current);
                    path.RemoveAt(path.Count - 1);
                    reportedDepth = Math.Min(reportedDepth, path.Count);
                    continue;
                }

                var reference = current.References[nextReference[current.Index]++];
                var targetDepth = depths[reference.Target!.Index];
                if (targetDepth == NotVisited)
                {
                    Push(reference.Target);
                }
                else if (targetDepth > reportedDepth)
                {
                    ReportCycle(path[(targetDepth - 1)..], reference, diagnostics);
                    reportedDepth = path.Count;
                }
            }
        }

        return sorted;
    }

    private static void ReportCycle(List<OpenPsaDefinition> cycle, OpenPsaElement reference, DiagnosticBag diagnostics)
    {
        var names = string.Join(" -> ", cycle.Append(cycle[0]).Select(definition => definition.Name));
        diagnostics.Add(
            reference.Location,
            OpenPsaCode.CircularDefinition,
            $"the {cycle[0].KindName} '{cycle[0].Name}' depends on itself, in a cycle: {names}",
            "remove one of the references in the cycle");
    }
}
