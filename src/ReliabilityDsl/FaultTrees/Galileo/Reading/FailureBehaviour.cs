using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>How a basic event fails by itself.</summary>
/// <param name="Lifetime">The distribution of the time to failure as .rel text, or null if there is none.</param>
/// <param name="InitialProbability">The probability that it has failed at time 0.</param>
/// <param name="Dormancy">The speed at which it ages while dormant, or null if the file gives none.</param>
internal sealed record FailureBehaviour(string? Lifetime, Rational InitialProbability, Rational? Dormancy)
{
    public static FailureBehaviour Never { get; } = new(null, 0, null);

    public bool IsPossible => Lifetime is not null || !InitialProbability.IsZero;
}

/// <summary>Reads the attributes of a basic event, such as <c>lambda=0.001 dorm=0.5</c>.</summary>
internal static class GalileoAttributes
{
    // The range of the arguments of a distribution in the .rel language.
    private const double MinArgument = 1e-100;
    private const double MaxArgument = 1e100;

    private static readonly string[] Supported =
        ["lambda", "phases", "prob", "shape", "rate", "mean", "stddev", "dorm"];

    /// <summary>Attributes of other dialects, each with the one value that changes nothing.</summary>
    private static readonly Dictionary<string, int> NeutralValues =
        new() { ["cov"] = 1, ["res"] = 0, ["repl"] = 1, ["repair"] = 0, ["interval"] = 0 };

    public static FailureBehaviour Read(GalileoToken name, GalileoToken[] attributes, GalileoDiagnostics diagnostics)
    {
        var errorCount = diagnostics.Bag.ErrorCount;
        var values = new Dictionary<string, Rational>();
        foreach (var attribute in attributes)
        {
            if (ReadAttribute(attribute, diagnostics) is { } value && !values.TryAdd(attribute.Text, value))
            {
                diagnostics.Add(
                    attribute, GalileoCode.InvalidAttribute, $"'{attribute.Text}' is given twice", "remove one");
            }
        }

        var failure = CreateBehaviour(values);
        if (failure is null && diagnostics.Bag.ErrorCount == errorCount)
        {
            diagnostics.Add(
                name,
                GalileoCode.InvalidAttribute,
                $"the attributes of '{name.Text}' do not give exactly one distribution",
                "give lambda, or lambda and phases, or prob, or shape and rate, or mean and stddev");
        }

        return failure ?? FailureBehaviour.Never;
    }

    /// <summary>Reads the value of <c>key=value</c>, and checks its range. It is null after an error.</summary>
    public static Rational? ReadValue(GalileoToken attribute, GalileoDiagnostics diagnostics)
    {
        try
        {
            var value = Rational.Parse(attribute.Value!);
            if (FindRequiredRange(attribute.Text, value) is not { } range)
            {
                return value;
            }

            var message = $"'{attribute.Text}' cannot be {attribute.Value}";
            diagnostics.Add(attribute, GalileoCode.InvalidAttribute, message, $"it must be {range}");
        }
        catch (Exception error) when (error is FormatException or LimitException)
        {
            var message = $"the value of '{attribute.Text}' cannot be read as a number";
            diagnostics.Add(attribute, GalileoCode.InvalidAttribute, message, "write it like 0.5, 1.2e-6 or 1/3");
        }

        return null;
    }

    private static Rational? ReadAttribute(GalileoToken attribute, GalileoDiagnostics diagnostics)
    {
        var key = attribute.Text;
        if (attribute.Value is null)
        {
            var message = $"expected an attribute such as dorm=0.5, but found '{key}'";
            diagnostics.Add(attribute, GalileoCode.Syntax, message, "check that a ';' ends each statement");
            return null;
        }

        if (Supported.Contains(key))
        {
            return ReadValue(attribute, diagnostics);
        }

        var hint = $"the attributes are {string.Join(", ", Supported)}";
        if (NeutralValues.TryGetValue(key, out var neutral))
        {
            if (ReadValue(attribute, diagnostics) is not { } value || value == neutral)
            {
                return null;
            }

            hint = $"only {key}={neutral} is accepted, because it changes nothing";
        }

        diagnostics.Add(attribute, GalileoCode.Unsupported, $"the attribute '{key}' is not supported", hint);
        return null;
    }

    private static string? FindRequiredRange(string key, Rational value)
    {
        var isArgument = value.Abs() >= MinArgument && value.Abs() <= MaxArgument;
        var isPositive = isArgument && value.Sign > 0;
        return key switch
        {
            "prob" or "dorm" or "pdep" when value.Sign < 0 || value > 1 => "between 0 and 1",
            "phases" when !isPositive || !value.IsInteger => "a whole number, 1 or more",
            "lambda" when !isPositive && !value.IsZero => "0, or between 1e-100 and 1e100",
            "shape" or "rate" or "stddev" when !isPositive => "between 1e-100 and 1e100",
            "mean" when !isArgument && !value.IsZero => "0, or between 1e-100 and 1e100 in size",
            _ => null,
        };
    }

    private static FailureBehaviour? CreateBehaviour(Dictionary<string, Rational> values)
    {
        Rational? dormancy = values.Remove("dorm", out var factor) ? factor : (Rational?)null;
        FailureBehaviour After(string lifetime) => new(lifetime, 0, dormancy);
        return values.Keys.Order(StringComparer.Ordinal).ToArray() switch
        {
            ["prob"] => new(null, values["prob"], dormancy),
            ["lambda"] or ["lambda", "phases"] when values["lambda"].IsZero => FailureBehaviour.Never,
            ["lambda", "phases"] when values["phases"] > 1 =>
                After($"gamma(shape = {values["phases"]}, rate = {values["lambda"]})"),
            ["lambda"] or ["lambda", "phases"] => After($"exponential(rate = {values["lambda"]})"),
            ["rate", "shape"] when values["shape"] == 1 => After($"exponential(mean = {values["rate"]})"),
            ["rate", "shape"] => After($"weibull(shape = {values["shape"]}, scale = {values["rate"]})"),
            ["mean", "stddev"] => After($"lognormal(mu = {values["mean"]}, sigma = {values["stddev"]})"),
            _ => null,
        };
    }
}
