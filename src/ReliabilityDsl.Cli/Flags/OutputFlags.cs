using System.Globalization;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>
/// The destination and the format of the results. A command reads these flags first, so that an error in them does not
/// waste a long computation.
/// </summary>
internal sealed class OutputFlags
{
    public static readonly Flag File =
        new("--output", "FILE", "Write to this file. An existing file is replaced only when the new one is complete.")
        {
            Alias = "-o",
        };

    public static readonly Flag Top = new(
        "--top", "N|all", $"The number of rows that a table shows of a long list. Default: {TextPage.DefaultMaxRows}.");

    private static readonly string[] StandardFormats = ["table", "json", "csv"];

    private readonly Terminal terminal;
    private readonly OutputFile? file;

    /// <param name="context">The command that writes the results.</param>
    /// <param name="formats">
    /// The formats of the command, if they are not the standard ones. The first is the human-readable default.
    /// </param>
    public OutputFlags(CommandContext context, string[]? formats = null)
    {
        formats ??= StandardFormats;
        var formatFlag = FormatFlag(formats);
        terminal = context.Terminal;
        file = CreateOutputFile(context, context.Arguments);
        Format = context.GetChoice(formatFlag, formats);
        if (Format != formats[0] && !context.Has(ShardFlags.Shard))
        {
            context.WarnNoEffect($"with --format {Format}, which always has all rows", Top);
        }

        MaxRows = context.GetValue(Top, ParseRowLimit) ?? TextPage.DefaultMaxRows;
        if (file is not null && context.Command.Flags.Contains(formatFlag) && !context.Has(formatFlag))
        {
            NoteMisleadingExtension(GetOutputPath(context)!, formats);
        }
    }

    public static Flag StandardFormat => FormatFlag(StandardFormats);

    public static Flag[] FormatAndFile => [StandardFormat, File];

    public static Flag[] All => [.. FormatAndFile, Top];

    public string Format { get; }

    public int MaxRows { get; }

    public static Flag FormatFlag(string[] formats) =>
        new("--format", string.Join('|', formats), $"The output format. Default: {formats[0]}.");

    /// <summary>Throws if the output file is one of these inputs, which only the loaded model knows.</summary>
    public static void RejectOverwriting(CommandContext context, string[] inputs) =>
        _ = CreateOutputFile(context, inputs);

    public static int ParseRowLimit(string text)
    {
        if (text == "all")
        {
            return int.MaxValue;
        }

        return int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var rows) && rows > 0
            ? rows
            : throw new RequestException($"write a whole number above zero, or all, not '{text}'");
    }

    /// <summary>Returns null for standard output.</summary>
    public static string? GetOutputPath(CommandContext context) =>
        context.GetText(File) is { } path and not ("-" or "/dev/stdout") ? path : null;

    /// <param name="results">The results. Their notes go to standard error.</param>
    /// <param name="formatted">The results as text, if the command has formatted them itself.</param>
    public void Write(IPrintable results, string? formatted = null)
    {
        terminal.Report(results.Notes);
        Write(Format switch
        {
            _ when formatted is not null => writer => writer.Write(formatted),
            "json" => results.WriteJson,
            "csv" => results.WriteCsv,
            _ => writer => results.Print(new TextPage(writer)
            {
                Width = file is null ? terminal.Width : TextPage.DefaultWidth,
                HasColour = file is null && terminal.HasColour,
                MaxRows = MaxRows,
                HowToSeeAll = "use --top all or --format csv to see all",
            }),
        });
    }

    public void Write(Action<TextWriter> write)
    {
        if (file is null)
        {
            terminal.Print(write);
        }
        else
        {
            file.Write(write);
        }
    }

    // The file name of a shard depends on its number, so ShardOutput creates that file.
    private static OutputFile? CreateOutputFile(CommandContext context, IEnumerable<string> inputs) =>
        GetOutputPath(context) is { } path && !context.Has(ShardFlags.Shard) ? new OutputFile(path, inputs) : null;

    private void NoteMisleadingExtension(string path, string[] formats)
    {
        var suggested = Path.GetExtension(path).TrimStart('.') switch
        {
            "tex" => "latex",
            "cs" => "csharp",
            "py" => "python",
            var extension => extension,
        };
        if (suggested != Format && formats.Contains(suggested))
        {
            var note = $"{path} is written in the default format, {Format}; for {suggested}, add --format {suggested}";
            terminal.Report([Diagnostic.Note(note)]);
        }
    }
}
