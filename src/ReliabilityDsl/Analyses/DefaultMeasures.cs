using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// The short choice of measures for one who names none: what an engineer asks first of such a model, and what stays cheap.
/// </summary>
internal static class DefaultMeasures
{
    /// <summary>Past this many edges of a diagram, the measures that walk pairs of its nodes are left to be asked for.</summary>
    private const long MostEdgesForPairs = 200_000;

    private const int MostLevels = 200, MostLevelsOfALifetime = 8;

    /// <summary>The scope itself if it names measures, and otherwise one that names the usual ones.</summary>
    /// <param name="scope">What was asked.</param>
    /// <param name="edges">The size of the diagram, or 0 if none is used.</param>
    /// <param name="notes">Told what was left out.</param>
    public static ResolvedQuery ApplyTo(ResolvedQuery scope, long edges, List<Diagnostic> notes)
    {
        if (scope.Requested.Measures.Length > 0)
        {
            return scope;
        }

        var question = scope.Requested with { Measures = [.. Choose(scope, edges).Where(measure => measure.NotApplicableReason(scope) is null)] };
        var most = scope.IsNonRepairable || !scope.When.IsSteadyState ? MostLevelsOfALifetime : MostLevels;
        if (question.Levels is null && scope.Levels.Length > most)
        {
            notes.Add(Diagnostic.Note(
                $"the system has {scope.Levels.Length} levels, of which {most} are taken; name levels or measures for others"));
            question = question with { Levels = [.. Formatting.Subsampling.EvenlySpaced(scope.Levels, most)] };
        }

        return new ResolvedQuery(scope.System, question, scope.SystemValues);
    }

    private static Measure[] Choose(ResolvedQuery scope, long edges)
    {
        var components = scope.System.Components;
        if (scope.Levels.Length == 0 || components.Length == 0)
        {
            return [Measure.Mean];
        }

        var isTwoValued = scope.SystemValues.Length == 2;
        Measure[] mean = isTwoValued && scope.SystemValues[0].IsZero && scope.SystemValues[1] == 1 ? [] : [Measure.Mean];
        var isBinary = scope.Levels.Length == 1 && Array.TrueForAll(components, component => component.Type.States.Length <= 2);
        var walksPairs = edges <= MostEdgesForPairs;
        if (!scope.When.IsSteadyState)
        {
            Measure[] importance = components.Length == 1 ? [Measure.StateProbability]
                : isBinary || scope.System.IsBinary || !walksPairs ? [Measure.Birnbaum] : [Measure.NBirnbaum];
            var survival = scope.IsNonRepairable && walksPairs && !scope.System.IsBinary ? Measure.Reliability : Measure.Availability;
            return [.. mean, survival, Measure.Unavailability, .. importance];
        }

        if (scope.IsNonRepairable)
        {
            return [Measure.Mttf, Measure.BarlowProschan, Measure.Natvig];
        }

        var hasUnits = Array.Exists(components, component => Array.Exists(component.Type.States, state => state.WorkingSubcomponents.Length > 0));
        Measure[] failures = (scope.Levels.Length == 1 || hasUnits) && walksPairs ? [Measure.FailureFrequency, Measure.MeanDownTime] : [];
        Measure[] units = hasUnits && walksPairs ? [Measure.HellmichBerg] : [];
        return [.. mean, Measure.Availability, Measure.Unavailability, .. failures, .. units, .. Importance(scope, isBinary, walksPairs)];
    }

    private static Measure[] Importance(ResolvedQuery scope, bool isBinary, bool walksPairs)
    {
        var allHaveStays = Array.TrueForAll(scope.System.Components, component => component.Type is not ComponentType.Static);
        var byState = allHaveStays ? Measure.B2 : Measure.B2Scaled;
        return scope.System.Components.Length == 1 ? [Measure.StateProbability]
            : isBinary ? [Measure.Birnbaum, Measure.Criticality, Measure.Raw, Measure.Rrw]
            : walksPairs ? [Measure.NBirnbaum, byState]
            : [byState];
    }
}
