using System.Globalization;
using static ReliabilityDsl.FaultTrees.CommonCauseGroup;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Writes a common-cause group out as plain definitions, as the format prescribes: a basic event for each set of members that can fail
/// together, and for each member an OR gate over the sets that hold it. The member's own name stays with its independent failure.
/// </summary>
internal sealed class GroupExpansion(CommonCauseGroup group, Outline outline, Complaints complaints)
{
    /// <summary>The tag of the site of the sum of the phi factors, which should be 1.</summary>
    public const string TotalTag = "factors";

    private readonly int size = group.Members.Count;

    /// <summary>How many events two or more members share.</summary>
    public static double SharedEvents(CommonCauseGroup group) => group.Levels[1..].Sum(level => Binomial(group.Members.Count, level));

    public void Run()
    {
        var members = group.Members.ConvertAll(Member);
        var causes = members.ConvertAll(member => new List<OpenPsaElement> { To(member) });
        var total = Parameter("Q", group.Distribution, group.Distribution.Children[0], group.Site.Label);
        var symbol = group.Model switch { Beta => "beta", GreekLetters => "rho", Alpha => "alpha", _ => "phi" };
        List<OpenPsaElement> factors =
        [
            .. group.Factors.Select((factor, i) =>
                Parameter(group.Model == Beta ? symbol : $"{symbol}{group.FirstLevel + i}", factor, factor.Children[0])),
        ];
        var share = Share(factors);
        foreach (var level in group.Levels)
        {
            var probability = Parameter($"Q{level}", group.Site, Apply("mul", share(level), total));
            foreach (var set in Sets(level))
            {
                var names = level == size ? "all" : string.Join(',', set.Select(member => members[member].Name));
                var cause = level == 1 ? members[set[0]] : Derive(OpenPsaDefinitionKind.BasicEvent, $"{group.Name}[{names}]", group.Site);
                cause.Body = probability;
                Array.ForEach(level == 1 ? [] : set, member => causes[member].Add(To(cause)));
            }
        }

        foreach (var (member, own) in members.Zip(causes))
        {
            member.AnyCause = Derive(OpenPsaDefinitionKind.Gate, $"{member.Name}_any_cause", member.Site);
            member.AnyCause.Body = Apply("or", [.. own]);
        }
    }

    // Exact while it is within the limit of events.
    private static double Binomial(int n, int k)
    {
        var ways = 1.0;
        for (var i = 1; i <= Math.Min(k, n - k) && double.IsFinite(ways); i++)
        {
            ways = ways * (n - i + 1) / i;
        }

        return ways;
    }

    private static OpenPsaElement To(OpenPsaDefinition target) =>
        new(target.Kind == OpenPsaDefinitionKind.Parameter ? "parameter" : "event", target.Site.Place, "name", target.Name) { Target = target };

    // Q_k / Q, for one particular set of k members.
    private Func<int, OpenPsaElement> Share(List<OpenPsaElement> factors)
    {
        OpenPsaElement Rest(OpenPsaElement factor) => Apply("sub", Whole(1), factor);
        OpenPsaElement PerSet(int k, OpenPsaElement share) => Apply("div", share, Whole(Binomial(size - 1, k - 1)));

        switch (group.Model)
        {
            case Beta:
                return k => k == 1 ? Rest(factors[0]) : factors[0];
            case GreekLetters:
                return k => PerSet(k, Apply("mul", [.. factors[..(k - 1)], k <= factors.Count ? Rest(factors[k - 1]) : Whole(1)]));
            case Alpha:
                var weights = factors.Select((factor, i) => Apply("mul", Whole(i + 1), factor));
                var total = Parameter("alpha_t", group.Site, Apply("add", [.. weights]));
                return k => PerSet(k, Apply("div", Apply("mul", Whole(k), factors[k - 1]), total));
            default:
                Parameter("phi_t", new OpenPsaElement(TotalTag, group.Site.Place), Apply("add", [.. factors]));
                return k => factors[k - 1];
        }
    }

    private IEnumerable<int[]> Sets(int level)
    {
        var set = Enumerable.Range(0, level).ToArray();
        for (var moved = 0; moved >= 0;)
        {
            yield return [.. set];
            for (moved = level - 1; moved >= 0 && set[moved] == size - level + moved;)
            {
                moved--;
            }

            for (var i = moved; moved >= 0 && i < level; i++)
            {
                set[i] = i == moved ? set[i] + 1 : set[i - 1] + 1;
            }
        }
    }

    // A member may also be declared as a basic event, for its label, but takes its probability from the group.
    private OpenPsaDefinition Member(OpenPsaElement member)
    {
        var fresh = new OpenPsaDefinition(OpenPsaDefinitionKind.BasicEvent, member["name"]!, member, group.Container);
        switch (outline.Rival(fresh.Name, OpenPsaDefinitionKind.BasicEvent, group.Container, group.IsPrivate))
        {
            case null:
                return outline.Register(outline.Append(fresh), group.IsPrivate);
            case { Kind: OpenPsaDefinitionKind.BasicEvent, Body: null, Site.Tag: "define-basic-event" } declared:
                declared.Site = member;
                return declared;
            case var rival:
                var message = $"the member '{fresh.Name}' is also defined {Complaints.Where(rival.Site.Place, member.Place)}";
                complaints.Add(
                    member.Place, Trouble.DefinedTwice, message, "an event is in one group at most, and has its probability from it");
                return outline.Append(fresh);
        }
    }

    private OpenPsaElement Parameter(string symbol, OpenPsaElement site, OpenPsaElement body, string? label = null)
    {
        var parameter = Derive(OpenPsaDefinitionKind.Parameter, $"{group.Name}_{symbol}", site);
        (parameter.Body, parameter.Label) = (body, label);
        return To(parameter);
    }

    private OpenPsaDefinition Derive(OpenPsaDefinitionKind role, string name, OpenPsaElement site) =>
        outline.Append(new OpenPsaDefinition(role, name, site, group.Container) { IsDerived = true });

    private OpenPsaElement Apply(string tag, params OpenPsaElement[] arguments) => new(tag, group.Site.Place) { Children = [.. arguments] };

    private OpenPsaElement Whole(double number) => new("int", group.Site.Place, "value", number.ToString("F0", CultureInfo.InvariantCulture));
}
