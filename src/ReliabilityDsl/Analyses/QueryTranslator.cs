using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Analyses;

/// <summary>Turns a caller's query into the engine's question: names become places, and what makes no sense is refused.</summary>
internal static class QueryTranslator
{
    /// <summary>A question of probabilities, which the model's format may refuse.</summary>
    public static AnalysisQuery Translate(Query query, Model model, Measure[] offered, bool takesTimes = true)
    {
        var question = Translate(query, model.System, offered);
        model.Declarations.ValidateQuery(model.Compiled, question, takesTimes);
        return question;
    }

    /// <summary>Where the query names no measure and implies none, neither does the question.</summary>
    public static AnalysisQuery Translate(Query query, MultistateSystem system, Measure[]? offered = null)
    {
        Measure[] measures = query.Measures.Count > 0 ? [.. query.Measures.Distinct()] : Implied(query);
        if (Array.Find(measures, measure => offered?.Contains(measure) == false) is { } other)
        {
            throw new RequestException($"{other} is not among the measures that this gives: {string.Join<Measure>(", ", offered!)}");
        }

        RefuseIdle(query, measures, listsByDefault: offered is null);
        return new AnalysisQuery(measures)
        {
            Levels = query.Levels.Count == 0 ? null : [.. query.Levels],
            When = query.Times.Count == 0 ? TimeSpecification.SteadyState : TimeSpecification.AtTimes(Times(query.Times)),
            Components = query.Components.Count == 0 ? null
                : [.. query.Components.SelectMany(name => Places(system, name)).Distinct().Order()],
            JointMembers = query.Joint.Count == 0 ? null : GetJointMemberIndices(system, query.Joint),
            CommonCause = query.CommonCause,
            MaxVectors = query.MostVectors is <= 0
                ? throw new RequestException("a limit of vectors must be above zero")
                : query.MostVectors ?? AnalysisQuery.DefaultMaxVectors,
        };
    }

    /// <summary>The place of a component. Quotes around its name, and spaces in its index, may be written as in a model.</summary>
    public static int GetComponentIndex(MultistateSystem system, string name) => Find(system, name) is >= 0 and var place
        ? place
        : throw RequestException.UnknownName("component", name, Array.ConvertAll(system.Components, component => component.Name));

    /// <summary>The places of the members of a joint measure.</summary>
    public static int[] GetJointMemberIndices(MultistateSystem system, IReadOnlyList<string> names)
    {
        int[] members = [.. names.Select(name => GetComponentIndex(system, name))];
        return members.Length >= 2 && members.Distinct().Count() == members.Length
            ? members
            : throw new RequestException("a joint measure needs two or more members, each named once");
    }

    /// <summary>Refuses, before any work, what the measures themselves object to.</summary>
    public static void RequireApplicable(Model model, ResolvedQuery scope) =>
        RejectMeasures(model, scope, measure => measure.NotApplicableReason(scope) is { } why ? $"{measure} has no meaning here: {why}" : null);

    /// <summary>Refuses each asked measure that got no row, with the remark that names it or else the likely cause.</summary>
    public static void RequireRows(Model model, ResolvedQuery scope, IEnumerable<Result> rows, params string[] remarks) =>
        RequireRows(model, scope, measure => rows.Any(row => row.Measure == measure), remarks);

    public static void RequireRows(Model model, ResolvedQuery scope, Func<Measure, bool> hasRows, params string[] remarks) =>
        RejectMeasures(model, scope, measure => hasRows(measure) ? null
            : Array.Find(remarks, remark => remark.Contains(measure.Name, StringComparison.Ordinal)
                    || (measure.HasAnyKey(MeasureKeys.Parameter) && remark.Contains("sensitivities", StringComparison.Ordinal)))
                ?? $"{measure} has no meaning here: {WhyNoRows(scope, measure)}");

    /// <summary>Refuses each asked measure of which there is a complaint.</summary>
    public static void RejectMeasures(Model model, ResolvedQuery scope, Func<Measure, string?> complaint)
    {
        var refused = scope.Requested.Measures.Select(measure => (Measure: measure, Why: complaint(measure)))
            .Where(each => each.Why is not null)
            .ToArray();
        if (refused.Length > 0)
        {
            throw new InvalidModelException([.. refused.Select(each => new Diagnostic(Severity.Error, each.Why!, model.Source?.File))])
            {
                NotApplicableMeasures = Array.ConvertAll(refused, each => each.Measure),
            };
        }
    }

    private static string WhyNoRows(ResolvedQuery scope, Measure measure) => measure switch
    {
        _ when measure.HasAnyKey(MeasureKeys.Level) && scope.Levels.Length == 0 =>
            $"the system is always {scope.SystemValues[0]}, so it has no level to reach",
        _ when measure.HasAnyKey(MeasureKeys.Parameter) => "no param sets only times or probabilities",
        _ when measure.HasAnyKey(MeasureKeys.Contrast) => "it needs two or more components that each have states of different values",
        _ when measure.HasAnyKey(MeasureKeys.Subcomponent) => "none of these components has two states, or lists working units",
        _ when measure.HasAnyKey(MeasureKeys.Versus) => "none of these components has states of different values",
        _ when measure.RequiresSojournTime && scope.Components.Length > 0 => "none of these components has waiting times",
        _ => "the model has no components",
    };

    private static Measure[] Implied(Query query) =>
    [
        .. query.Joint.Count > 0 ? [Measure.Joint] : Array.Empty<Measure>(),
        .. query.CommonCause ? [Measure.HellmichBerg, Measure.HellmichBergRate] : Array.Empty<Measure>(),
    ];

    private static void RefuseIdle(Query query, Measure[] measures, bool listsByDefault)
    {
        bool NoneHas(MeasureKeys keys) => measures.Length > 0 && !Array.Exists(measures, measure => measure.HasAnyKey(keys));

        if (query.Joint.Count > 0 && NoneHas(MeasureKeys.Contrast))
        {
            throw new RequestException("joint members are named, but no joint measure is asked for");
        }

        if (query.MostVectors is not null
            && !(measures.Length == 0 ? listsByDefault : Array.Exists(measures, measure => measure.ListsVectors)))
        {
            throw new RequestException("a limit of vectors is given, but no path-vector, cut-vector or critical-vector is asked for");
        }

        if (query.CommonCause && NoneHas(MeasureKeys.Subcomponent))
        {
            throw new RequestException("common cause bears only on hellmich-berg and hellmich-berg-rate, and neither is asked for");
        }
    }

    private static Rational[] Times(IReadOnlyList<Rational> times)
    {
        Rational[] rising = [.. times.Distinct().Order()];
        return rising[0].Sign < 0 ? throw new RequestException($"a time cannot be negative, and {rising[0]} is")
            : double.IsInfinity(rising[^1].ToDouble()) ? throw new LimitException($"the time {rising[^1]} passes the limit of 1e308")
            : rising;
    }

    // An array stands for its members, and a unit for its component.
    private static int[] Places(MultistateSystem system, string name)
    {
        bool Covers(Component component) => component.Name.StartsWith(name + "[", StringComparison.Ordinal)
            || (name.StartsWith(component.Name + ".", StringComparison.Ordinal)
                && Array.Exists(component.Type.States, state => state.WorkingSubcomponents.Contains(name[(component.Name.Length + 1)..])));

        int[] covered = Find(system, name) >= 0 ? []
            : [.. Enumerable.Range(0, system.Components.Length).Where(i => Covers(system.Components[i]))];
        return covered.Length > 0 ? covered : [GetComponentIndex(system, name)];
    }

    private static int Find(MultistateSystem system, string name)
    {
        var unquoted = name.Replace("\"", "", StringComparison.Ordinal);
        var index = unquoted.LastIndexOf('[');
        var tight = index < 0 ? unquoted
            : unquoted[..index] + string.Join(',', unquoted[index..].Split(',', StringSplitOptions.TrimEntries));
        return system.FindIndex(name) is >= 0 and var place ? place : system.FindIndex(unquoted) is >= 0 and var bare ? bare : system.FindIndex(tight);
    }
}
