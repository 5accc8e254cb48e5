using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Chooses the measures for a query that names none. They are those that an engineer usually wants first for this kind
/// of model, as far as they are cheap to compute. The limits were chosen by experience.
/// </summary>
internal static class DefaultMeasures
{
    /// <summary>For a larger diagram, the measures that need a pass over pairs of its nodes are left out.</summary>
    private const long MaxEdgesForPairPass = 200_000;

    private const int MaxSteadyStateLevels = 200;
    private const int MaxTimeDependentLevels = 8;

    /// <summary>With this many values φ is almost continuous, so round levels are the most useful.</summary>
    private const int MinLevelsForRounding = 10_000;

    /// <summary>A round step gives at least half as many, so the table still shows only the informative ones.</summary>
    private const int MaxRoundLevels = 250;

    /// <summary>Returns the query itself if it names measures, and otherwise a query for the default ones.</summary>
    /// <param name="query">The query.</param>
    /// <param name="edgeCount">The size of the decision diagram, or 0 if none is used.</param>
    /// <param name="notes">Receives a note if levels are left out.</param>
    public static ResolvedQuery ApplyTo(ResolvedQuery query, long edgeCount, List<Diagnostic> notes)
    {
        if (query.Requested.Measures.Length > 0)
        {
            return query;
        }

        var measures = Choose(query, allowsPairPass: edgeCount <= MaxEdgesForPairPass);
        var requested = query.Requested with
        {
            Measures = Array.FindAll(measures, measure => measure.NotApplicableReason(query) is null),
        };
        if (requested.Levels is null)
        {
            requested = requested with { Levels = SelectLevels(query, isExact: edgeCount > 0, notes) };
        }

        return new ResolvedQuery(query.System, requested, query.SystemValues);
    }

    /// <summary>Returns I_B1 and I_B2, unless the model has no sojourn times to differentiate by.</summary>
    public static Measure[] ForClosedForms(ResolvedQuery query)
    {
        if (query.Levels.Length == 0)
        {
            return [Measure.Mean];
        }

        return Array.Exists(query.Components, component => query.TypeOf(component).Transitions.Length > 0)
            ? [Measure.B1, Measure.B2]
            : [Measure.Availability, Measure.Birnbaum];
    }

    // Returns null for all levels. Those of a simulation are never rounded, as they are part of the format of shards.
    private static Rational[]? SelectLevels(ResolvedQuery query, bool isExact, List<Diagnostic> notes)
    {
        var hasCurves = query.IsNonRepairable || !query.When.IsSteadyState;
        var maxLevels = hasCurves ? MaxTimeDependentLevels : MaxSteadyStateLevels;
        if (query.Levels.Length <= maxLevels)
        {
            return null;
        }

        var areRound = isExact && query.Levels.Length >= MinLevelsForRounding;
        var levels = areRound
            ? Subsampling.RoundNumbers(query.SystemValues[0], query.Levels[^1], hasCurves ? maxLevels : MaxRoundLevels)
            : [.. Subsampling.EvenlySpaced(query.Levels, maxLevels)];
        var selection =
            areRound ? $"the multiples of {NumberFormat.Format(levels[1] - levels[0])}" : $"{maxLevels} of them";
        notes.Add(Diagnostic.Note(
            $"the system has {query.Levels.Length} levels, and only {selection} are analysed; "
            + "name the levels or the measures to get others"));
        return levels;
    }

    private static Measure[] Choose(ResolvedQuery query, bool allowsPairPass)
    {
        if (query.Levels.Length == 0 || query.System.Components.Length == 0)
        {
            return [Measure.Mean];
        }

        // If φ is either 0 or 1, its mean only repeats the availability.
        Measure[] mean = query.SystemValues is [{ IsZero: true }, var high] && high == 1 ? [] : [Measure.Mean];
        if (query.When.IsOverPeriods)
        {
            return ChooseForPeriods(query, mean, allowsPairPass);
        }

        if (query.System.DependencyGroups.Length > 0)
        {
            return [.. ChooseForDependentComponents(query, mean).Where(measure => query.ListKeys(measure).Count > 0)];
        }

        if (!query.When.IsSteadyState)
        {
            var showsReliability = query.IsNonRepairable && allowsPairPass && !query.System.IsBinary;
            Measure[] system = showsReliability ? [Measure.Reliability, Measure.Unreliability] : [Measure.Availability];
            return [.. mean, .. system, Measure.Unavailability, ChooseTimeDependentImportance(query, allowsPairPass)];
        }

        if (query.IsNonRepairable)
        {
            return [Measure.Mttf, Measure.BarlowProschan, Measure.Natvig];
        }

        return
        [
            .. mean, Measure.Availability, Measure.Unavailability,
            .. allowsPairPass ? ChooseFailureMeasures(query) : [],
            .. ChooseSteadyStateImportance(query, allowsPairPass),
        ];
    }

    // With several periods, each measure has a column for each level.
    private static Measure[] ChooseForPeriods(ResolvedQuery query, Measure[] mean, bool allowsPairPass)
    {
        if (query.When.Count > 1 && query.Levels.Length > 1)
        {
            return [.. mean, Measure.Unavailability];
        }

        Measure[] failures = allowsPairPass ? [Measure.Failures] : [];
        Measure[] shortfall = mean.Length > 0 ? [Measure.TotalShortfall] : [];
        return [.. mean, Measure.Unavailability, Measure.DownTime, .. failures, .. shortfall];
    }

    // Each of these needs at most one more solution of a group. An intervention would need one for each component.
    private static Measure[] ChooseForDependentComponents(ResolvedQuery query, Measure[] mean)
    {
        if (!query.When.IsSteadyState)
        {
            return [.. mean, Measure.Availability, Measure.Unavailability];
        }

        if (query.IsNonRepairable)
        {
            return [Measure.Mttf];
        }

        return
        [
            .. mean, Measure.Availability, Measure.Unavailability, .. ChooseFailureMeasures(query),
            mean.Length == 0 ? Measure.B1 : Measure.B2, Measure.Utilisation, Measure.QueueLength,
        ];
    }

    private static Measure[] ChooseFailureMeasures(ResolvedQuery query)
    {
        var hasSubcomponents = Array.Exists(
            query.System.Components,
            component => Array.Exists(component.Type.States, state => state.WorkingSubcomponents.Length > 0));
        if (hasSubcomponents)
        {
            return [Measure.FailureFrequency, Measure.MeanDownTime, Measure.HellmichBerg];
        }

        return query.Levels.Length == 1 ? [Measure.FailureFrequency, Measure.MeanDownTime] : [];
    }

    private static Measure ChooseTimeDependentImportance(ResolvedQuery query, bool allowsPairPass)
    {
        if (query.System.Components.Length == 1)
        {
            return Measure.StateProbability;
        }

        var isBinary = HasOneLevelAndTwoStates(query) || query.System.IsBinary;
        return isBinary || !allowsPairPass ? Measure.Birnbaum : Measure.NBirnbaum;
    }

    private static Measure[] ChooseSteadyStateImportance(ResolvedQuery query, bool allowsPairPass)
    {
        if (query.System.Components.Length == 1)
        {
            return [Measure.StateProbability];
        }

        if (HasOneLevelAndTwoStates(query))
        {
            return [Measure.Birnbaum, Measure.Criticality, Measure.Raw, Measure.Rrw];
        }

        var hasStatic = Array.Exists(query.System.Components, component => component.Type is ComponentType.Static);
        var byState = hasStatic ? Measure.B2Scaled : Measure.B2;
        return allowsPairPass ? [Measure.NBirnbaum, byState] : [byState];
    }

    private static bool HasOneLevelAndTwoStates(ResolvedQuery query) => query.Levels.Length == 1
        && Array.TrueForAll(query.System.Components, component => component.Type.States.Length <= 2);
}
