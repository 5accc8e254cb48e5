using System.Collections.Concurrent;
using PuppeteerSharp;

namespace ReliabilityDsl.Tests.Reports;

/// <summary>A test that needs Chromium. It is skipped where there is none, unless <c>REL_BROWSER</c> names one.</summary>
public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Browser.Executable is null ? "No Chromium or Chrome is on PATH, and REL_BROWSER names none." : null;
}

/// <summary>One headless Chromium for a class of tests, started when the first needs it.</summary>
public sealed class Browser : IAsyncLifetime
{
    private const int PatienceMilliseconds = 300_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome", "chrome", "chrome.exe"];

    private IBrowser? running;

    public static string? Executable { get; } = Installed.Find("REL_BROWSER", Names);

    /// <summary>The warnings and errors of the last page that was opened, and all that it asked for beside itself.</summary>
    public ConcurrentQueue<string> Incidents { get; private set; } = [];

    /// <summary>Opens a report from a file, and waits until its charts are drawn.</summary>
    public async Task<IPage> OpenAsync(string html, int width = 1100)
    {
        using var scratch = new Scratch();
        var (address, incidents) = (new Uri(scratch.Write("report.html", html)).AbsoluteUri, Incidents = []);
        var page = await (running ??= await LaunchAsync()).NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = PatienceMilliseconds;
        page.Console += (_, said) => incidents.Enqueue($"console: {said.Message.Text}");
        page.PageError += (_, error) => incidents.Enqueue($"error: {error.Message}");
        page.Request += (_, asked) =>
        {
            if (asked.Request.Url != address)
            {
                incidents.Enqueue($"request: {asked.Request.Url}");
            }
        };
        await page.SetViewportAsync(new ViewPortOptions { Width = width, Height = 900 });
        await page.GoToAsync(address);
        await page.WaitForSelectorAsync("body[data-drawn]");
        return page;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => running?.CloseAsync() ?? Task.CompletedTask;

    // Chromium refuses to run as root with its sandbox on.
    private static Task<IBrowser> LaunchAsync() => Puppeteer.LaunchAsync(new LaunchOptions
    {
        ExecutablePath = Executable,
        Timeout = PatienceMilliseconds,
        Args =
        [
            "--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update",
            .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
        ],
    });
}
