using ReliabilityDsl.Asking;
using ReliabilityDsl.Loading;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>The flag that gives the points of a sweep.</summary>
internal static class SweepFlags
{
    public static readonly Flag Vary =
        new("--vary", "NAME=FROM:TO:STEP", "A param, and a range or a list such as 1,2,5. Required; repeat it for every combination.")
        {
            Repeats = true,
        };

    public static SweepPoints Read(Invocation call, Model model) => call.Has(Vary)
        ? new SweepPoints(model, [.. Variations(call, model)])
        : throw new RequestException($"sweep needs {Vary.Name} {Vary.Value}; {Offer(model)}");

    public static List<Variation> Variations(Invocation call, Model model) => call.All(Vary, text => Read(text, model));

    private static string Offer(Model model) =>
        model.Parameters.Count == 0 ? "the model has no params" : $"the model's params are {string.Join(", ", model.Parameters.Keys)}";

    private static Variation Read(string text, Model model)
    {
        var (name, values) = Constants.Assignment(text)
            ?? throw new RequestException($"write NAME=FROM:TO:STEP or NAME=A,B,C, not '{text}'");
        SweepPoints.RequireParameter(model, name);
        return model.Overrides.ContainsKey(name)
            ? throw new RequestException($"{name} is also given by --set")
            : new Variation(name, Constants.List(values, value => Value(model.Source!, name, value)));
    }

    // Only the model knows whether a unit suits the param: one that does not brings an error that the bare number does not.
    private static Rational Value(ModelSource source, string name, string text)
    {
        Diagnostic? FaultWith(string value) =>
            Array.Find(source.Declare(new Dictionary<string, string> { [name] = value }).Diagnostics, found => found.IsFatal);

        var number = source.Constants.Any(text);
        return text.Count(char.IsLetter) > 1 && FaultWith(text) is { } fault && FaultWith(number.ToString()) is null
            ? throw new RequestException($"'{text}' does not fit: {fault.Message}")
            : number;
    }
}
