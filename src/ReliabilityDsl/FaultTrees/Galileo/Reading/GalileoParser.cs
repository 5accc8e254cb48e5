using System.Globalization;
using System.Text.RegularExpressions;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Reads the statements of a Galileo file as elements, whose children are not yet resolved.</summary>
internal sealed partial class GalileoParser
{
    private const string GateList =
        "the gates are and, or, votK, KofN, pand, por, wsp, csp, hsp, spare, fdep, pdep=P, seq and mutex";

    private readonly GalileoDiagnostics diagnostics;

    public GalileoParser(GalileoDiagnostics diagnostics)
    {
        this.diagnostics = diagnostics;
        foreach (var statement in GalileoTokenizer.ReadStatements(diagnostics))
        {
            ReadStatement(statement);
            if (diagnostics.Bag.HasTooManyErrors)
            {
                break;
            }
        }
    }

    /// <summary>The elements in the order of the file.</summary>
    public List<DftElement> Elements { get; } = [];

    public GalileoToken? TopName { get; private set; }

    [GeneratedRegex("^(?:vot(?<k>[0-9]{1,9})|(?<k>[0-9]{1,9})of(?<n>[0-9]{1,9}))$")]
    private static partial Regex VotingPattern();

    private static DftElementKind? FindKind(GalileoToken type) => (type.Text, type.Value) switch
    {
        ("pdep", not null) or ("fdep", null) => DftElementKind.Dependency,
        ("and" or "or", _) => DftElementKind.Voting,
        ("pand" or "pand-incl" or "pand<=", _) => DftElementKind.PriorityAnd,
        ("por" or "por-incl" or "por<=", _) => DftElementKind.PriorityOr,
        ("wsp" or "csp" or "hsp" or "spare", _) => DftElementKind.Spare,
        ("seq", _) => DftElementKind.Sequence,
        ("mutex", _) => DftElementKind.Mutex,
        _ => VotingPattern().IsMatch(type.Text) ? DftElementKind.Voting : null,
    };

    private void ReadStatement(GalileoToken[] tokens)
    {
        switch (tokens)
        {
            case [{ Text: "toplevel", IsQuoted: false, Value: null } keyword, .. var names]:
                ReadTop(keyword, names);
                break;
            case [{ Text: "param", IsQuoted: false } keyword, { Value: null }]:
                var hint = "write numbers; rel import gives a .rel model, to which you can add params";
                diagnostics.Add(keyword, GalileoCode.Unsupported, "'param' is not supported", hint);
                break;
            case [var name, ..] when !CheckName(name):
                break;
            case [var name, { Value: not null, Text: not "pdep" }, ..]:
                var failure = GalileoAttributes.Read(name, tokens[1..], diagnostics);
                Elements.Add(new(name, DftElementKind.BasicEvent, []) { Failure = failure });
                break;
            case [var name, { IsQuoted: false } type, .. var children]:
                ReadGate(name, type, children);
                break;
            default:
                diagnostics.Add(
                    tokens[0],
                    GalileoCode.Syntax,
                    $"expected a gate or an attribute after '{tokens[0].Text}'",
                    "write a statement like \"A\" or \"B\" \"C\"; or like \"B\" lambda=0.001;");
                break;
        }
    }

    private void ReadTop(GalileoToken keyword, GalileoToken[] names)
    {
        if (names is not [{ Value: null } name])
        {
            diagnostics.Add(keyword, GalileoCode.Syntax, "'toplevel' needs exactly one name", "write toplevel \"A\";");
        }
        else if (TopName is not null)
        {
            var message = $"the top event is already named on line {diagnostics.GetLine(TopName)}";
            diagnostics.Add(keyword, GalileoCode.InvalidTopEvent, message, "remove one of the two statements");
        }
        else
        {
            TopName = name;
        }
    }

    private void ReadGate(GalileoToken name, GalileoToken type, GalileoToken[] children)
    {
        if (FindKind(type) is not { } kind)
        {
            diagnostics.Add(type, GalileoCode.Unsupported, $"the gate '{type.Text}' is not supported", GateList);
            return;
        }

        if (Array.TrueForAll(children, CheckName))
        {
            Elements.Add(new(name, kind, children)
            {
                Keyword = type.Text,
                Threshold = type.Text == "or" ? 1 : ReadThreshold(type, children.Length),
                Probability = type.Value is null ? 1 : GalileoAttributes.ReadValue(type, diagnostics) ?? 1,
            });
        }
    }

    private int? ReadThreshold(GalileoToken type, int childCount)
    {
        var match = VotingPattern().Match(type.Text);
        int? Read(string group) =>
            match.Groups[group].Success ? int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : null;

        if (Read("n") is { } count && count != childCount)
        {
            var message = $"'{type.Text}' needs {count} children, but it has {childCount}";
            diagnostics.Add(type, GalileoCode.WrongChildren, message, "correct the number, or the list of children");
        }

        return Read("k");
    }

    private bool CheckName(GalileoToken name)
    {
        if (name.Value is not null)
        {
            var message = $"expected a name, but found the attribute '{name.Text}'";
            diagnostics.Add(name, GalileoCode.Syntax, message, "check that a ';' ends each statement");
            return false;
        }

        // The .rel language reads curly quotes as straight ones, so a name could not be written with them.
        if (string.IsNullOrWhiteSpace(name.Text) || name.Text.Any(c => char.IsControl(c) || c is '“' or '”' or '„'))
        {
            var hint = "a name must not be empty, or contain curly quotes, tabs or other control characters";
            diagnostics.Add(name, GalileoCode.Syntax, "this is not a valid name", hint);
            return false;
        }

        return true;
    }
}
