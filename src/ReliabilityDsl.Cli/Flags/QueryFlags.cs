using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that say what to compute.</summary>
internal static class QueryFlags
{
    public static readonly Flag Measures = new("--measures", "A,B", "What to compute; by default a short choice that suits the model.")
    {
        IsRepeatable = true,
    };

    public static readonly Flag Levels =
        new("--levels", "1,2.5", "Levels of demand, as a list or FROM:TO:STEP; by default every value of the system above its lowest.")
        {
            IsRepeatable = true,
        };

    public static readonly Flag Component = new("--component", "NAME", "Rows for this component or array only. Repeatable.")
    {
        IsRepeatable = true,
    };

    public static readonly Flag At = new("--at", "TIMES", "Times in place of the long run: 1,10,100 or 0:100:0.5 or \"2 years\".")
    {
        IsRepeatable = true,
    };

    public static readonly Flag Joint = new("--joint", "A,B", "The members of a joint measure; by default all pairs.");

    public static readonly Flag CommonCause =
        new("--common-cause", null, "In hellmich-berg, count a jump that stops several units for each of them.");

    public static Flag[] All => [Measures, Levels, Component, At, Joint, CommonCause];

    public static Query Read(CommandContext call, Model model)
    {
        var constants = model.Source!.ConstantParser;
        var query = new Query
        {
            Measures = [.. call.GetValues(Measures, text => ConstantParser.Split(text, ',').ConvertAll(name => MeasureNames.Find(call.Command, name)))
                .SelectMany(list => list)],
            Levels = Numbers(call, Levels, constants.ParseNumber),
            Times = Numbers(call, At, constants.ParseTime),
            Components = [.. call.GetValues(Component, text => model.System.FindIndex(text) >= 0 ? [text] : ConstantParser.Split(text, ','))
                .SelectMany(list => list)],
            Joint = call.GetText(Joint) is { } members ? ConstantParser.Split(members, ',') : [],
            CommonCause = call.Has(CommonCause),
        };
        return WithoutIdle(call, model, query);
    }

    private static Query WithoutIdle(CommandContext call, Model model, Query query)
    {
        bool NoneHas(MeasureKeys keys) => query.Measures.Count > 0 && !query.Measures.Any(measure => measure.HasAnyKey(keys));

        if (query.Joint.Count > 0 && NoneHas(MeasureKeys.Contrast))
        {
            _ = QueryTranslator.GetJointMemberIndices(model.System, query.Joint);
            call.WarnNoEffect("without a joint measure", Joint);
            query = query with { Joint = [] };
        }

        if (query.CommonCause && NoneHas(MeasureKeys.Subcomponent))
        {
            call.WarnNoEffect("without hellmich-berg or hellmich-berg-rate", CommonCause);
            query = query with { CommonCause = false };
        }

        return query;
    }

    private static List<Rational> Numbers(CommandContext call, Flag flag, Func<string, Rational> read)
    {
        var numbers = new List<Rational>();
        call.GetValues(flag, text => ConstantParser.ParseList(text, read)).ForEach(numbers.AddRange);
        return numbers;
    }
}
