using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>A common-cause failure (CCF) group, as the file defines it.</summary>
/// <param name="Element">The element that defines the group.</param>
/// <param name="Container">The container in which the members are defined.</param>
/// <param name="IsPrivate">Whether the members are private.</param>
/// <param name="Members">The two or more members.</param>
/// <param name="Distribution">The element with Q, the probability that a member fails from any cause.</param>
/// <param name="Factors">The factors of consecutive levels, from <see cref="FirstFactorLevel"/> upward.</param>
internal sealed record CommonCauseGroup(
    OpenPsaElement Element,
    OpenPsaContainer Container,
    bool IsPrivate,
    List<OpenPsaElement> Members,
    OpenPsaElement Distribution,
    List<OpenPsaElement> Factors)
{
    public const string BetaFactor = "beta-factor";
    public const string MultipleGreekLetter = "MGL";
    public const string AlphaFactor = "alpha-factor";
    public const string PhiFactor = "phi-factor";

    public string Name => Element["name"]!;

    public string Model => Element["model"]!;

    /// <summary>The numbers of members that can fail together, starting with 1.</summary>
    public int[] Levels =>
        Model == BetaFactor ? [1, Members.Count] : [.. Enumerable.Range(1, Factors.Count + FirstFactorLevel - 1)];

    public int FirstFactorLevel => Model is BetaFactor or MultipleGreekLetter ? 2 : 1;

    /// <summary>Reads a group. It returns null if it has reported an error.</summary>
    public static CommonCauseGroup? Read(
        OpenPsaElement element, OpenPsaContainer container, bool isPrivate, DiagnosticBag diagnostics)
    {
        // This does not stop at the first invalid element, so that all errors are reported.
        bool ValidateAll(ElementCategory category, List<OpenPsaElement> children) =>
            children.FindAll(child => !category.Validate(child, diagnostics)).Count == 0;

        var parts = element.Content;
        if (!ValidateAll(OpenPsaSchema.GroupParts, parts))
        {
            return null;
        }

        List<OpenPsaElement> factors = [.. parts.SelectMany(GetFactors)];
        if (parts.FindAll(part => part.Tag == "members") is not [var members]
            || parts.FindAll(part => part.Tag == "distribution") is not [var distribution]
            || factors.Count == 0)
        {
            diagnostics.Add(
                element.Location,
                OpenPsaCode.InvalidCommonCauseGroup,
                $"the group '{element["name"]}' needs one <members>, one <distribution>, and at least one factor",
                "the distribution is the probability that a member fails from any cause");
            return null;
        }

        if (!(ValidateAll(OpenPsaSchema.Members, members.Children) & ValidateAll(OpenPsaSchema.Factors, factors)))
        {
            return null;
        }

        if (factors.TrueForAll(factor => factor["level"] is not null))
        {
            factors = [.. factors.OrderBy(factor => OpenPsaSchema.ParseCount(factor["level"]))];
        }

        var group = new CommonCauseGroup(element, container, isPrivate, members.Children, distribution, factors);
        if (group.FindError() is var (invalid, message, hint))
        {
            diagnostics.Add(invalid.Location, OpenPsaCode.InvalidCommonCauseGroup, message, hint);
            return null;
        }

        return group;
    }

    private static List<OpenPsaElement> GetFactors(OpenPsaElement part) => part.Tag switch
    {
        "factors" => part.Children,
        "factor" => [part],
        _ => [],
    };

    private (OpenPsaElement Element, string Message, string Hint)? FindError()
    {
        if (Members.Count < 2)
        {
            return (Element, $"the group '{Name}' has only one member", "add the others, or use a plain basic event");
        }

        var expected = Model == BetaFactor
            ? $"one factor, of level {Members.Count}"
            : $"a factor for each level from {FirstFactorLevel}, up to {Members.Count}";
        var hint = $"with {Members.Count} members, the {Model} model needs {expected}";
        var maxFactors = Model == BetaFactor ? 1 : Members.Count - FirstFactorLevel + 1;
        if (Factors.Count > maxFactors)
        {
            return (Factors[maxFactors], $"the group '{Name}' has too many factors", hint);
        }

        var misplaced = Factors.Where(HasWrongLevel).FirstOrDefault();
        return misplaced is null ? null : (misplaced, $"the level {misplaced["level"]} is not expected here", hint);
    }

    private bool HasWrongLevel(OpenPsaElement factor, int index) =>
        OpenPsaSchema.ParseCount(factor["level"]) is { } level
        && level != FirstFactorLevel + index
        && !(Model == BetaFactor && level == Members.Count);
}
