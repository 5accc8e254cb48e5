using ReliabilityDsl.Analyses;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flags that select the measures, levels, components and times of the results.</summary>
internal static class QueryFlags
{
    public static readonly Flag Measures = CreateRepeatable(
        "--measures", "A,B", "The measures to compute. Default: a few that suit the model.");

    public static readonly Flag Levels = CreateRepeatable(
        "--levels",
        "1,2.5",
        "The demand levels, as a list or FROM:TO:STEP. Default: every output value of the system except the lowest.");

    public static readonly Flag Component = CreateRepeatable(
        "--component", "NAME", "Give results for this component, array, crew or event only. Can be repeated.");

    public static readonly Flag At = CreateRepeatable(
        "--at", "TIMES", "Give results at these times, not in the steady state: 1,10,100 or 0:100:0.5 or \"2 years\".");

    public static readonly Flag Over = CreateRepeatable(
        "--over",
        "FROM:TO",
        "Give averages and totals over a period, such as \"0:1 year\". FROM:TO:STEP gives one period after another.");

    public static readonly Flag Quantiles = CreateRepeatable(
        "--quantiles", "0.1,0.9", "With --over, add the values that these fractions of the runs stay at or below.");

    public static readonly Flag Joint =
        new("--joint", "A,B", "The components of a joint importance measure. Default: all pairs.");

    public static readonly Flag CommonCause =
        new("--common-cause", null, "In hellmich-berg, count a transition that stops several units for each of them.");

    public static Flag[] All => [Measures, Levels, Component, At, Over, Joint, CommonCause];

    public static Query Read(CommandContext context, Model model)
    {
        List<Measure> ParseMeasures(string text) =>
            ConstantParser.Split(text, ',').ConvertAll(name => MeasureNames.Find(context.Command, name));

        // The name of a component can itself contain a comma.
        List<string> ParseComponents(string text) =>
            model.System.FindIndex(text) >= 0 ? [text] : ConstantParser.Split(text, ',');

        var parser = model.Source!.ConstantParser;
        var query = new Query
        {
            Measures = ReadLists(context, Measures, ParseMeasures),
            Levels = ReadLists(context, Levels, text => ConstantParser.ParseList(text, parser.ParseNumber)),
            Times = ReadLists(context, At, text => ConstantParser.ParseList(text, parser.ParseTime)),
            Periods = ReadLists(context, Over, parser.ParsePeriods),
            Quantiles = ReadLists(context, Quantiles, text => ConstantParser.ParseList(text, parser.ParseNumber)),
            Components = ReadLists(context, Component, ParseComponents),
            Joint = context.GetText(Joint) is { } members ? ConstantParser.Split(members, ',') : [],
            CommonCause = context.Has(CommonCause),
        };
        return RemoveUnusedSettings(context, model, query);
    }

    private static Flag CreateRepeatable(string name, string valueName, string description) =>
        new(name, valueName, description) { IsRepeatable = true };

    /// <summary>Concatenates the lists from all occurrences of a flag.</summary>
    private static List<T> ReadLists<T>(CommandContext context, Flag flag, Func<string, List<T>> parse)
    {
        var items = new List<T>();
        context.GetValues(flag, parse).ForEach(items.AddRange);
        return items;
    }

    private static Query RemoveUnusedSettings(CommandContext context, Model model, Query query)
    {
        bool NoMeasureHas(MeasureKeys keys) =>
            query.Measures.Count > 0 && !query.Measures.Any(measure => measure.HasAnyKey(keys));

        if (query.Joint.Count > 0 && NoMeasureHas(MeasureKeys.Contrast))
        {
            // An unknown name is an error even if the flag has no effect.
            _ = QueryTranslator.GetJointMemberIndices(model.System, query.Joint);
            context.WarnNoEffect("without a joint measure", Joint);
            query = query with { Joint = [] };
        }

        if (query.CommonCause && NoMeasureHas(MeasureKeys.Subcomponent))
        {
            context.WarnNoEffect("without hellmich-berg or hellmich-berg-rate", CommonCause);
            query = query with { CommonCause = false };
        }

        return query;
    }
}
