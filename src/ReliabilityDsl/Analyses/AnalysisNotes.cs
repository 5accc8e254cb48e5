using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>Creates the notes and warnings for results that are correct, but that a reader could misread.</summary>
internal static class AnalysisNotes
{
    /// <param name="model">The model.</param>
    /// <param name="query">The query.</param>
    /// <param name="hasAllValues">Whether the query knows all values of φ, and not only some of them.</param>
    public static List<Diagnostic> ForQuery(Model model, ResolvedQuery query, bool hasAllValues = true)
    {
        var notes = new List<Diagnostic>();
        if (hasAllValues && query.SystemValues is [var only])
        {
            notes.Add(model.Declarations.ConstantSystemWarning(query.System, only));
        }

        if (ForMeans(model) is { } means)
        {
            notes.Add(means);
        }

        if (query.When.IsSteadyState
            && Array.Exists(query.Requested.Measures, measure => !measure.UsesLifetimeFormula(query)))
        {
            notes.AddRange(SteadyStateNotes.List(query));
        }

        if (query.When is { IsSteadyState: false, IsOverPeriods: false }
            && query.RequiredQuantities.HasFlag(RequiredQuantities.FailureFrequencies)
            && Array.Find(query.System.Components, CanDegradeAfterFixedTime) is { } component)
        {
            notes.Add(Diagnostic.Note(
                $"{component} can move to a lower value after a fixed time; a failure frequency does not count "
                + "failures that happen at one exact time"));
        }

        notes.AddRange(query.Requested.Measures
            .Select(measure => ExplainNoDependentRow(query, measure))
            .OfType<string>()
            .Select(message => Diagnostic.Note(message)));
        return notes;
    }

    /// <summary>Says that the uncertain parameters are at their means, or returns null if there are none.</summary>
    public static Diagnostic? ForMeans(Model model) =>
        model.Declarations.Parameters.Count(parameter => parameter.Distribution is not null) is > 0 and var count
            ? Diagnostic.Note(
                $"the results use the {(count == 1 ? "mean" : "means")} of "
                + $"{NumberFormat.Count(count, "uncertain param")}; rel uncertainty shows how sure they are")
            : null;

    /// <summary>Says why a measure has no row for some dependent components, or returns null if it has.</summary>
    public static string? ExplainNoDependentRow(ResolvedQuery query, Measure measure)
    {
        string? FindReason(int component) =>
            query.IsDependent(component) ? measure.NoDependentRowReason(query.TypeOf(component)) : null;

        if (query.System.DependencyGroups.Length == 0
            || Array.FindAll(query.Components, i => FindReason(i) is not null) is not [var first, .. var others])
        {
            return null;
        }

        var more = others.Length == 0 ? "" : $" and {others.Length} more";
        return $"{measure} has no row for the dependent component {query.System.Components[first]}{more}: "
            + FindReason(first);
    }

    /// <summary>
    /// Returns a note if a requested level is above every value of φ. Otherwise a level in the wrong unit would look
    /// like a poor system. The values must come from a decision diagram, and not from a pilot sample.
    /// </summary>
    public static Diagnostic[] ForUnreachableLevels(ResolvedQuery query)
    {
        if (query.Requested.Levels is null
            || Array.FindAll(query.Levels, level => level > query.SystemValues[^1]) is not [var lowest, ..])
        {
            return [];
        }

        var text = NumberFormat.Format(lowest);
        return [Diagnostic.Note($"the system never reaches the level {text}, in any state of its components")];
    }

    public static string DescribeNoExactMethod(ResolvedQuery query) =>
        $"{string.Join<Measure>(", ", query.Requested.Measures)} has no exact method for this model within the limits";

    private static bool CanDegradeAfterFixedTime(Component component) => Array.Exists(
        component.Type.Transitions,
        transition => transition.Time.Family == DistributionFamily.Fixed
            && component.Type.Rank[transition.To] < component.Type.Rank[transition.From]);
}
