namespace ReliabilityDsl.FaultTrees;

/// <summary>A group as it is written.</summary>
/// <param name="Site">Its definition.</param>
/// <param name="Container">Where its members are defined.</param>
/// <param name="IsPrivate">Whether they are private.</param>
/// <param name="Members">Two or more.</param>
/// <param name="Distribution">Holds Q, the probability that a member fails from any cause.</param>
/// <param name="Factors">By rising level, with none left out: from 2 for MGL, and from 1 for the alpha and phi factors.</param>
internal sealed record CommonCauseGroup(
    OpenPsaElement Site, Container Container, bool IsPrivate, List<OpenPsaElement> Members, OpenPsaElement Distribution, List<OpenPsaElement> Factors)
{
    public const string Beta = "beta-factor", GreekLetters = "MGL", Alpha = "alpha-factor", Phi = "phi-factor";

    public string Name => Site["name"]!;

    public string Model => Site["model"]!;

    /// <summary>The numbers of members that can fail together.</summary>
    public int[] Levels => Model == Beta ? [1, Members.Count] : [.. Enumerable.Range(1, Factors.Count + FirstLevel - 1)];

    public int FirstLevel => Model is Beta or GreekLetters ? 2 : 1;

    /// <summary>Null after a complaint.</summary>
    public static CommonCauseGroup? Read(OpenPsaElement site, Container container, bool isPrivate, Complaints complaints)
    {
        bool AllAre(Sort sort, List<OpenPsaElement> elements) => elements.FindAll(element => !sort.Admits(element, complaints)).Count == 0;

        var parts = site.Content;
        if (!AllAre(OpenPsaSchema.GroupParts, parts))
        {
            return null;
        }

        List<OpenPsaElement> factors = [.. parts.SelectMany(part => part.Tag switch { "factors" => part.Children, "factor" => [part], _ => [] })];
        if (parts.FindAll(part => part.Tag == "members") is not [var members]
            || parts.FindAll(part => part.Tag == "distribution") is not [var distribution]
            || factors.Count == 0)
        {
            var message = $"the group '{site["name"]}' needs one <members>, one <distribution>, and factors";
            complaints.Add(site.Place, Trouble.BadGroup, message, "the distribution is the probability that a member fails from any cause");
            return null;
        }

        if (!(AllAre(OpenPsaSchema.Members, members.Children) & AllAre(OpenPsaSchema.Factors, factors)))
        {
            return null;
        }

        var isNumbered = factors.TrueForAll(factor => factor["level"] is not null);
        List<OpenPsaElement> rising = isNumbered ? [.. factors.OrderBy(factor => OpenPsaSchema.ParseCount(factor["level"]))] : factors;
        var group = new CommonCauseGroup(site, container, isPrivate, members.Children, distribution, rising);
        return group.IsSound(complaints) ? group : null;
    }

    private bool IsSound(Complaints complaints)
    {
        var most = Model == Beta ? 1 : Members.Count - FirstLevel + 1;
        var levels = Model == Beta
            ? $"one factor, of level {Members.Count}"
            : $"a factor for each level from {FirstLevel}, up to {Members.Count}";
        var remedy = $"with {Members.Count} members, the {Model} model takes {levels}";
        bool Refuse(OpenPsaElement element, string message, string hint)
        {
            complaints.Add(element.Place, Trouble.BadGroup, message, hint);
            return false;
        }

        bool Fits(int level, int place) => level == FirstLevel + place || (Model == Beta && level == Members.Count);

        var stray = Factors.Where((factor, place) => OpenPsaSchema.ParseCount(factor["level"]) is { } level && !Fits(level, place)).FirstOrDefault();
        return Members.Count < 2 ? Refuse(Site, $"the group '{Name}' has only one member", "add the others, or define a plain basic event")
            : Factors.Count > most ? Refuse(Factors[most], $"the group '{Name}' has too many factors", remedy)
            : stray is null || Refuse(stray, $"the level {stray["level"]} is out of turn", remedy);
    }
}
