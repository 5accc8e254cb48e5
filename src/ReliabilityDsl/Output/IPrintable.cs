namespace ReliabilityDsl.Output;

/// <summary>An answer in each of its forms.</summary>
internal interface IPrintable
{
    IReadOnlyList<Diagnostic> Notes { get; }

    void WriteJson(TextWriter writer);

    void WriteCsv(TextWriter writer);

    void Print(TextPage page);
}
