using System.Collections;
using System.Globalization;
using ReliabilityDsl.Output;

namespace ReliabilityDsl;

/// <summary>The results of a query as a list of rows, which suits a data frame. This type is immutable.</summary>
/// <typeparam name="TRow">The type of a row.</typeparam>
public abstract class Findings<TRow> : IReadOnlyList<TRow>, IPrintable
{
    private protected Findings(Model model, IReadOnlyList<Diagnostic> notes)
    {
        Model = model;
        Notes = notes;
    }

    /// <summary>The model that was analysed.</summary>
    public Model Model { get; }

    /// <summary>Notes and warnings about the results, for example that they were sampled.</summary>
    public IReadOnlyList<Diagnostic> Notes { get; }

    /// <inheritdoc/>
    public int Count => Rows.Count;

    private protected abstract IReadOnlyList<TRow> Rows { get; }

    private ILookup<string?, TRow> RowsByComponent => field ??= Rows.ToLookup(row => ResultOf(row).Component);

    /// <inheritdoc/>
    public TRow this[int index] => Rows[index];

    /// <summary>Returns the one row with these keys. You can leave out a key in which the rows do not differ.</summary>
    /// <exception cref="KeyNotFoundException">No row has these keys, or several rows have them.</exception>
    public TRow Get(
        Measure measure,
        string? component = null,
        string? state = null,
        Rational? level = null,
        Rational? time = null,
        string? versus = null,
        string? parameter = null)
    {
        var filter = new ResultFilter(measure, component, state, versus, parameter, level, time);
        return filter.FindSingle(component is null ? Rows : RowsByComponent[component], ResultOf);
    }

    /// <summary>Writes the results as JSON, in the same form as the command line does.</summary>
    public void WriteJson(TextWriter writer) => JsonOutput.Write(writer, ToDocument());

    /// <summary>Writes the same rows as <see cref="WriteJson"/> does, as CSV with a header line.</summary>
    public void WriteCsv(TextWriter writer) => CsvOutput.Write(writer, ToCsvTable());

    /// <inheritdoc/>
    public IEnumerator<TRow> GetEnumerator() => Rows.GetEnumerator();

    /// <summary>Returns the tables that the command line shows. Long lists are shortened.</summary>
    public override string ToString()
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        Print(new TextPage(writer));
        return writer.ToString();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    void IPrintable.Print(TextPage page) => Print(page);

    /// <summary>Returns the result that holds the keys of a row.</summary>
    private protected abstract Result ResultOf(TRow row);

    private protected abstract OutputDocument ToDocument();

    /// <summary>Returns the rows for CSV, which cannot have an object within a row.</summary>
    private protected virtual OutputTable ToCsvTable() => ToDocument().Results;

    private protected abstract void Print(TextPage page);
}
