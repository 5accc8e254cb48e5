using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Simulation.Dependence;

/// <summary>Adds the system failures of a path to the totals of their causes and of their subcomponents.</summary>
internal sealed class FailureRecorder
{
    private readonly DependentTotalsLayout layout;
    private readonly ObservedPath path;
    private readonly double[] thresholds;
    private readonly int causesOffset, subcomponentsOffset;

    // By component of the kernel, if subcomponents are recorded.
    private readonly (int Index, Subcomponent Item)[][] subcomponents = [];

    // By group: the number of its subcomponents that change in the current instant.
    private readonly Dictionary<int, int> changeCounts = [];

    public FailureRecorder(DependentTotalsLayout layout, ObservedPath path)
    {
        this.layout = layout;
        this.path = path;
        thresholds = new LevelThresholds(layout.Graph, layout.Query.ProbabilityLevels).Thresholds[^layout.LevelCount..];
        causesOffset = layout.Find(TotalsPart.Failures);
        subcomponentsOffset = layout.Find(TotalsPart.SubcomponentFailures);
        if (subcomponentsOffset >= 0)
        {
            var byComponent = layout.Query.Subcomponents.Index().ToLookup(entry => entry.Item.Component);
            subcomponents = Array.ConvertAll(layout.Model.Components, each => byComponent[each.SystemIndex].ToArray());
        }
    }

    public bool IsNeeded => causesOffset >= 0 || subcomponentsOffset >= 0;

    /// <summary>Records the failures in the last instant or the last trial of the path.</summary>
    /// <param name="totals">The totals of a time point or a period.</param>
    /// <param name="before">The value of φ before it.</param>
    /// <param name="after">The value of φ after it.</param>
    /// <param name="weight">What one failure adds.</param>
    /// <param name="trialCause">For a trial, its cause.</param>
    public void Record(Span<double> totals, double before, double after, double weight, int? trialCause = null)
    {
        if (after >= before || !IsNeeded)
        {
            return;
        }

        var levels = layout.LevelsBetween(after, before);
        for (var level = levels.Start.Value; level < levels.End.Value && causesOffset >= 0; level++)
        {
            var causes = trialCause is { } only ? [only] : path.FindCauses(thresholds[level]);
            totals[causesOffset + layout.Query.CauseCount * layout.LevelCount + level] += weight;
            foreach (var cause in causes)
            {
                totals[causesOffset + cause * layout.LevelCount + level] += weight / causes.Count;
            }
        }

        if (subcomponentsOffset >= 0)
        {
            RecordSubcomponents(totals[subcomponentsOffset..], levels, weight);
        }
    }

    private void RecordSubcomponents(Span<double> totals, Range levels, double weight)
    {
        changeCounts.Clear();
        foreach (var (component, from, to) in path.Changes)
        {
            var group = path.Kernel.GroupOf(component);
            changeCounts[group] = changeCounts.GetValueOrDefault(group)
                + subcomponents[component].Count(entry => entry.Item.WorksIn[from] != entry.Item.WorksIn[to]);
        }

        foreach (var (component, from, to) in path.Changes)
        {
            var counts = layout.Query.Requested.CommonCause || changeCounts[path.Kernel.GroupOf(component)] == 1;
            foreach (var (index, subcomponent) in subcomponents[component])
            {
                var amount = counts && subcomponent.WorksIn[from] && !subcomponent.WorksIn[to] ? weight : 0;
                for (var level = levels.Start.Value; level < levels.End.Value; level++)
                {
                    totals[index * layout.LevelCount + level] += amount;
                    totals[layout.Query.Subcomponents.Length * layout.LevelCount + level] += amount;
                }
            }
        }
    }
}
