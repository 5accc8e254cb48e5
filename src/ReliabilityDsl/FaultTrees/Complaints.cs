using System.Globalization;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The kinds of problem in a fault tree, by the number of their code.</summary>
internal enum Trouble
{
    Malformed = 101,
    Misplaced = 102,
    Refused = 103,
    BadAttribute = 104,
    BadCount = 105,
    Undefined = 106,
    WrongKind = 107,
    DefinedTwice = 108,
    Circular = 109,
    NoGate = 110,
    NoValue = 111,
    OutOfRange = 112,
    Units = 113,
    Inexpressible = 114,
    BadGroup = 115,
    NoMissionTime = 116,
    Unsolvable = 117,

    Redefined = 170,
    Unused = 171,
    Constant = 172,
    Irrelevant = 173,
    Doubtful = 174,
    TooMany = 175,
    Qualitative = 176,

    Limit = 190,
}

/// <summary>Collects the diagnostics of a fault tree: up to 100 errors, and as many warnings.</summary>
internal sealed class Complaints
{
    private readonly List<Diagnostic> found = [];
    private int errors;
    private int warnings;

    public bool HasErrors => errors > 0;

    public Diagnostic[] Found => [.. found];

    /// <summary>The carets run to the end of the tag.</summary>
    public static Diagnostic At(Place place, Trouble trouble, string message, string remedy)
    {
        var source = place.File.Lines;
        var number = Math.Clamp(place.Line, 1, source.PositionOf(source.Text.Length).Line);
        var span = source.Line(number);
        var line = source.Text.AsSpan(span.Start, span.End - span.Start);
        var start = Math.Clamp(place.Column - 1, 0, line.Length);
        var end = start + 1 + Math.Max(0, line[start..].IndexOf('>'));
        var severity = trouble == Trouble.Limit ? DiagnosticSeverity.Limit
            : trouble >= Trouble.Redefined ? DiagnosticSeverity.Warning
            : DiagnosticSeverity.Error;
        var code = "REL" + ((int)trouble).ToString(CultureInfo.InvariantCulture);
        var location = source.Locate(new(span.Start + start, span.Start + Math.Min(end, line.Length)));
        return new(new SourceDiagnostic(severity, code, message, remedy, location));
    }

    /// <summary>Such as "on line 4", with the file if it is another than the one spoken of.</summary>
    public static string Where(Place place, Place from) =>
        $"on line {place.Line}" + (place.File == from.File ? "" : $" of {place.File.Name}");

    /// <summary>Such as "'a' is" or "'a' and 3 more are".</summary>
    public static string Subject(string first, int count) => count == 1 ? $"'{first}' is" : $"'{first}' and {count - 1} more are";

    public void Add(Place place, Trouble trouble, string message, string remedy)
    {
        var isWarning = trouble is >= Trouble.Redefined and < Trouble.Limit;
        var count = isWarning ? ++warnings : ++errors;
        if (count <= DiagnosticBag.MaxCount)
        {
            found.Add(At(place, trouble, message, remedy));
        }
        else if (count == DiagnosticBag.MaxCount + 1)
        {
            var what = isWarning ? "warnings" : "errors";
            found.Add(At(place, Trouble.TooMany, $"there are more than {DiagnosticBag.MaxCount} {what}", "mend these, and check again"));
        }
    }
}
