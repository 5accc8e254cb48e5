namespace ReliabilityDsl.Output;

/// <summary>Results that can be written as JSON, as CSV, or as tables for people to read.</summary>
internal interface IPrintable
{
    IReadOnlyList<Diagnostic> Notes { get; }

    void WriteJson(TextWriter writer);

    void WriteCsv(TextWriter writer);

    void Print(TextPage page);
}
