using System.Collections;
using System.Globalization;
using ReliabilityDsl.Output;

namespace ReliabilityDsl;

/// <summary>The answer to a query: a list of rows, ready for a data frame. Immutable.</summary>
/// <typeparam name="TRow">The kind of row.</typeparam>
public abstract class Findings<TRow> : IReadOnlyList<TRow>, IPrintable
{
    private protected Findings(Model model, IReadOnlyList<Diagnostic> notes) => (Model, Notes) = (model, notes);

    /// <summary>The model that was asked.</summary>
    public Model Model { get; }

    /// <summary>What a reader of the rows should know, such as that they were sampled.</summary>
    public IReadOnlyList<Diagnostic> Notes { get; }

    /// <inheritdoc/>
    public int Count => Rows.Count;

    private protected abstract IReadOnlyList<TRow> Rows { get; }

    private ILookup<string?, TRow> ByComponent => field ??= Rows.ToLookup(row => KeysOf(row).Component);

    /// <inheritdoc/>
    public TRow this[int index] => Rows[index];

    /// <summary>The one row with these keys. A key may be left out where the rows do not differ in it.</summary>
    /// <exception cref="KeyNotFoundException">No row has these keys, or several have.</exception>
    public TRow Get(
        Measure measure,
        string? component = null,
        string? state = null,
        Rational? level = null,
        Rational? time = null,
        string? versus = null,
        string? parameter = null)
    {
        var keys = new ResultFilter(measure, component, state, versus, parameter, level, time);
        return keys.Single(component is null ? Rows : ByComponent[component], KeysOf);
    }

    /// <summary>Writes the JSON of the command line.</summary>
    public void WriteJson(TextWriter writer) => JsonOutput.Write(writer, ToDocument());

    /// <summary>Writes the same rows as CSV, under a header.</summary>
    public void WriteCsv(TextWriter writer) => CsvOutput.Write(writer, ToFlatSheet());

    /// <inheritdoc/>
    public IEnumerator<TRow> GetEnumerator() => Rows.GetEnumerator();

    /// <summary>The text that a terminal shows, for people to read. Long lists are cut.</summary>
    public override string ToString()
    {
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        Print(new TextPage(writer));
        return writer.ToString();
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    void IPrintable.Print(TextPage page) => Print(page);

    private protected abstract Result KeysOf(TRow row);

    private protected abstract OutputDocument ToDocument();

    /// <summary>The rows for CSV, which has no objects within a row.</summary>
    private protected virtual OutputTable ToFlatSheet() => ToDocument().Results;

    private protected abstract void Print(TextPage page);
}
