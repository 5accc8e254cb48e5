using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Asking;

/// <summary>
/// The short choice of measures for one who names none: what an engineer asks first of such a model, and what stays cheap.
/// </summary>
internal static class UsualMeasures
{
    /// <summary>Past this many edges of a diagram, the measures that walk pairs of its nodes are left to be asked for.</summary>
    private const long MostEdgesForPairs = 200_000;

    private const int MostLevels = 200, MostLevelsOfALifetime = 8;

    /// <summary>The scope itself if it names measures, and otherwise one that names the usual ones.</summary>
    /// <param name="scope">What was asked.</param>
    /// <param name="edges">The size of the diagram, or 0 if none is used.</param>
    /// <param name="notes">Told what was left out.</param>
    public static Scope Fill(Scope scope, long edges, List<Diagnostic> notes)
    {
        if (scope.Question.Measures.Length > 0)
        {
            return scope;
        }

        var question = scope.Question with { Measures = [.. Choose(scope, edges).Where(measure => measure.Objection(scope) is null)] };
        var most = scope.IsNeverRepaired || !scope.IsLongRun ? MostLevelsOfALifetime : MostLevels;
        if (question.Levels is null && scope.Levels.Length > most)
        {
            notes.Add(Diagnostic.Note(
                $"the system has {scope.Levels.Length} levels, of which {most} are taken; name levels or measures for others"));
            question = question with { Levels = [.. Notation.Spread.Evenly(scope.Levels, most)] };
        }

        return new Scope(scope.System, question, scope.Values);
    }

    private static Measure[] Choose(Scope scope, long edges)
    {
        var components = scope.System.Components;
        if (scope.Levels.Length == 0 || components.Length == 0)
        {
            return [Measure.Mean];
        }

        var isTwoValued = scope.Values.Length == 2;
        Measure[] mean = isTwoValued && scope.Values[0].IsZero && scope.Values[1] == 1 ? [] : [Measure.Mean];
        var isBinary = scope.Levels.Length == 1 && Array.TrueForAll(components, component => component.Kind.States.Length <= 2);
        var walksPairs = edges <= MostEdgesForPairs;
        if (!scope.IsLongRun)
        {
            Measure[] importance = components.Length == 1 ? [Measure.StateProbability]
                : isBinary || scope.System.IsBinary || !walksPairs ? [Measure.Birnbaum] : [Measure.NBirnbaum];
            var survival = scope.IsNeverRepaired && walksPairs && !scope.System.IsBinary ? Measure.Reliability : Measure.Availability;
            return [.. mean, survival, Measure.Unavailability, .. importance];
        }

        if (scope.IsNeverRepaired)
        {
            return [Measure.Mttf, Measure.BarlowProschan, Measure.Natvig];
        }

        var hasUnits = Array.Exists(components, component => Array.Exists(component.Kind.States, state => state.Working.Length > 0));
        Measure[] failures = (scope.Levels.Length == 1 || hasUnits) && walksPairs ? [Measure.FailureFrequency, Measure.MeanDownTime] : [];
        Measure[] units = hasUnits && walksPairs ? [Measure.HellmichBerg] : [];
        return [.. mean, Measure.Availability, Measure.Unavailability, .. failures, .. units, .. Importance(scope, isBinary, walksPairs)];
    }

    private static Measure[] Importance(Scope scope, bool isBinary, bool walksPairs)
    {
        var allHaveStays = Array.TrueForAll(scope.System.Components, component => component.Kind is not ComponentKind.Static);
        var byState = allHaveStays ? Measure.B2 : Measure.B2Scaled;
        return scope.System.Components.Length == 1 ? [Measure.StateProbability]
            : isBinary ? [Measure.Birnbaum, Measure.Criticality, Measure.Raw, Measure.Rrw]
            : walksPairs ? [Measure.NBirnbaum, byState]
            : [byState];
    }
}
