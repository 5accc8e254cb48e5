using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>Labels each transition of a group with the subcomponents whose failure it counts as.</summary>
internal sealed class UnitChanges(GroupModel model, Lumping lumping, bool countsCommonCauses)
{
    private readonly Subcomponent[][] units =
        [.. model.Members.Select((_, i) => Subcomponent.ListFor(model.ComponentOf(i), i, commonCause: true).ToArray())];

    private readonly SequenceIndex labels = new();

    /// <summary>The failed subcomponents of a label: the first member of the class, and the index within it.</summary>
    public IEnumerable<(int Member, int Unit)> FailuresOf(int label) =>
        labels[label].Chunk(2).Select(pair => (pair[0], pair[1]));

    public int Label(int[] before, int[] after)
    {
        var failures = new List<int>();
        var changes = 0;
        for (var member = 0; member < units.Length; member++)
        {
            for (var unit = 0; before[member] != after[member] && unit < units[member].Length; unit++)
            {
                var worksIn = units[member][unit].WorksIn;
                changes += worksIn[before[member]] == worksIn[after[member]] ? 0 : 1;
                if (worksIn[before[member]] && !worksIn[after[member]])
                {
                    failures.AddRange([lumping.ClassOf[member][0], unit]);
                }
            }
        }

        return labels.GetOrAdd(changes == 1 || countsCommonCauses ? [.. failures] : []);
    }
}
