using ReliabilityDsl.Language;

namespace ReliabilityDsl.Loading;

/// <summary>
/// Parses constants of the language, and lists of them, that are given outside a model, as in flags. Invalid text
/// throws <see cref="RequestException"/>.
/// </summary>
internal sealed class ConstantParser(string? timeUnit)
{
    public const int MaxRangeLength = 1_000_000;

    /// <summary>Such as "hours", or null.</summary>
    public string? TimeUnit { get; } = timeUnit;

    // A model in another format starts the parser only if it is given a constant.
    private ParsedModel Context =>
        field ??= Compiler.Parse("", TimeUnit is null ? "" : $"time unit {TimeUnit}");

    /// <summary>Splits at each separator that is outside brackets and quotes, and trims the parts.</summary>
    public static List<string> Split(string text, char separator)
    {
        var parts = new List<string>();
        var start = 0;
        var depth = 0;
        var quoted = false;
        for (var i = 0; i < text.Length; i++)
        {
            quoted ^= text[i] == '"';
            depth += quoted ? 0 : text[i] switch { '(' or '[' => 1, ')' or ']' => -1, _ => 0 };
            if (text[i] == separator && depth == 0 && !quoted)
            {
                parts.Add(text[start..i].Trim());
                start = i + 1;
            }
        }

        parts.Add(text[start..].Trim());
        return parts;
    }

    /// <summary>Splits <c>NAME=VALUE</c>, where the name may be quoted. It is null if a side is missing.</summary>
    public static (string Name, string Value)? ParseAssignment(string text) =>
        Split(text, '=') is [{ Length: > 0 } name, { Length: > 0 }, ..]
            ? (name.Trim('"'), text[(text.IndexOf('=', name.Length) + 1)..])
            : null;

    /// <summary>Parses a comma-separated list of constants and ranges <c>from:to:step</c>, ends included.</summary>
    public static List<Rational> ParseList(string text, Func<string, Rational> read)
    {
        var values = new List<Rational>();
        foreach (var item in Split(text, ','))
        {
            switch (Split(item, ':'))
            {
                case var parts when parts.Contains(""):
                    throw new RequestException($"a number is missing in '{text}'");
                case [var single]:
                    values.Add(read(single));
                    break;
                case [var from, var to, var step]:
                    AddRange(values, item, read(from), read(to), read(step));
                    break;
                default:
                    throw new RequestException($"'{item}' is not a range; write from:to:step, such as 0:100:5");
            }
        }

        return values;
    }

    /// <summary>Parses a comma-separated list of periods <c>from:to</c> and <c>from:to:step</c>.</summary>
    public List<Period> ParsePeriods(string text) => [.. Split(text, ',').SelectMany(ParsePeriodRange)];

    public static T WithRequestErrors<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Settings.SettingException wrong)
        {
            throw new RequestException(wrong.Message);
        }
    }

    /// <summary>A time, bare or with a unit, in the model's time unit.</summary>
    public Rational ParseTime(string text) => WithRequestErrors(() => Context.Time(text));

    /// <summary>A number with no unit.</summary>
    public Rational ParseNumber(string text) => WithRequestErrors(() => Context.Number(text));

    /// <summary>A number, a time or a rate, in the model's time unit.</summary>
    public Rational ParseQuantity(string text) => WithRequestErrors(() => Context.Constant(text));

    public static void AddRange(List<Rational> values, string written, Rational from, Rational to, Rational step)
    {
        if (step.IsZero || ((to - from) / step).Sign < 0)
        {
            throw new RequestException(
                $"the range '{written}' never reaches its end; write from:to:step, such as 0:100:5");
        }

        var steps = ((to - from) / step).Floor();
        if (steps + values.Count > MaxRangeLength)
        {
            throw new LimitException($"the range '{written}' exceeds the limit of {MaxRangeLength} values");
        }

        for (var i = 0; i <= steps; i++)
        {
            values.Add(from + step * i);
        }
    }

    private IEnumerable<Period> ParsePeriodRange(string text)
    {
        var parts = Split(text, ':');
        if (parts.Count is not (2 or 3) || parts.Contains(""))
        {
            throw new RequestException($"'{text}' is not a period; write from:to or from:to:step, such as 0:100:25");
        }

        var whole = new Period(ParseTime(parts[0]), ParseTime(parts[1]));
        if (whole.Length.Sign <= 0)
        {
            throw new RequestException($"the period '{text}' must end after it starts");
        }

        var step = parts.Count == 3 ? ParseTime(parts[2]) : whole.Length;
        if (step.Sign <= 0)
        {
            throw new RequestException($"the step in '{text}' must be above zero");
        }

        return whole.Length / step <= MaxRangeLength
            ? whole.Split(step)
            : throw new LimitException($"'{text}' exceeds the limit of {MaxRangeLength} periods");
    }
}
