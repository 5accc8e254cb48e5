using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Analyses;

/// <summary>Creates the notes and warnings for components whose steady state a reader could misread.</summary>
internal static class SteadyStateNotes
{
    public static IEnumerable<Diagnostic> List(ResolvedQuery query)
    {
        // Periods are rational, so any two have a common multiple, and their cycles never drift apart.
        // With a schedule, they start at time 0 and keep their phases.
        if (!query.System.Shared.IsScheduled
            && FindUsed(query, LimitingBehaviour.IsPeriodic) is [var first, var second, .. var others])
        {
            var names = others.Length == 0 ? $"{first} and {second}" : $"{first}, {second} and {others.Length} more";
            yield return Diagnostic.Warning(
                $"{names} have cycles of fixed times only, so they stay in step; the steady state takes their phases "
                + "as random and independent, and can differ greatly from a system in which they start together; "
                + "use --at for that system");
        }

        if (FindUsed(query, type => type.IsNonRepairable && LimitingBehaviour.EndsFailed(type)) is [_, ..] failed)
        {
            yield return Diagnostic.Note(
                $"{DescribeSubject(failed)} never repaired, and so failed in the steady state; for the time before "
                + "that, use --at or mttf");
        }

        if (Array.Find(query.System.Shared.Calendars, each => each is { Period: null, Ends: [_, ..] }) is { } calendar)
        {
            yield return Diagnostic.Note(
                $"the calendar {calendar.Name} keeps its last value for ever, and the steady state shows only that; "
                + "for the time before that, use --over or --at");
        }

        if (FindUsed(query, MayEndWorking) is [_, ..] settled)
        {
            yield return Diagnostic.Note(
                $"{DescribeSubject(settled)} in a final state after a long time, and the steady state shows only "
                + "that; for the time before that, use --at or mttf");
        }
    }

    private static bool MayEndWorking(ComponentType type) =>
        type.IsNonRepairable && type.Values.Length > 1 && !LimitingBehaviour.EndsFailed(type);

    private static string DescribeSubject(Component[] components) =>
        components.Length == 1 ? $"{components[0]} is" : $"{components[0]} and {components.Length - 1} more are";

    // The elements of an array share one type and follow each other, so the last result is kept.
    private static Component[] FindUsed(ResolvedQuery query, Predicate<ComponentType> test)
    {
        ComponentType? lastType = null;
        var lastResult = false;
        return query.FindUsedComponents(type =>
        {
            lastResult = type == lastType ? lastResult : test(type);
            lastType = type;
            return lastResult;
        });
    }
}
