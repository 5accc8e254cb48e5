using System.Globalization;

namespace ReliabilityDsl.FaultTrees;

/// <summary>The children and attributes that an element may have.</summary>
/// <param name="MinChildren">The smallest number of child elements.</param>
/// <param name="MaxChildren">The largest number of child elements.</param>
/// <param name="RequiredCount">How many of the attributes are required. They come first.</param>
/// <param name="Attributes">The names of all allowed attributes.</param>
internal sealed record ElementRule(int MinChildren, int MaxChildren, int RequiredCount = 0, params string[] Attributes);

/// <summary>The elements that are allowed in one context, such as the inputs of a gate.</summary>
/// <param name="Description">The name of the category in a message, such as "a formula".</param>
/// <param name="Rules">The rule for each tag.</param>
internal sealed record ElementCategory(string Description, Dictionary<string, ElementRule> Rules);

/// <summary>The supported part of the Open-PSA Model Exchange Format 2.0. Any other element is an error.</summary>
internal static class OpenPsaSchema
{
    public const int Unbounded = int.MaxValue;

    private static readonly ElementRule Reference = new(0, 0, 1, "name");
    private static readonly ElementRule Literal = new(0, 0, 1, "value");
    private static readonly ElementRule Unary = new(1, 1);
    private static readonly ElementRule Binary = new(2, 2);
    private static readonly ElementRule OneOrMore = new(1, Unbounded);

    public static ElementCategory Definitions { get; } = CreateCategory(
        "a definition",
        ("define-fault-tree define-component", new(0, Unbounded, 1, "name", "role")),
        ("define-gate define-basic-event define-house-event", new(0, Unbounded, 1, "name", "role")),
        ("define-parameter", new(0, Unbounded, 1, "name", "role", "unit")),
        ("define-CCF-group", new(0, Unbounded, 2, "name", "model", "role")),
        ("define-initiating-event", new(0, Unbounded, 1, "name", "event-tree")),
        ("define-event-tree define-rule", new(0, Unbounded, 1, "name")),
        ("model-data", new(0, Unbounded)));

    public static ElementCategory Formulas { get; } = CreateCategory(
        "a formula",
        ("gate basic-event house-event", Reference),
        ("event", new(0, 0, 1, "name", "type")),
        ("constant", Literal),
        ("and or xor iff nand nor", OneOrMore),
        ("not", Unary),
        ("imply", Binary),
        ("atleast", new(1, Unbounded, 1, "min")),
        ("cardinality", new(1, Unbounded, 2, "min", "max")));

    public static ElementCategory Expressions { get; } = CreateCategory(
        "an expression",
        ("float int bool", Literal),
        ("parameter", new(0, 0, 1, "name", "unit")),
        ("system-mission-time", new(0, 0, 0, "unit")),
        ("pi", new(0, 0)),
        ("neg abs acos asin atan cos cosh exp log log10 sin sinh tan tanh sqrt ceil floor not", Unary),
        ("mod pow eq df lt gt leq geq exponential uniform-deviate normal-deviate gamma-deviate beta-deviate", Binary),
        ("add sub mul div min max mean and or switch", OneOrMore),
        ("ite", new(3, 3)),
        ("GLM Weibull", new(4, 4)),
        (PeriodicTests.Tag, new(4, 11)),
        ("lognormal-deviate", new(2, 3)),
        ("histogram", new(2, Unbounded)));

    public static ElementCategory BooleanConstants => field ??= CreateCategory("a <constant>", ("constant", Literal));

    public static ElementCategory Cases => field ??= CreateCategory("a <case>", ("case", Binary));

    public static ElementCategory Bins => field ??= CreateCategory("a <bin>", ("bin", Binary));

    public static ElementCategory Members => field ??= CreateCategory("a <basic-event>", ("basic-event", Reference));

    public static ElementCategory Factors => field ??= CreateCategory("a <factor>", ("factor", new(1, 1, 0, "level")));

    public static ElementCategory GroupParts => field ??= CreateCategory(
        "<members>, <distribution> or <factors>",
        ("members factors", OneOrMore),
        ("distribution", Unary),
        ("factor", Factors.Rules["factor"]));

    /// <summary>Returns null if the text is not a Boolean value of XML Schema.</summary>
    public static bool? ParseBoolean(string? text) => text switch
    {
        "true" or "1" => true,
        "false" or "0" => false,
        _ => null,
    };

    /// <summary>Returns null if the text is not a non-negative integer.</summary>
    public static int? ParseCount(string? text) =>
        int.TryParse(text, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var count) && count >= 0
            ? count
            : null;

    public static ElementCategory CreateCategory(string description, params (string Tags, ElementRule Rule)[] entries)
    {
        var rules = new Dictionary<string, ElementRule>();
        foreach (var (tags, rule) in entries)
        {
            Array.ForEach(tags.Split(' '), tag => rules[tag] = rule);
        }

        return new ElementCategory(description, rules);
    }
}
