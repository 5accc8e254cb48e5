namespace ReliabilityDsl.Output.Layouts;

/// <summary>Hands out the heads of columns, and at the end says what each symbol that was used means.</summary>
internal sealed class TableLegend(string? timeUnit)
{
    private readonly List<Measure> used = [];

    public string TimeHeading => timeUnit is null ? "time" : $"time ({timeUnit})";

    public string UseSymbol(Measure measure)
    {
        if (!used.Contains(measure))
        {
            used.Add(measure);
        }

        return measure.Symbol;
    }

    /// <summary>The unit of a measure's values, or an empty text.</summary>
    public string Unit(Measure measure) => timeUnit is null ? ""
        : measure == Measure.Mttf || measure == Measure.MeanUpTime || measure == Measure.MeanDownTime ? timeUnit
        : measure == Measure.FailureFrequency || measure == Measure.HellmichBergRate || measure.RequiresSojournTime ? $"per {timeUnit[..^1]}"
        : "";

    /// <param name="page">Where it goes.</param>
    /// <param name="rows">All that the page tells of.</param>
    /// <param name="errors">What the errors are, if the values have any.</param>
    public void Print(TextPage page, IEnumerable<Result> rows, string? errors)
    {
        page.StartBlock();
        var width = used.Count == 0 ? 0 : used.Max(measure => measure.Symbol.Length);
        foreach (var measure in used)
        {
            var unit = Unit(measure) is { Length: > 0 } text ? $" ({text})" : "";
            var meaning = char.ToLowerInvariant(measure.Meaning[0]) + measure.Meaning[1..];
            page.WriteNote($"{measure.Name}{unit}: {meaning}", measure.Symbol.PadRight(width + 2));
        }

        if (errors is not null)
        {
            page.WriteNote(errors, "±  ");
        }

        if (rows.Any(row => row.IsBound))
        {
            page.WriteNote("the runs saw this seldom or never, so its size or its error is a cautious bound.", "†  ");
        }
    }
}
