using PuppeteerSharp;

namespace ReliabilityDsl.Tests.Reports;

public class BrowserTests(Browser browser) : IClassFixture<Browser>
{
    [BrowserFact]
    public async Task Report_InBrowser_DrawsCorrectChartsAndLoadsNothing()
    {
        var html = ReportPage.Generate(ReportPage.Pipes, "--levels 2,1,3 --vary repair=5:15:5");
        await using var page = await browser.OpenAsync(html);

        Assert.Equal(["0.81", "0.19", "2.43"], await TextsAsync(page, ".tile .value"));
        Assert.Equal(["main", "left", "right"], await TextsAsync(page, "figure:first-child .ranking th"));
        Assert.Equal(["3 × main", "2 × left", "right"], await TextsAsync(page, "#structure .box .name"));
        var shares = await TextsAsync(page, "[data-measure=criticality] .textpoint");
        Assert.Equal(["0.474", "0.474", "0"], shares.Select(text => text.Trim()));
        Assert.Contains("-0.0243", await TextsAsync(page, "#sojourn [data-measure=b2] .bartext"));
        string[] sections = ["losses", "demand", "importance", "sojourn", "time", "sweep"];
        Assert.Equal(sections, await page.EvaluateExpressionAsync<string[]>(
            "[...new Set([...document.querySelectorAll('.chart')].map(chart => chart.closest('section').id))]"));
        Assert.Empty(await page.EvaluateExpressionAsync<string[]>("""
            [...document.querySelectorAll('.chart')]
              .filter(chart => ![...chart.querySelectorAll('.trace path')].some(path => path.getBBox().width > 20))
              .map(chart => chart.dataset.measure)
            """));
        Assert.NotEmpty(await page.QuerySelectorAllAsync("#time .js-fill"));
        Assert.True(await page.EvaluateExpressionAsync<bool>("""
            [...document.querySelector('mfrac').children]
              .map(part => part.getBoundingClientRect().y)
              .reduce((a, b) => a < b)
            """));
        Assert.Equal(
            "demand 2: 0.81", await HoverAsync(page, "#demand [data-measure=availability] .point:nth-child(2)"));
        Assert.Empty(browser.Problems);
    }

    [BrowserFact]
    public async Task Report_MarkupInNamesOnNarrowScreen_ShowsTextWithoutOverflow()
    {
        string[] names =
        [
            "</script><script>a()//", "<img src=x onerror=a()>", "<b>b</b><br>&amp;", "%{x} $x^2$ '<!--",
            "<a href='x'>1</a>", "2024-01",
        ];
        var quoted = Array.ConvertAll(names, name => $"\"{name}\"");
        var model = $$"""
            param {{quoted[2].Replace("amp", "lt", StringComparison.Ordinal)}} = 1
            lifecycle Part {
              state {{quoted[4]}} = 1 for exponential(mean = 9)
              state {{quoted[1]}} = 0 for exponential(mean = 1)
            }
            component {{string.Join(", ", quoted)}} : Part
            network net { "</svg><i>" -> T : {{quoted[0]}} }
            system "</title><h1>" = maxflow(net, "</svg><i>", T) + min({{string.Join(", ", quoted[1..])}})
            """;
        var html = ReportPage.Generate(model, "--measures birnbaum --vary <b>b</b><br>&lt;=1,2");
        await using var page = await browser.OpenAsync(html, width: 380);

        Assert.Equal("</title><h1>: reliability report", await page.GetTitleAsync());
        Assert.Equal(["</title><h1>"], await TextsAsync(page, "h1"));
        Assert.Equal(names.Order(), (await TextsAsync(page, "#importance .ytick")).Order());
        Assert.Equal([names[4], names[1]], await TextsAsync(page, "#sojourn [data-measure=b2] .xtick"));
        Assert.Subset(names.ToHashSet(), (await TextsAsync(page, "#time .legendtext")).ToHashSet());
        Assert.Superset(
            names.Append("</svg><i>").ToHashSet(), (await TextsAsync(page, "#structure .name")).ToHashSet());
        Assert.Contains("<b>b</b><br>&lt;", await TextsAsync(page, "#sweep .xtitle"));
        var tooltip = await HoverAsync(page, "#importance .bars .point:nth-child(4)");
        Assert.StartsWith($"2. {names[3]}: ", tooltip, StringComparison.Ordinal);
        Assert.Equal([model + "\n"], await TextsAsync(page, "pre"));
        Assert.Empty(await page.QuerySelectorAllAsync("img, b, main script, svg a"));
        Assert.Equal(380, await page.EvaluateExpressionAsync<int>("document.documentElement.scrollWidth"));
        Assert.Empty(browser.Problems);

        // If markup ever gets past the escaping, the policy stops it from running and from loading anything.
        Assert.Equal(["img-src", "script-src-elem"], await page.EvaluateExpressionAsync<string[]>("""
            new Promise(done => {
              const refused = [];
              addEventListener('securitypolicyviolation', event =>
                refused.push(event.effectiveDirective) > 1 && done(refused.sort()));
              document.body.append(Object.assign(document.createElement('script'), { text: 'document.title = 1' }));
              new Image().src = 'beside.png';
            })
            """));
    }

    private static Task<string[]> TextsAsync(IPage page, string selector) => page.EvaluateFunctionAsync<string[]>(
        "selector => [...document.querySelectorAll(selector)].map(found => found.textContent)", selector);

    private static async Task<string> HoverAsync(IPage page, string selector)
    {
        await page.HoverAsync(selector);
        await page.WaitForSelectorAsync(".hovertext");
        return Assert.Single(await TextsAsync(page, ".hovertext"));
    }
}
