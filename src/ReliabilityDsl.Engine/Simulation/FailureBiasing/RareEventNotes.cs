using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>Says which results come from failure biasing, and why it was not used for other rare ones.</summary>
internal static class RareEventNotes
{
    private const int MaxListedLevels = 6;

    /// <param name="query">The query.</param>
    /// <param name="targets">Its rare targets.</param>
    /// <param name="biased">The outcomes of the targets that have no obstacle.</param>
    /// <param name="results">All results.</param>
    public static IEnumerable<string> Create(
        ResolvedQuery query, RareTarget[] targets, List<ExperimentOutcome> biased, IEnumerable<Result> results)
    {
        Result[] rows = [.. biased.SelectMany(outcome => outcome.Results)];
        if (rows.Length > 0)
        {
            var measures = string.Join(", ", rows.Select(row => row.Measure).Distinct());
            var levels = Describe(query, targets.Where(target => target.Obstacle is null));
            yield return $"failures{levels} are rare, so importance sampling (failure biasing) gives "
                + $"{measures}, from {biased.Sum(outcome => outcome.Totals.Replications)} runs";
        }

        var bounds = results.Where(row => row.IsBound).Select(row => (row.Measure, row.Level));
        bool HasBound(RareTarget target) => RareTotalsLayout.ListMeasures(query, target.Quantity)
            .Any(measure => bounds.Contains((measure, query.Levels[target.Level])));
        var blocked = targets.Where(target => target.Obstacle is not null && HasBound(target));
        foreach (var group in blocked.GroupBy(target => target.Obstacle))
        {
            yield return $"failures{Describe(query, group)} are too rare for plain runs, and failure biasing is not "
                + $"used because {group.Key}";
        }
    }

    private static string Describe(ResolvedQuery query, IEnumerable<RareTarget> targets)
    {
        Rational[] levels = [.. targets.Select(target => query.Levels[target.Level]).Distinct().Order()];
        return levels switch
        {
            _ when query.Levels.Length == 1 => "",
            [var only] => $" at level {only}",
            { Length: <= MaxListedLevels } => $" at the levels {string.Join(", ", levels)}",
            _ => $" at {levels.Length} levels from {levels[0]} to {levels[^1]}",
        };
    }
}
