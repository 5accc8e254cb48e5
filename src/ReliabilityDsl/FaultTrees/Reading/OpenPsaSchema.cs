using System.Globalization;

namespace ReliabilityDsl.FaultTrees;

/// <summary>How an element is written: the number of its children, and its attributes, of which the first few are required.</summary>
internal sealed record Form(int Fewest, int Most, int Required = 0, params string[] Attributes);

/// <summary>The elements that may stand in one kind of place.</summary>
/// <param name="Noun">Such as "a formula".</param>
/// <param name="Forms">By tag.</param>
internal sealed record Sort(string Noun, Dictionary<string, Form> Forms);

/// <summary>The part of the Open-PSA Model Exchange Format 2.0 that is read. Nothing outside it is passed over.</summary>
internal static class OpenPsaSchema
{
    public const int Many = int.MaxValue;

    private static readonly Form Named = new(0, 0, 1, "name"), Valued = new(0, 0, 1, "value"), Defining = new(0, Many, 1, "name", "role");
    private static readonly Form One = new(1, 1), Two = new(2, 2), Four = new(4, 4), Some = new(1, Many);

    public static Sort Definitions { get; } = Of(
        "a definition",
        ("define-fault-tree define-component define-gate define-basic-event define-house-event", Defining),
        ("define-parameter", new(0, Many, 1, "name", "role", "unit")),
        ("define-CCF-group", new(0, Many, 2, "name", "model", "role")),
        ("model-data", new(0, Many)));

    public static Sort Formulas { get; } = Of(
        "a formula",
        ("gate basic-event house-event", Named),
        ("event", new(0, 0, 1, "name", "type")),
        ("constant", Valued),
        ("and or xor iff nand nor", Some),
        ("not", One),
        ("imply", Two),
        ("atleast", new(1, Many, 1, "min")),
        ("cardinality", new(1, Many, 2, "min", "max")));

    public static Sort Expressions { get; } = Of(
        "an expression",
        ("float int bool", Valued),
        ("parameter", new(0, 0, 1, "name", "unit")),
        ("system-mission-time", new(0, 0, 0, "unit")),
        ("pi", new(0, 0)),
        ("neg abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor not", One),
        ("mod pow eq df lt gt leq geq exponential uniform-deviate normal-deviate gamma-deviate beta-deviate", Two),
        ("add sub mul div min max mean and or switch", Some),
        ("ite", new(3, 3)),
        ("GLM Weibull", Four),
        ("lognormal-deviate", new(2, 3)),
        ("histogram", new(2, Many)));

    public static Sort Truths => field ??= Of("a <constant>", ("constant", Valued));

    public static Sort Cases => field ??= Of("a <case>", ("case", Two));

    public static Sort Bins => field ??= Of("a <bin>", ("bin", Two));

    public static Sort Members => field ??= Of("a <basic-event>", ("basic-event", Named));

    public static Sort Factors => field ??= Of("a <factor>", ("factor", new(1, 1, 0, "level")));

    public static Sort GroupParts => field ??= Of(
        "<members>, <distribution> or <factors>", ("members factors", Some), ("distribution", One), ("factor", Factors.Forms["factor"]));

    public static bool? ParseBoolean(string? text) => text switch { "true" or "1" => true, "false" or "0" => false, _ => null };

    public static int? ParseCount(string? text) =>
        int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var count) && count >= 0 ? count : null;

    private static Sort Of(string noun, params (string Tags, Form Form)[] entries)
    {
        var forms = new Dictionary<string, Form>();
        foreach (var (tags, form) in entries)
        {
            Array.ForEach(tags.Split(' '), tag => forms[tag] = form);
        }

        return new Sort(noun, forms);
    }
}
