using System.Globalization;
using ReliabilityDsl.Engine.Diagnostics;
using ReliabilityDsl.Language;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The diagnostic codes for Galileo files. The value 201 is printed as REL201.</summary>
internal enum GalileoCode
{
    Syntax = 201,
    Unsupported = 202,
    InvalidAttribute = 203,
    WrongChildren = 204,
    UndefinedName = 205,
    ConflictingDefinition = 206,
    CircularDefinition = 207,
    InvalidTopEvent = 208,
    InvalidSpareModule = 209,
    RestrictedAtStart = 210,
    Unsolvable = 211,

    // These are warnings.
    DependencyOrder = 270,
    IrrelevantEvent = 271,
    NeverDormant = 272,
    TooManyDiagnostics = 275,

    LimitExceeded = 290,
}

/// <summary>Creates and collects the diagnostics of one Galileo file.</summary>
internal sealed class GalileoDiagnostics(SourceText source)
{
    public SourceText Source { get; } = source;

    public DiagnosticBag Bag { get; } = new(FormatCode(GalileoCode.TooManyDiagnostics));

    public void Add(GalileoToken at, GalileoCode code, string message, string hint) =>
        Bag.Add(Create(at, code, message, hint));

    public SourceDiagnostic Create(GalileoToken at, GalileoCode code, string message, string hint)
    {
        var severity = code switch
        {
            GalileoCode.LimitExceeded => DiagnosticSeverity.Limit,
            >= GalileoCode.DependencyOrder => DiagnosticSeverity.Warning,
            _ => DiagnosticSeverity.Error,
        };
        return new(severity, FormatCode(code), message, hint, Source.Locate(new(at.Start, at.End)));
    }

    public int GetLine(GalileoToken token) => Source.PositionOf(token.Start).Line;

    private static string FormatCode(GalileoCode code) => "REL" + ((int)code).ToString(CultureInfo.InvariantCulture);
}
