using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Notation;

namespace ReliabilityDsl.Asking;

/// <summary>What a reader must know lest right numbers mislead.</summary>
internal static class Caveats
{
    public static List<Diagnostic> Of(Model model, Scope scope, bool hasAllValues = true)
    {
        var caveats = new List<Diagnostic>();
        if (hasAllValues && scope.Values is [var only])
        {
            caveats.Add(model.Declarations.Constant(scope.System, only));
        }

        if (scope.IsLongRun
            && Array.Exists(scope.Question.Measures, measure => !measure.IsLifetime(scope))
            && scope.Used(kind => kind.IsLostForGood) is [var first, .. var others])
        {
            var subject = others.Length == 0 ? $"{first} is" : $"{first} and {others.Length} more are";
            caveats.Add(
                Diagnostic.Note($"{subject} never repaired, so in the long run failed for good; times or mttf tell of the life before"));
        }

        if (!scope.IsLongRun && scope.Needs.HasFlag(Needs.Failures) && Array.Find(scope.System.Components, FallsOnTime) is { } timed)
        {
            caveats.Add(Diagnostic.Note($"{timed} can fall after a fixed time; a frequency leaves out falls at one exact moment"));
        }

        return caveats;
    }

    /// <summary>A level in the wrong unit must not pass for a poor system. It is for the values of a diagram, not a pilot's.</summary>
    public static Diagnostic[] OfLevels(Scope scope) =>
        scope.Question.Levels is not null && Array.FindAll(scope.Levels, level => level > scope.Values[^1]) is [var lowest, ..]
            ? [Diagnostic.Note($"the system never reaches the level {Digits.Of(lowest)}, in any state of its components")]
            : [];

    public static string NoExactMethod(Scope lifetimes) =>
        $"{string.Join<Measure>(", ", lifetimes.Question.Measures)} has no exact method for this model, or none within the limits";

    private static bool FallsOnTime(Component component) => Array.Exists(component.Kind.Transitions, jump =>
        jump.Time.Family == Engine.Family.Fixed && component.Kind.Rank[jump.To] < component.Kind.Rank[jump.From]);
}
