using ReliabilityDsl.Analyses;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flag that gives the parameter values of a sweep.</summary>
internal static class SweepFlags
{
    public static readonly Flag Vary = new(
        "--vary",
        "NAME=FROM:TO:STEP",
        "A param and its values, as a range or as a list such as 1,2,5. "
            + "Repeat the flag to analyze every combination of several params.")
    {
        IsRepeatable = true,
    };

    public static readonly Flag Points = new(
        "--points", "FILE", "A table with one point in each row, and columns that are named after params.");

    public static SweepGrid Read(CommandContext context, Model model)
    {
        if (!context.Has(Vary) && !context.Has(Points))
        {
            throw new RequestException(
                $"sweep needs {Vary.Name} {Vary.ValueName} or {Points.Name} {Points.ValueName}; "
                + DescribeParameters(model));
        }

        OutputFlags.RejectOverwriting(context, [.. context.GetValues(Points, path => path)]);
        var columns = context.GetValues(Points, path => PointTable.Read(model, path, context.Warn)).FirstOrDefault();
        return new SweepGrid(model, [.. ReadVariations(context, model)], columns);
    }

    public static List<Variation> ReadVariations(CommandContext context, Model model) =>
        context.GetValues(Vary, text => ParseVariation(text, model));

    private static string DescribeParameters(Model model) => model.Parameters.Count == 0
        ? "the model has no params"
        : $"the model's params are {string.Join(", ", model.Parameters.Keys)}";

    private static Variation ParseVariation(string text, Model model)
    {
        var (name, values) = ConstantParser.ParseAssignment(text)
            ?? throw new RequestException($"write NAME=FROM:TO:STEP or NAME=A,B,C, not '{text}'");
        SweepGrid.RequireParameter(model, name);
        return model.Overrides.ContainsKey(name)
            ? throw new RequestException($"{name} is also given by --set")
            : new Variation(name, ConstantParser.ParseList(values, value => ParseValue(model.Source!, name, value)));
    }

    // Only the model knows whether a unit suits the parameter. The unit is wrong if the model has an error with the
    // unit, and has none with the bare number.
    private static Rational ParseValue(ModelSource source, string name, string text)
    {
        Diagnostic? FindErrorWith(string value) => Array.Find(
            source.Declare(new Dictionary<string, string> { [name] = value }).Diagnostics,
            diagnostic => diagnostic.IsError);

        var number = source.ConstantParser.ParseQuantity(text);

        // A single letter is the exponent of a number such as 1e6.
        var mayHaveUnit = text.Count(char.IsLetter) > 1;
        return mayHaveUnit && FindErrorWith(text) is { } error && FindErrorWith(number.ToString()) is null
            ? throw new RequestException($"'{text}' does not fit {name}: {error.Message}")
            : number;
    }
}
