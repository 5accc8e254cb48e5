using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Testing;

/// <summary>
/// Lists the keys of the rows that a steady-state query must have, for the measures of the
/// <see cref="EnumerationOracle"/>. It uses none of the engine's rules for keys, so it can detect a missing row.
/// </summary>
internal static class ExpectedRows
{
    public static string GetKey(Result row) =>
        FormatKey(row.Measure, new Subject(row.Component, row.State, row.Versus), row.Level);

    public static IEnumerable<string> List(EnumerationOracle oracle, AnalysisQuery query) =>
        from measure in query.Measures
        from subject in ListSubjects(measure, oracle.System.Components, query)
        from level in ListLevels(measure, oracle, query)
        select FormatKey(measure, subject, level);

    private static string FormatKey(Measure measure, Subject subject, Rational? level) =>
        $"{measure} {subject.Component} {subject.State} {subject.Versus} {level}";

    private static IEnumerable<Rational?> ListLevels(Measure measure, EnumerationOracle oracle, AnalysisQuery query)
    {
        Rational[] demands = oracle.System.IsBinary ? [1] : oracle.Values[1..];
        return measure.Name switch
        {
            "probability" => (query.Levels ?? oracle.Values).Cast<Rational?>(),
            "mean" or "state-probability" or "conditional-mean" or "n-birnbaum" or "p-birnbaum" or "n-birnbaum-effect"
                or "p-birnbaum-effect" or "b2" or "b2-scaled" or "cm" or "joint" => [null],
            _ => (query.Levels ?? demands).Cast<Rational?>(),
        };
    }

    private static IEnumerable<Subject> ListSubjects(Measure measure, Component[] all, AnalysisQuery query)
    {
        static bool HasTimes(Component component) => component.Type is ComponentType.LifeCycle;
        static IEnumerable<Subject> ListStates(Component component) =>
            component.Type.States.Select(state => new Subject(component.Name, state.Name));

        var chosen = query.Components?.Select(index => all[index]).ToArray() ?? all;
        return measure.Name switch
        {
            "failure-frequency" or "mean-up-time" or "mean-down-time" or "barlow-proschan"
                when !all.Any(HasTimes) => [],
            "probability" or "availability" or "unavailability" or "mean" or "failure-frequency" or "mean-up-time"
                or "mean-down-time" => [new Subject()],
            "b1" or "b2" => chosen.Where(HasTimes).SelectMany(ListStates),
            "state-probability" or "conditional-availability" or "conditional-mean" or "b1-scaled" or "b2-scaled" =>
                chosen.SelectMany(ListStates),
            "cm" or "cm-rate" => chosen.SelectMany(ListStatePairs),
            "joint" when query.JointMembers is { } members => ListContrasts(members.Select(index => all[index])),
            "joint" =>
                from first in all.Index()
                from second in all[(first.Index + 1)..]
                where chosen.Contains(first.Item) || chosen.Contains(second)
                from contrast in ListContrasts([first.Item, second])
                select contrast,
            _ => chosen.Select(component => new Subject(component.Name)),
        };
    }

    private static IEnumerable<Subject> ListStatePairs(Component component) =>
        from state in component.Type.States
        from versus in component.Type.States
        where state.Value > versus.Value
        select new Subject(component.Name, state.Name, versus.Name);

    private static IEnumerable<Subject> ListContrasts(IEnumerable<Component> members) =>
        members.Select(ListStatePairs).Aggregate((earlier, next) =>
            from a in earlier
            from b in next
            select new Subject($"{a.Component}&{b.Component}", $"{a.State}&{b.State}", $"{a.Versus}&{b.Versus}"));

    /// <summary>The keys of a row other than its measure and its level.</summary>
    private sealed record Subject(string? Component = null, string? State = null, string? Versus = null);
}
