using ReliabilityDsl.Analyses;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flag that gives the points of a sweep.</summary>
internal static class SweepFlags
{
    public static readonly Flag Vary =
        new("--vary", "NAME=FROM:TO:STEP", "A param, and a range or a list such as 1,2,5. Required; repeat it for every combination.")
        {
            IsRepeatable = true,
        };

    public static SweepGrid Read(CommandContext call, Model model) => call.Has(Vary)
        ? new SweepGrid(model, [.. ReadVariations(call, model)])
        : throw new RequestException($"sweep needs {Vary.Name} {Vary.ValueName}; {Offer(model)}");

    public static List<Variation> ReadVariations(CommandContext call, Model model) => call.GetValues(Vary, text => Read(text, model));

    private static string Offer(Model model) =>
        model.Parameters.Count == 0 ? "the model has no params" : $"the model's params are {string.Join(", ", model.Parameters.Keys)}";

    private static Variation Read(string text, Model model)
    {
        var (name, values) = ConstantParser.ParseAssignment(text)
            ?? throw new RequestException($"write NAME=FROM:TO:STEP or NAME=A,B,C, not '{text}'");
        SweepGrid.RequireParameter(model, name);
        return model.Overrides.ContainsKey(name)
            ? throw new RequestException($"{name} is also given by --set")
            : new Variation(name, ConstantParser.ParseList(values, value => Value(model.Source!, name, value)));
    }

    // Only the model knows whether a unit suits the param: one that does not brings an error that the bare number does not.
    private static Rational Value(ModelSource source, string name, string text)
    {
        Diagnostic? FaultWith(string value) =>
            Array.Find(source.Declare(new Dictionary<string, string> { [name] = value }).Diagnostics, found => found.IsError);

        var number = source.ConstantParser.ParseQuantity(text);
        return text.Count(char.IsLetter) > 1 && FaultWith(text) is { } fault && FaultWith(number.ToString()) is null
            ? throw new RequestException($"'{text}' does not fit: {fault.Message}")
            : number;
    }
}
