using System.Globalization;
using ReliabilityDsl.Engine.Diagnostics;
using static ReliabilityDsl.FaultTrees.CommonCauseGroup;

namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// Expands a common-cause group into ordinary definitions, as the format prescribes. Each set of members that can fail
/// together gets a basic event, and each member gets an OR gate over the sets that contain it. The basic event with the
/// member's own name is its independent failure.
/// </summary>
internal sealed class CommonCauseExpander(CommonCauseGroup group, DefinitionTable table, DiagnosticBag diagnostics)
{
    /// <summary>The tag that marks the generated parameter for the sum of the phi factors, which should be 1.</summary>
    public const string PhiSumTag = "factors";

    private readonly int memberCount = group.Members.Count;

    /// <summary>Counts the events in which two or more members fail together.</summary>
    public static double CountCommonCauseEvents(CommonCauseGroup group) =>
        group.Levels[1..].Sum(level => Binomial(group.Members.Count, level));

    public void Expand()
    {
        var members = group.Members.ConvertAll(DefineMember);
        var causesByMember = members.ConvertAll(member => new List<OpenPsaElement> { member.CreateReference() });
        var total = DefineParameter("Q", group.Distribution, group.Distribution.Children[0], group.Element.Label);
        var getFraction = CreateFractionFormula([.. group.Factors.Select(DefineFactor)]);
        foreach (var level in group.Levels)
        {
            var probability = DefineParameter($"Q{level}", group.Element, Apply("mul", getFraction(level), total));
            if (level == 1)
            {
                members.ForEach(member => member.Body = probability);
                continue;
            }

            foreach (var subset in EnumerateSubsets(level))
            {
                var names = level == memberCount ? "all" : string.Join(',', subset.Select(i => members[i].Name));
                var cause = Generate(OpenPsaDefinitionKind.BasicEvent, $"{group.Name}[{names}]", group.Element);
                cause.Body = probability;
                Array.ForEach(subset, member => causesByMember[member].Add(cause.CreateReference()));
            }
        }

        foreach (var (member, causes) in members.Zip(causesByMember))
        {
            member.AnyCauseGate = Generate(OpenPsaDefinitionKind.Gate, $"{member.Name}_any_cause", member.Element);
            member.AnyCauseGate.Body = Apply("or", [.. causes]);
        }
    }

    // The result is exact for all values within the limit on common-cause events.
    private static double Binomial(int n, int k)
    {
        var result = 1.0;
        for (var i = 1; i <= Math.Min(k, n - k) && double.IsFinite(result); i++)
        {
            result = result * (n - i + 1) / i;
        }

        return result;
    }

    // Returns the formula for Qₖ / Q, where Qₖ is the probability that one particular set of k members fails together.
    private Func<int, OpenPsaElement> CreateFractionFormula(List<OpenPsaElement> factors)
    {
        OpenPsaElement OneMinus(OpenPsaElement factor) => Apply("sub", Integer(1), factor);
        OpenPsaElement PerSubset(int k, OpenPsaElement fraction) =>
            Apply("div", fraction, Integer(Binomial(memberCount - 1, k - 1)));

        switch (group.Model)
        {
            case BetaFactor:
                return k => k == 1 ? OneMinus(factors[0]) : factors[0];
            case MultipleGreekLetter:
                return k =>
                {
                    var noMoreFail = k <= factors.Count ? OneMinus(factors[k - 1]) : Integer(1);
                    return PerSubset(k, Apply("mul", [.. factors[..(k - 1)], noMoreFail]));
                };
            case AlphaFactor:
                var weighted = factors.Select((factor, i) => Apply("mul", Integer(i + 1), factor));
                var alphaTotal = DefineParameter("alpha_t", group.Element, Apply("add", [.. weighted]));
                return k => PerSubset(k, Apply("div", Apply("mul", Integer(k), factors[k - 1]), alphaTotal));
            default:
                var marker = new OpenPsaElement(PhiSumTag, group.Element.Location);
                DefineParameter("phi_t", marker, Apply("add", [.. factors]));
                return k => factors[k - 1];
        }
    }

    // Lists the subsets of member indices that have the given size, in lexicographic order.
    private IEnumerable<int[]> EnumerateSubsets(int size)
    {
        var subset = Enumerable.Range(0, size).ToArray();
        while (true)
        {
            yield return [.. subset];

            // Find the last index that can still increase, and restart the later ones just above it.
            var position = size - 1;
            while (position >= 0 && subset[position] == memberCount - size + position)
            {
                position--;
            }

            if (position < 0)
            {
                yield break;
            }

            subset[position]++;
            for (var i = position + 1; i < size; i++)
            {
                subset[i] = subset[i - 1] + 1;
            }
        }
    }

    // A member may also be defined as a basic event with no probability, for example to give it a label.
    private OpenPsaDefinition DefineMember(OpenPsaElement element)
    {
        var name = element["name"]!;
        var member = new OpenPsaDefinition(OpenPsaDefinitionKind.BasicEvent, name, element, group.Container);
        switch (table.FindConflict(member.Name, member.Kind, group.Container, group.IsPrivate))
        {
            case null:
                return table.RegisterName(table.Append(member), group.IsPrivate);
            case { Kind: OpenPsaDefinitionKind.BasicEvent, Body: null, Element.Tag: "define-basic-event" } declared:
                declared.Element = element;
                return declared;
            case var conflict:
                diagnostics.Add(
                    element.Location,
                    OpenPsaCode.ConflictingDefinition,
                    $"the member '{member.Name}' is also defined {conflict.Location.DescribeFrom(element.Location)}",
                    "an event can be in only one group, and gets its probability from that group");
                return table.Append(member);
        }
    }

    private OpenPsaElement DefineFactor(OpenPsaElement factor, int index)
    {
        var level = group.FirstFactorLevel + index;
        var symbol = group.Model switch
        {
            BetaFactor => "beta",
            MultipleGreekLetter => $"rho{level}",
            AlphaFactor => $"alpha{level}",
            _ => $"phi{level}",
        };
        return DefineParameter(symbol, factor, factor.Children[0]);
    }

    // Returns a reference to the new parameter.
    private OpenPsaElement DefineParameter(
        string symbol, OpenPsaElement element, OpenPsaElement body, string? label = null)
    {
        var parameter = Generate(OpenPsaDefinitionKind.Parameter, $"{group.Name}_{symbol}", element);
        parameter.Body = body;
        parameter.Label = label;
        return parameter.CreateReference();
    }

    private OpenPsaDefinition Generate(OpenPsaDefinitionKind kind, string name, OpenPsaElement element) =>
        table.Append(new OpenPsaDefinition(kind, name, element, group.Container) { IsGenerated = true });

    private OpenPsaElement Apply(string tag, params OpenPsaElement[] arguments) =>
        new(tag, group.Element.Location) { Children = [.. arguments] };

    private OpenPsaElement Integer(double value) =>
        new("int", group.Element.Location, "value", value.ToString("F0", CultureInfo.InvariantCulture));
}
