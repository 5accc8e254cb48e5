using System.Globalization;

namespace ReliabilityDsl.Tables;

/// <summary>
/// The unit that a file gives for a column. It is only compared with the model. It never converts a number, because the
/// model may do that itself.
/// </summary>
/// <param name="Text">The unit as the file writes it.</param>
/// <param name="Seconds">The length of a unit of time, or of the period of a rate. It is 0 for other units.</param>
/// <param name="IsRate">Whether it is a number of events per period.</param>
internal sealed record MeasurementUnit(string Text, double Seconds = 0, bool IsRate = false)
{
    private const double Hour = 3600;
    private const double Year = 8760 * Hour;
    private const int MaxLength = 40;

    /// <summary>The known units other than times and rates. A denominator may follow, as in m3/h.</summary>
    private static readonly HashSet<string> OtherUnits = new(
        ("W kW MW GW VA kVA MVA var kvar Mvar V kV A kA Wh kWh MWh GWh pu p.u. ohm Ω Hz hp m mm cm km mi miles ft "
        + "m2 m² m3 m³ Sm3 Sm³ Nm3 Nm³ l bbl gal gpm kg t ton tons tonnes bar kPa MPa psi °C °F rpm "
        + "bps kbps Mbps Gbps bit kbit Mbit Gbit pcs units € $ £ EUR USD").Split(' '),
        StringComparer.OrdinalIgnoreCase);

    public bool IsPercent => Text == "%";

    /// <summary>Parses a known unit, with or without brackets. It returns null for any other text.</summary>
    public static MeasurementUnit? Parse(string text)
    {
        if (text is ['[', .., ']'] or ['(', .., ')'])
        {
            text = text[1..^1].Trim();
        }

        return text switch
        {
            { Length: 0 or > MaxLength } => null,
            _ when text.ToUpperInvariant() is "%" or "PERCENT" or "PCT" => new("%"),
            _ when ParseDuration(text) is > 0 and var seconds => new(text, seconds),
            _ when ParseRatePeriod(text) is > 0 and var period => new(text, period, IsRate: true),
            _ when OtherUnits.Contains(text.Split('/')[0].Trim()) => new(text),
            _ => null,
        };
    }

    /// <summary>Finds the unit at the end of a name: "MTTR (days)", "mttr_days", "Trips per year", "Load %".</summary>
    public static MeasurementUnit? FindInColumnName(string name, string[] allNames)
    {
        var bracket = FindFinalBracket(name);
        var words = name.Split(' ', '_');
        var per = Array.FindLastIndex(words, word => word.Equals("per", StringComparison.OrdinalIgnoreCase));
        var text = name switch
        {
            _ when bracket >= 0 => name[bracket..],
            _ when per >= 0 => string.Join(' ', words[per..]),
            [.., '%'] => "%",
            _ => words[^1],
        };

        // These are not units: the plural in "Pump(s)", the last word of "Pump A" or "Install year", and the minimum
        // in "Repair (min)" when there is also a column "Repair (max)".
        var isPlural = name is [.., '(', 's', ')'] and not [.., ' ', '(', 's', ')'];
        var isOrdinaryWord = bracket < 0 && per < 0
            && (text.Length == 1 ? text is not ("h" or "%") || name == "h" : HasOtherMeaning(text));
        var isMinimum = text.Trim('(', ')', '[', ']').Equals("min", StringComparison.OrdinalIgnoreCase)
            && Array.Exists(allNames, other => other.Contains("max", StringComparison.OrdinalIgnoreCase));
        if (isPlural || isOrdinaryWord || isMinimum)
        {
            return null;
        }

        return Parse(text) is { } unit && (bracket >= 0 || unit.Seconds > 0 || unit.IsPercent) ? unit : null;
    }

    /// <summary>
    /// Finds a unit of time or rate that the end of a name only suggests: "MTTF (1000 h)", "MTTR (D)",
    /// "Rate (x10-6/h)", "MTTR/days" or "MttrDays".
    /// </summary>
    public static MeasurementUnit? GuessFromColumnName(string name)
    {
        var bracket = FindFinalBracket(name);
        return bracket < 0 ? GuessFromLastWord(name) : GuessFromBracketText(name[(bracket + 1)..^1].Trim());
    }

    public bool IsSameAs(MeasurementUnit other) =>
        Seconds > 0 ? Seconds == other.Seconds && IsRate == other.IsRate : Text == other.Text;

    // Returns the index of the opening bracket if the name ends with a closing one, and otherwise −1.
    private static int FindFinalBracket(string name) =>
        name is [.., ')' or ']'] ? name.AsSpan().LastIndexOfAny('(', '[') : -1;

    private static MeasurementUnit? GuessFromLastWord(string name)
    {
        var afterPunctuation = name.AsSpan().LastIndexOfAny('/', '.', '-') + 1;
        var start = Math.Max(afterPunctuation, name.AsSpan().LastIndexOfAnyInRange('A', 'Z'));
        var word = name[start..];
        return start > 0 && word.Length > 2 && !HasOtherMeaning(word) && ParseDuration(word) is > 0 and var seconds
            ? new(word, seconds)
            : null;
    }

    private static MeasurementUnit? GuessFromBracketText(string text)
    {
        var normalized = TableCell.NormalizeSymbols(text)
            .TrimStart('x', '×', '*', ' ')
            .Replace("10-", "10^-", StringComparison.Ordinal);
        var seconds = normalized.Split(' ') switch
        {
            ["H" or "D" or "Y"] => ParseDuration(normalized.ToLowerInvariant()),
            [var multiplier, var unit] => ParseMultiplier(multiplier) * ParseDuration(unit),
            _ => 0,
        };
        if (seconds > 0)
        {
            return new(text, seconds);
        }

        return ParseRatePeriod(normalized) is > 0 and var period ? new(text, period, IsRate: true) : null;
    }

    // At the end of a name, these words usually mean a date or something else, and not a unit.
    private static bool HasOtherMeaning(string word) =>
        word.ToUpperInvariant() is "SECOND" or "MINUTE" or "MIN" or "HOUR" or "DAY" or "WEEK" or "MONTH" or "YEAR"
            or "JAHR" or "AN" or "AÑO" or "ÅR" or "TAG" or "TIMER" or "FIT";

    // Returns the length of a unit of time in seconds, or 0. The case of a single letter matters: A is the ampere.
    private static double ParseDuration(string word) =>
        (word.Length == 1 ? word : word.ToLowerInvariant().TrimEnd('.')) switch
        {
            "ms" => 1e-3,
            "s" or "sec" or "secs" or "second" or "seconds" or "sekunden" => 1,
            "min" or "mins" or "minute" or "minutes" or "minuten" or "minutos" => 60,
            "h" or "hr" or "hrs" or "hour" or "hours" => Hour,
            "stunde" or "stunden" or "heure" or "heures" or "hora" or "horas" or "timer" => Hour,
            "kh" => 1000 * Hour,
            "d" or "day" or "days" => 24 * Hour,
            "tag" or "tage" or "jour" or "jours" or "día" or "días" or "dias" or "dager" or "døgn" => 24 * Hour,
            "wk" or "wks" or "week" or "weeks" => 168 * Hour,
            "woche" or "wochen" or "semaines" or "semanas" or "uker" => 168 * Hour,
            "mo" or "month" or "months" or "monat" or "monate" or "mois" or "meses" => Year / 12,
            "a" or "y" or "yr" or "yrs" or "year" or "years" or "annum" => Year,
            "jahr" or "jahre" or "an" or "ans" or "año" or "años" or "år" => Year,
            _ => 0,
        };

    // Returns the period in seconds of a rate such as 1/h, h^-1, failures per year, per 10^6 hours or FIT, or else 0.
    private static double ParseRatePeriod(string text)
    {
        var normalized = (" " + text.ToLowerInvariant())
            .Replace("⁻¹", "-1", StringComparison.Ordinal)
            .Replace("^-1", "-1", StringComparison.Ordinal)
            .Replace(" per ", "/", StringComparison.Ordinal);
        return normalized.Split('/', StringSplitOptions.TrimEntries) switch
        {
            ["fit"] => 1e9 * Hour,
            ["fpmh"] => 1e6 * Hour,
            ["p.a."] => Year,
            [[.. var time, '-', '1']] => ParseDuration(time),
            [var events, var time] when ParseMultiplier(events) is > 0 and var count => time.Split(' ') switch
            {
                [var unit] => ParseDuration(unit) / count,
                [var multiplier, var unit] => ParseMultiplier(multiplier) * ParseDuration(unit) / count,
                _ => 0,
            },
            _ => 0,
        };
    }

    // Returns the number that a word in a unit means, or 0. A word for the counted events means 1.
    private static double ParseMultiplier(string word) => word switch
    {
        "" or "#" or "f" or "λ" or "rate" or "no." or "occ" or "occ." => 1,
        "failure" or "failures" or "faults" or "events" or "outages" => 1,
        "%" => 0.01,
        "million" or "mill" or "10⁶" => 1e6,
        "10⁻⁶" => 1e-6,
        ['1', '0', '^', .. var power] => ParseMultiplier("1e" + power),
        _ => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var n) && double.IsFinite(n)
            ? n
            : 0,
    };
}
