using System.Globalization;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The diagnostic codes for Open-PSA files. The value 101 is printed as REL101.</summary>
internal enum OpenPsaCode
{
    MalformedXml = 101,
    UnexpectedContent = 102,
    Unsupported = 103,
    InvalidAttribute = 104,
    WrongArgumentCount = 105,
    UndefinedName = 106,
    WrongEventKind = 107,
    ConflictingDefinition = 108,
    CircularDefinition = 109,
    NoGate = 110,
    MissingValue = 111,
    OutOfRange = 112,
    UnitMismatch = 113,
    UnsupportedTimeFunction = 114,
    InvalidCommonCauseGroup = 115,
    MissingMissionTime = 116,
    Unsolvable = 117,

    // These are warnings.
    Redefinition = 170,
    UnusedDefinition = 171,
    ConstantTopEvent = 172,
    IrrelevantEvent = 173,
    PossibleMistake = 174,
    TooManyDiagnostics = 175,
    NoProbabilities = 176,

    LimitExceeded = 190,
}

/// <summary>Creates the diagnostics of Open-PSA files.</summary>
internal static class OpenPsaDiagnostics
{
    public static DiagnosticBag CreateBag() => new(FormatCode(OpenPsaCode.TooManyDiagnostics));

    public static void Add(this DiagnosticBag bag, XmlLocation at, OpenPsaCode code, string message, string hint) =>
        bag.Add(Create(at, code, message, hint));

    public static SourceDiagnostic Create(XmlLocation at, OpenPsaCode code, string message, string hint = "")
    {
        var severity = code switch
        {
            OpenPsaCode.LimitExceeded => DiagnosticSeverity.Limit,
            >= OpenPsaCode.Redefinition => DiagnosticSeverity.Warning,
            _ => DiagnosticSeverity.Error,
        };
        return new(severity, FormatCode(code), message, hint, at.ToSourceLocation());
    }

    /// <summary>Returns the start of a sentence about several names: "'a' is" or "'a' and 3 more are".</summary>
    public static string FormatSubject(string firstName, int count) =>
        count == 1 ? $"'{firstName}' is" : $"'{firstName}' and {count - 1} more are";

    private static string FormatCode(OpenPsaCode code) => "REL" + ((int)code).ToString(CultureInfo.InvariantCulture);
}
