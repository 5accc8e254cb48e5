using System.Collections.Concurrent;
using PuppeteerSharp;

namespace ReliabilityDsl.Tests.Reports;

/// <summary>A test that needs Chromium. It is skipped if no browser is found.</summary>
public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() =>
        Skip = Browser.Executable is null ? "No Chromium or Chrome is on PATH, and REL_BROWSER names none." : null;
}

/// <summary>A headless Chromium that the tests of a class share. It starts when the first test needs it.</summary>
public sealed class Browser : IAsyncLifetime
{
    private const int TimeoutMilliseconds = 300_000;

    private static readonly string[] ExecutableNames =
        ["chromium", "chromium-browser", "google-chrome", "chrome", "chrome.exe"];

    private IBrowser? running;

    public static string? Executable { get; } = Installed.Find("REL_BROWSER", ExecutableNames);

    /// <summary>The console messages, script errors and extra requests of the page that was opened last.</summary>
    public ConcurrentQueue<string> Problems { get; private set; } = [];

    /// <summary>Opens a report from a file, and waits until its charts are drawn.</summary>
    public async Task<IPage> OpenAsync(string html, int width = 1100)
    {
        using var scratch = new Scratch();
        var address = new Uri(scratch.Write("report.html", html)).AbsoluteUri;
        var problems = Problems = [];
        var page = await (running ??= await LaunchAsync()).NewPageAsync();
        page.DefaultTimeout = page.DefaultNavigationTimeout = TimeoutMilliseconds;
        page.Console += (_, console) => problems.Enqueue($"console: {console.Message.Text}");
        page.PageError += (_, error) => problems.Enqueue($"error: {error.Message}");
        page.Request += (_, sent) =>
        {
            if (sent.Request.Url != address)
            {
                problems.Enqueue($"request: {sent.Request.Url}");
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
        Timeout = TimeoutMilliseconds,
        Args =
        [
            "--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update",
            .. Environment.IsPrivilegedProcess && OperatingSystem.IsLinux() ? ["--no-sandbox"] : Array.Empty<string>(),
        ],
    });
}
