namespace ReliabilityDsl.Output.Layouts;

/// <summary>Records the symbols that the tables use as headings, and explains them below the tables.</summary>
internal sealed class TableLegend(string? timeUnit)
{
    private readonly List<Measure> usedMeasures = [];

    /// <summary>Returns the heading of a column of such time points or periods.</summary>
    public string TimeHeading(TimeKey example) =>
        (example.Period is null ? "time" : "period") + (timeUnit is null ? "" : $" ({timeUnit})");

    /// <summary>Returns the symbol of a measure, and adds the measure to the legend.</summary>
    public string UseSymbol(Measure measure)
    {
        if (!usedMeasures.Contains(measure))
        {
            usedMeasures.Add(measure);
        }

        return measure.Symbol;
    }

    /// <summary>Returns the unit of a measure's values, or an empty string if they have none.</summary>
    public string Unit(Measure measure) => measure.TimeExponent switch
    {
        1 when timeUnit is not null => timeUnit,

        // The name of a time unit is a plural, such as "hours".
        -1 when timeUnit is not null => $"per {timeUnit[..^1]}",
        _ => "",
    };

    /// <param name="page">The page that has the tables.</param>
    /// <param name="rows">All results on the page.</param>
    /// <param name="simulationNote">A sentence about the simulation, or null if no value has a standard error.</param>
    public void Print(TextPage page, IEnumerable<Result> rows, string? simulationNote)
    {
        page.StartBlock();

        // A measure without a symbol has a long name, to which the symbols are not aligned.
        var symbols = usedMeasures.Where(measure => measure.Symbol != measure.Name);
        var symbolWidth = symbols.Select(measure => measure.Symbol.Length).DefaultIfEmpty().Max();
        var isShareExplained = usedMeasures.Contains(Measure.Loss);
        foreach (var measure in usedMeasures.Where(measure => measure != Measure.LossShare || !isShareExplained))
        {
            var unit = Unit(measure) is { Length: > 0 } name ? $" ({name})" : "";
            var meaning = char.ToLowerInvariant(measure.Meaning[0]) + measure.Meaning[1..];
            var lead = measure.Symbol == measure.Name ? unit.TrimStart() : measure.Name + unit;
            var text = lead.Length > 0 ? $"{lead}: {meaning}" : meaning;
            page.WriteNote(text, measure.Symbol.PadRight(symbolWidth) + "  ");
        }

        if (simulationNote is not null)
        {
            page.WriteNote("one standard error. A 95% confidence interval is about ± 2 standard errors.", "±  ");
            page.WriteNote(simulationNote, "   ");
        }

        if (rows.Any(row => row.IsBound))
        {
            page.WriteNote(
                "the runs observed this rarely or never, so the value or its error is a conservative bound.", "†  ");
        }
    }
}
