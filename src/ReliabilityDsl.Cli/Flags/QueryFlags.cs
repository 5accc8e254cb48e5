using ReliabilityDsl.Asking;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that say what to compute.</summary>
internal static class QueryFlags
{
    public static readonly Flag Measures = new("--measures", "A,B", "What to compute; by default a short choice that suits the model.")
    {
        Repeats = true,
    };

    public static readonly Flag Levels =
        new("--levels", "1,2.5", "Levels of demand, as a list or FROM:TO:STEP; by default every value of the system above its lowest.")
        {
            Repeats = true,
        };

    public static readonly Flag Component = new("--component", "NAME", "Rows for this component or array only. Repeatable.")
    {
        Repeats = true,
    };

    public static readonly Flag At = new("--at", "TIMES", "Times in place of the long run: 1,10,100 or 0:100:0.5 or \"2 years\".")
    {
        Repeats = true,
    };

    public static readonly Flag Joint = new("--joint", "A,B", "The members of a joint measure; by default all pairs.");

    public static readonly Flag CommonCause =
        new("--common-cause", null, "In hellmich-berg, count a jump that stops several units for each of them.");

    public static Flag[] All => [Measures, Levels, Component, At, Joint, CommonCause];

    public static Query Read(Invocation call, Model model)
    {
        var constants = model.Source!.Constants;
        var query = new Query
        {
            Measures = [.. call.All(Measures, text => Constants.Split(text, ',').ConvertAll(name => MeasureNames.Find(call.Verb, name)))
                .SelectMany(list => list)],
            Levels = Numbers(call, Levels, constants.Number),
            Times = Numbers(call, At, constants.Time),
            Components = [.. call.All(Component, text => model.System.Find(text) >= 0 ? [text] : Constants.Split(text, ','))
                .SelectMany(list => list)],
            Joint = call.Text(Joint) is { } members ? Constants.Split(members, ',') : [],
            CommonCause = call.Has(CommonCause),
        };
        return WithoutIdle(call, model, query);
    }

    private static Query WithoutIdle(Invocation call, Model model, Query query)
    {
        bool NoneHas(Keys keys) => query.Measures.Count > 0 && !query.Measures.Any(measure => measure.Has(keys));

        if (query.Joint.Count > 0 && NoneHas(Keys.Contrast))
        {
            _ = Questions.Members(model.System, query.Joint);
            call.WarnOfIdle("without a joint measure", Joint);
            query = query with { Joint = [] };
        }

        if (query.CommonCause && NoneHas(Keys.Unit))
        {
            call.WarnOfIdle("without hellmich-berg or hellmich-berg-rate", CommonCause);
            query = query with { CommonCause = false };
        }

        return query;
    }

    private static List<Rational> Numbers(Invocation call, Flag flag, Func<string, Rational> read)
    {
        var numbers = new List<Rational>();
        call.All(flag, text => Constants.List(text, read)).ForEach(numbers.AddRange);
        return numbers;
    }
}
