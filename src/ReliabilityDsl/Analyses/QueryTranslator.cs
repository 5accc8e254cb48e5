using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Translates a caller's <see cref="Query"/> into the engine's <see cref="AnalysisQuery"/>. It turns names into
/// indices, and rejects what cannot be answered.
/// </summary>
internal static class QueryTranslator
{
    /// <summary>Translates a query that needs probabilities. The format of the model may reject it.</summary>
    public static AnalysisQuery Translate(Query query, Model model, Measure[] supported, bool takesTimes = true)
    {
        var translated = Translate(query, model.System, supported);
        model.Declarations.ValidateQuery(model.Compiled, translated, takesTimes);
        return translated;
    }

    /// <summary>Translates a query. If it neither names nor implies a measure, the result has no measures.</summary>
    public static AnalysisQuery Translate(Query query, MultistateSystem system, Measure[]? supported = null)
    {
        Measure[] measures = query.Measures.Count > 0 ? [.. query.Measures.Distinct()] : ListImpliedMeasures(query);
        if (supported is not null && Array.Find(measures, measure => !supported.Contains(measure)) is { } other)
        {
            throw new RequestException(
                $"this analysis does not give {other}; it gives {string.Join<Measure>(", ", supported)}");
        }

        RejectUnusedOptions(query, measures, listsVectorsByDefault: supported is null);
        return new AnalysisQuery(measures)
        {
            Levels = query.Levels.Count == 0 ? null : [.. query.Levels],
            When = TimeValidator.Validate(query.When),
            Quantiles = TimeValidator.ValidateQuantiles(query),
            Components = query.Components.Count == 0
                ? null
                : [.. query.Components.SelectMany(name => GetComponentIndices(system, name)).Distinct().Order()],
            SharedNames = [.. query.Components.SelectMany(name => FindSharedNames(system, name))],
            JointMembers = query.Joint.Count == 0 ? null : GetJointMemberIndices(system, query.Joint),
            CommonCause = query.CommonCause,
            MaxVectors = query.MaxVectors is <= 0
                ? throw new RequestException("the limit on the number of vectors must be above zero")
                : query.MaxVectors ?? AnalysisQuery.DefaultMaxVectors,
        };
    }

    /// <summary>Finds a component. As in a model, the name may have quotes, and spaces in its index.</summary>
    public static int GetComponentIndex(MultistateSystem system, string name) =>
        FindComponentIndex(system, name) is >= 0 and var index
            ? index
            : throw RequestException.UnknownName(
                "component", name, Array.ConvertAll(system.Components, component => component.Name));

    public static int[] GetJointMemberIndices(MultistateSystem system, IReadOnlyList<string> names)
    {
        int[] members = [.. names.Select(name => GetComponentIndex(system, name))];
        return members.Length >= 2 && members.Distinct().Count() == members.Length
            ? members
            : throw new RequestException("a joint measure needs two or more members, each named once");
    }

    /// <summary>Rejects the measures that do not apply to the query, before any work is done.</summary>
    public static void RequireApplicable(Model model, ResolvedQuery query) =>
        RequireApplicable(model, query, measure => measure.NotApplicableReason(query));

    /// <summary>Rejects each requested measure for which the function returns a reason.</summary>
    public static void RequireApplicable(Model model, ResolvedQuery query, Func<Measure, string?> findReason) =>
        RejectMeasures(model, query, measure => findReason(measure) is { } why ? NotApplicable(measure, why) : null);

    /// <summary>
    /// Rejects each requested measure that has no rows. The error is the note that mentions the measure, or else the
    /// likely cause.
    /// </summary>
    public static void RequireRows(Model model, ResolvedQuery query, Func<Measure, bool> hasRows, params string[] notes)
    {
        string Explain(Measure measure) => Array.Find(notes, note => Mentions(note, measure))
            ?? AnalysisNotes.ExplainNoDependentRow(query, measure)
            ?? NotApplicable(measure, ExplainNoRows(query, measure));

        RejectMeasures(model, query, measure => hasRows(measure) ? null : Explain(measure));
    }

    private static void RejectMeasures(Model model, ResolvedQuery query, Func<Measure, string?> findError)
    {
        var measures = new List<Measure>();
        var errors = new List<Diagnostic>();
        foreach (var measure in query.Requested.Measures)
        {
            if (findError(measure) is { } message)
            {
                measures.Add(measure);
                errors.Add(new Diagnostic(Severity.Error, message, model.Source?.File));
            }
        }

        if (errors.Count > 0)
        {
            throw new InvalidModelException([.. errors]) { NotApplicableMeasures = [.. measures] };
        }
    }

    private static string NotApplicable(Measure measure, string reason) => $"{measure} has no meaning here: {reason}";

    private static bool Mentions(string note, Measure measure) => note.Contains(measure.Name, StringComparison.Ordinal)
        || (measure.HasAnyKey(MeasureKeys.Parameter) && note.Contains("sensitivities", StringComparison.Ordinal));

    private static string ExplainNoRows(ResolvedQuery query, Measure measure) => measure switch
    {
        _ when measure.HasAnyKey(MeasureKeys.Level) && query.Levels.Length == 0 =>
            $"the system is always {query.SystemValues[0]}, so it has no level to reach",
        _ when measure.HasAnyKey(MeasureKeys.Parameter) =>
            "the model has no param that is used only in times or probabilities",
        _ when query.Requested.Components is [] => "it has rows for components, and none of the given names is one",
        _ when measure.HasAnyKey(MeasureKeys.Contrast) =>
            "it needs two or more components that each have states with different values",
        _ when measure.HasAnyKey(MeasureKeys.Subcomponent) =>
            "none of these components has two states or lists working units",
        _ when measure.HasAnyKey(MeasureKeys.Versus) => "none of these components has states with different values",
        _ when (measure.RequiresSojournTime || measure.IsScaledDerivative) && query.Components.Length > 0 =>
            "none of these components has sojourn times",
        _ => "the model has no components",
    };

    private static Measure[] ListImpliedMeasures(Query query) =>
    [
        .. query.Joint.Count > 0 ? [Measure.Joint] : Array.Empty<Measure>(),
        .. query.CommonCause ? [Measure.HellmichBerg, Measure.HellmichBergRate] : Array.Empty<Measure>(),
    ];

    private static void RejectUnusedOptions(Query query, Measure[] measures, bool listsVectorsByDefault)
    {
        bool NoMeasureHas(MeasureKeys keys) =>
            measures.Length > 0 && !Array.Exists(measures, measure => measure.HasAnyKey(keys));

        if (query.Joint.Count > 0 && NoMeasureHas(MeasureKeys.Contrast))
        {
            throw new RequestException("joint members are named, but no joint measure is requested");
        }

        var listsVectors =
            measures.Length == 0 ? listsVectorsByDefault : Array.Exists(measures, measure => measure.ListsVectors);
        if (query.MaxVectors is not null && !listsVectors)
        {
            throw new RequestException(
                "a limit on the number of vectors is given, but no path-vector, cut-vector or critical-vector is "
                + "requested");
        }

        if (query.CommonCause && NoMeasureHas(MeasureKeys.Subcomponent))
        {
            throw new RequestException(
                "the common cause option affects only hellmich-berg and hellmich-berg-rate, and neither is requested");
        }
    }

    // The name of an array stands for its members, and the name of a subcomponent for its component.
    private static int[] GetComponentIndices(MultistateSystem system, string name)
    {
        bool IsNamed(Component component) =>
            component.Name.StartsWith(name + "[", StringComparison.Ordinal) || HasSubcomponent(component, name);

        int[] named = FindComponentIndex(system, name) >= 0
            ? []
            : [.. Enumerable.Range(0, system.Components.Length).Where(index => IsNamed(system.Components[index]))];
        return named.Length > 0 || FindSharedNames(system, name).Length > 0 ? named : [GetComponentIndex(system, name)];
    }

    private static string[] FindSharedNames(MultistateSystem system, string name) => Array.FindAll(
        system.Shared.Names, other => other == name || other.StartsWith(name + "[", StringComparison.Ordinal));

    private static bool HasSubcomponent(Component component, string fullName) =>
        fullName.StartsWith(component.Name + ".", StringComparison.Ordinal)
        && Array.Exists(
            component.Type.States,
            state => state.WorkingSubcomponents.Contains(fullName[(component.Name.Length + 1)..]));

    private static int FindComponentIndex(MultistateSystem system, string name)
    {
        var unquoted = name.Replace("\"", "", StringComparison.Ordinal);
        var bracket = unquoted.LastIndexOf('[');
        var withoutSpaces = bracket < 0
            ? unquoted
            : unquoted[..bracket] + string.Join(',', unquoted[bracket..].Split(',', StringSplitOptions.TrimEntries));
        string[] spellings = [name, unquoted, withoutSpaces];
        return spellings.Select(system.FindIndex).FirstOrDefault(index => index >= 0, -1);
    }
}
