using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>What a reader must know lest right numbers mislead.</summary>
internal static class AnalysisNotes
{
    public static List<Diagnostic> ForQuery(Model model, ResolvedQuery scope, bool hasAllValues = true)
    {
        var caveats = new List<Diagnostic>();
        if (hasAllValues && scope.SystemValues is [var only])
        {
            caveats.Add(model.Declarations.ConstantSystemWarning(scope.System, only));
        }

        if (scope.When.IsSteadyState
            && Array.Exists(scope.Requested.Measures, measure => !measure.UsesLifetimeFormula(scope))
            && scope.FindUsedComponents(kind => kind.IsNonRepairable) is [var first, .. var others])
        {
            var subject = others.Length == 0 ? $"{first} is" : $"{first} and {others.Length} more are";
            caveats.Add(
                Diagnostic.Note($"{subject} never repaired, so in the long run failed for good; times or mttf tell of the life before"));
        }

        if (!scope.When.IsSteadyState && scope.RequiredQuantities.HasFlag(RequiredQuantities.FailureFrequencies) && Array.Find(scope.System.Components, FallsOnTime) is { } timed)
        {
            caveats.Add(Diagnostic.Note($"{timed} can fall after a fixed time; a frequency leaves out falls at one exact moment"));
        }

        return caveats;
    }

    /// <summary>A level in the wrong unit must not pass for a poor system. It is for the values of a diagram, not a pilot's.</summary>
    public static Diagnostic[] ForUnreachableLevels(ResolvedQuery scope) =>
        scope.Requested.Levels is not null && Array.FindAll(scope.Levels, level => level > scope.SystemValues[^1]) is [var lowest, ..]
            ? [Diagnostic.Note($"the system never reaches the level {NumberFormat.Format(lowest)}, in any state of its components")]
            : [];

    public static string DescribeNoExactMethod(ResolvedQuery lifetimes) =>
        $"{string.Join<Measure>(", ", lifetimes.Requested.Measures)} has no exact method for this model, or none within the limits";

    private static bool FallsOnTime(Component component) => Array.Exists(component.Type.Transitions, jump =>
        jump.Time.Family == Engine.DistributionFamily.Fixed && component.Type.Rank[jump.To] < component.Type.Rank[jump.From]);
}
