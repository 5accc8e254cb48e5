using System.Net;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace ReliabilityDsl.Tests.Reports;

/// <summary>Generates reports, and reads their text and chart data without a browser.</summary>
internal static partial class ReportPage
{
    /// <summary>
    /// Each pipe works with probability 0.9, so the flow is 3 with probability 0.729, 2 with 0.081 and 1 with 0.081.
    /// </summary>
    public const string Pipes = """
        time unit hours
        param repair = 10
        component main, left, right : binary(mttf = 90, mttr = repair)
        network pipes { S -> A : 3 * main; A -> T : 2 * left; A -> T : right }
        system flow = maxflow(pipes, S, T)
        """;

    /// <summary>Uses few runs for speed, and a long time limit so that the machine's load does not matter.</summary>
    public static Rel Run(string model, string flags = "") =>
        Rel.Run($"report - -o - --runs 200 --max-seconds 900 {flags}", model);

    public static string Generate(string model, string flags = "") => Run(model, flags).Succeeds().Output;

    /// <summary>Returns the plain text of the section with this id.</summary>
    public static string SectionText(string page, string section) =>
        Spaces().Replace(WebUtility.HtmlDecode(Tag().Replace(SectionHtml(page, section), " ")), " ");

    public static string SectionHtml(string page, string section)
    {
        var start = page.IndexOf('>', page.IndexOf($" id=\"{section}\"", StringComparison.Ordinal)) + 1;
        var endTag = section == "summary" ? "</header>" : "</section>";
        return page[start..page.IndexOf(endTag, start, StringComparison.Ordinal)];
    }

    /// <summary>Returns the data of each chart in a section, by the name of its measure.</summary>
    public static Dictionary<string, JsonElement> Charts(string page, string section) =>
        Chart().Matches(SectionHtml(page, section)).ToDictionary(
            chart => chart.Groups["measure"].Value,
            chart => JsonDocument.Parse(WebUtility.HtmlDecode(chart.Groups["data"].Value)).RootElement);

    public static double[] Numbers(this JsonElement owner, string list) =>
    [
        .. owner.GetProperty(list).EnumerateArray()
            .Select(item => item.ValueKind == JsonValueKind.Null ? double.NaN : item.GetDouble()),
    ];

    public static string[] Texts(this JsonElement owner, string list) =>
        [.. owner.GetProperty(list).EnumerateArray().Select(x => x.GetString()!)];

    public static JsonElement Line(this JsonElement chart, int index = 0) => chart.GetProperty("lines")[index];

    public static void AssertContains(string page, string section, params string[] phrases) =>
        Assert.All(phrases, phrase => Assert.Contains(phrase, SectionText(page, section), StringComparison.Ordinal));

    [GeneratedRegex("data-measure=\"(?<measure>[^\"]*)\" data-chart=\"(?<data>[^\"]*)\"")]
    private static partial Regex Chart();

    [GeneratedRegex("<[^>]*>")]
    private static partial Regex Tag();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
