using System.Globalization;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Cli.Flags;

/// <summary>Where an answer goes, and in which form. It is read before the work starts, so that no work is lost to a slip.</summary>
internal sealed class OutputFlags
{
    public static readonly Flag File = new("--output", "FILE", "Write to this file, which is replaced only once the new one is complete.")
    {
        Alias = "-o",
    };

    private static readonly string[] UsualFormats = ["table", "json", "csv"];

    public static readonly Flag Top = new("--top", "N|all", $"How many rows of a long list a table shows; by default {TextPage.DefaultMaxRows}.");

    private readonly Terminal terminal;
    private readonly OutputFile? file;

    /// <param name="call">The command's run.</param>
    /// <param name="formats">Those that the command has, if not the usual; the first is for people, and is the default.</param>
    public OutputFlags(CommandContext call, string[]? formats = null)
    {
        formats ??= UsualFormats;
        terminal = call.Terminal;
        file = FileOf(call, call.Arguments);
        Format = call.GetChoice(FormatFlag(formats), formats);
        call.WarnNoEffect($"with --format {Format}, which has every row", Format == formats[0] || call.Has(ShardFlags.Shard) ? [] : [Top]);
        MaxRows = call.GetValue(Top, ParseRowLimit) ?? TextPage.DefaultMaxRows;
        if (file is not null && call.Command.Flags.Contains(FormatFlag(formats)) && !call.Has(FormatFlag(formats)))
        {
            NoteMisleadingName(GetOutputPath(call)!, formats);
        }
    }

    public static Flag StandardFormat => FormatFlag(UsualFormats);

    public static Flag[] FormatAndFile => [StandardFormat, File];

    public static Flag[] All => [.. FormatAndFile, Top];

    public string Format { get; }

    public int MaxRows { get; }

    public static Flag FormatFlag(string[] formats) => new("--format", string.Join('|', formats), $"By default {formats[0]}.");

    /// <summary>Refuses an output file that is one of these inputs, which are known only once the model is read.</summary>
    public static void RejectOverwriting(CommandContext call, string[] inputs) => _ = FileOf(call, inputs);

    /// <param name="answer">Its notes go to the error stream.</param>
    /// <param name="text">The answer as it is to be written, for a format of the command's own.</param>
    public void Write(IPrintable answer, string? text = null)
    {
        terminal.Report(answer.Notes);
        Write(Format switch
        {
            _ when text is not null => writer => writer.Write(text),
            "json" => answer.WriteJson,
            "csv" => answer.WriteCsv,
            _ => writer => answer.Print(new TextPage(writer)
            {
                Width = file is null ? terminal.Width : TextPage.DefaultWidth,
                HasColour = file is null && terminal.HasColour,
                MaxRows = MaxRows,
                HowToSeeAll = "--top all or --format csv gives every one",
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

    public static int ParseRowLimit(string text) => text == "all" ? int.MaxValue
        : int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out var rows) && rows > 0 ? rows
        : throw new RequestException($"write a whole number above zero, or all, not '{text}'");

    /// <summary>Null for standard output.</summary>
    public static string? GetOutputPath(CommandContext call) => call.GetText(File) is { } path and not ("-" or "/dev/stdout") ? path : null;

    private void NoteMisleadingName(string path, string[] formats)
    {
        var meant = Path.GetExtension(path).TrimStart('.') switch
        {
            "tex" => "latex",
            "cs" => "csharp",
            "py" => "python",
            var extension => extension,
        };
        if (meant != Format && formats.Contains(meant))
        {
            terminal.Report([Diagnostic.Note($"{path} gets the {Format} that a terminal would; for {meant}, add --format {meant}")]);
        }
    }

    // The name of a shard's file is known only with its number.
    private static OutputFile? FileOf(CommandContext call, IEnumerable<string> inputs) =>
        GetOutputPath(call) is { } path && !call.Has(ShardFlags.Shard) ? new OutputFile(path, inputs) : null;
}
