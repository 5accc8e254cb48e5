using System.Globalization;

namespace ReliabilityDsl.Tables;

/// <summary>
/// A unit that a file gives a column. It never changes a number, since the model may convert that itself; it only lets the two be
/// compared.
/// </summary>
/// <param name="Text">As it is written.</param>
/// <param name="Seconds">The length of a unit of time, or of the period of a rate; otherwise 0.</param>
/// <param name="IsRate">Whether it counts events in that period.</param>
internal sealed record MeasurementUnit(string Text, double Seconds = 0, bool IsRate = false)
{
    private const double Hour = 3600, Year = 8760 * Hour;

    private static readonly HashSet<string> Physical = new(
        ("W kW MW GW VA kVA MVA var kvar Mvar V kV A kA Wh kWh MWh GWh pu p.u. ohm Ω Hz hp m mm cm km mi miles ft m2 m² m3 m³ Sm3 Sm³ Nm3 "
        + "Nm³ l bbl gal gpm kg t ton tons tonnes bar kPa MPa psi °C °F rpm bps kbps Mbps Gbps bit kbit Mbit Gbit pcs units € $ £ EUR USD")
        .Split(' '),
        StringComparer.OrdinalIgnoreCase);

    public bool IsPercent => Text == "%";

    /// <summary>Null unless the text is a known unit, bare or in brackets.</summary>
    public static MeasurementUnit? Of(string written)
    {
        var text = written is ['[', .. var inner, ']'] ? inner.Trim() : written is ['(', .. var within, ')'] ? within.Trim() : written;
        return text.Length is 0 or > 40 ? null
            : text.ToUpperInvariant() is "%" or "PERCENT" or "PCT" ? new("%")
            : Duration(text) is > 0 and var seconds ? new(text, seconds)
            : Period(text) is > 0 and var period ? new(text, period, IsRate: true)
            : Physical.Contains(text.Split('/')[0].Trim()) ? new(text)
            : null;
    }

    /// <summary>The unit at the end of a column's name: "MTTR (days)", "mttr_days", "Failures per year" or "Share %".</summary>
    public static MeasurementUnit? InName(string name, string[] allNames)
    {
        var open = name is [.., ')' or ']'] ? name.AsSpan().LastIndexOfAny('(', '[') : -1;
        var words = name.Split(' ', '_');
        var per = Array.FindLastIndex(words, word => word.Equals("per", StringComparison.OrdinalIgnoreCase));
        var text = open >= 0 ? name[open..] : per >= 0 ? string.Join(' ', words[per..]) : name.EndsWith('%') ? "%" : words[^1];

        // "Pump(s)" is a plural, "Install year" a date, and "Repair (min)" beside "Repair (max)" a least value.
        var isWord = name.EndsWith("(s)", StringComparison.Ordinal) && !name.EndsWith(" (s)", StringComparison.Ordinal)
            || (open < 0 && per < 0 && (text.Length == 1 ? text is not ("h" or "%") || name == "h" : IsSingular(text)))
            || (text.Trim('(', ')', '[', ']').Equals("min", StringComparison.OrdinalIgnoreCase)
                && Array.Exists(allNames, other => other.Contains("max", StringComparison.OrdinalIgnoreCase)));
        return !isWord && Of(text) is { } unit && (open >= 0 || unit.Seconds > 0 || unit.IsPercent) ? unit : null;
    }

    /// <summary>
    /// A unit of time that the end of a name only suggests: "MTTF (1000 h)", "MTTR (D)", "Rate (x10-6/h)", "MTTR/days" or "MttrDays".
    /// </summary>
    public static MeasurementUnit? SuggestedBy(string name)
    {
        var open = name is [.., ')' or ']'] ? name.AsSpan().LastIndexOfAny('(', '[') : -1;
        if (open < 0)
        {
            var start = Math.Max(name.AsSpan().LastIndexOfAny('/', '.', '-') + 1, name.AsSpan().LastIndexOfAnyInRange('A', 'Z'));
            var word = name[start..];
            return start > 0 && word.Length > 2 && !IsSingular(word) && Duration(word) is > 0 and var seconds ? new(word, seconds) : null;
        }

        var text = name[(open + 1)..^1].Trim();
        var plain = Cell.Narrow(text).TrimStart('x', '×', '*', ' ').Replace("10-", "10^-", StringComparison.Ordinal);
        var length = plain.Split(' ') switch
        {
            ["H" or "D" or "Y"] => Duration(plain.ToLowerInvariant()),
            [var many, var unit] => Count(many) * Duration(unit),
            _ => 0,
        };
        return length > 0 ? new(text, length) : Period(plain) is > 0 and var period ? new(text, period, IsRate: true) : null;
    }

    public bool Matches(MeasurementUnit other) => Seconds > 0 ? (Seconds, IsRate) == (other.Seconds, other.IsRate) : Text == other.Text;

    private static bool IsSingular(string word) =>
        word.ToUpperInvariant() is "SECOND" or "MINUTE" or "MIN" or "HOUR" or "DAY" or "WEEK" or "MONTH" or "YEAR"
            or "JAHR" or "AN" or "AÑO" or "ÅR" or "TAG" or "TIMER" or "FIT";

    // A single capital is another unit: A is the ampere, and a the year.
    private static double Duration(string word) => (word.Length == 1 ? word : word.ToLowerInvariant().TrimEnd('.')) switch
    {
        "ms" => 1e-3,
        "s" or "sec" or "secs" or "second" or "seconds" or "sekunden" => 1,
        "min" or "mins" or "minute" or "minutes" or "minuten" or "minutos" => 60,
        "h" or "hr" or "hrs" or "hour" or "hours" or "stunde" or "stunden" or "heure" or "heures" or "hora" or "horas" or "timer" => Hour,
        "kh" => 1000 * Hour,
        "d" or "day" or "days" or "tag" or "tage" or "jour" or "jours" or "día" or "días" or "dias" or "dager" or "døgn" => 24 * Hour,
        "wk" or "wks" or "week" or "weeks" or "woche" or "wochen" or "semaines" or "semanas" or "uker" => 168 * Hour,
        "mo" or "month" or "months" or "monat" or "monate" or "mois" or "meses" => Year / 12,
        "a" or "y" or "yr" or "yrs" or "year" or "years" or "annum" => Year,
        "jahr" or "jahre" or "an" or "ans" or "año" or "años" or "år" => Year,
        _ => 0,
    };

    // 1/h, h^-1, failures per year, per 10^6 hours, 1e-6/h, FIT.
    private static double Period(string text)
    {
        var plain = text.ToLowerInvariant().Replace("⁻¹", "-1", StringComparison.Ordinal).Replace("^-1", "-1", StringComparison.Ordinal);
        return (" " + plain).Replace(" per ", "/", StringComparison.Ordinal).Split('/', StringSplitOptions.TrimEntries) switch
        {
            ["fit"] => 1e9 * Hour,
            ["fpmh"] => 1e6 * Hour,
            ["p.a."] => Year,
            [[.. var time, '-', '1']] => Duration(time),
            [var events, var time] when Count(events) is > 0 and var count => time.Split(' ') switch
            {
                [var unit] => Duration(unit) / count,
                [var many, var unit] => Count(many) * Duration(unit) / count,
                _ => 0,
            },
            _ => 0,
        };
    }

    private static double Count(string word) => word switch
    {
        "" or "#" or "f" or "λ" or "rate" or "no." or "occ" or "occ." or "failure" or "failures" or "faults" or "events" or "outages" => 1,
        "%" => 0.01,
        "million" or "mill" or "10⁶" => 1e6,
        "10⁻⁶" => 1e-6,
        ['1', '0', '^', .. var power] => Count("1e" + power),
        _ => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var n) && double.IsFinite(n) ? n : 0,
    };
}
