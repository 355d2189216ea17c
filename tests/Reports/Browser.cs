using PuppeteerSharp;

namespace Ionweave.Tests.Reports;

/// <summary>A headless Chromium, found through IONWEAVE_CHROMIUM or the PATH, and started when a test first needs it.</summary>
public sealed class Browser : IAsyncLifetime
{
    private static readonly string Executable = Environment.GetEnvironmentVariable("IONWEAVE_CHROMIUM")
        ?? (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .SelectMany(_ => new[] { "chromium", "chromium-browser", "google-chrome" }, Path.Combine)
            .FirstOrDefault(File.Exists);

    private IBrowser browser;

    /// <summary>Under CI nothing is skipped, so a missing browser fails there.</summary>
    public static string SkipReason =>
        Executable is not null || Environment.GetEnvironmentVariable("CI") is "true" or "1"
            ? null
            : "This needs Chromium; install it, or set IONWEAVE_CHROMIUM to its path.";

    internal async Task<OpenReport> OpenAsync(string path)
    {
        Assert.True(Executable is not null, "Chromium is not installed.");
        string[] quiet =
        [
            "--disable-gpu",
            "--disable-quic",
            "--disable-background-networking",
            "--disable-component-update",
            "--disable-sync",
        ];
        browser ??= await Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Executable,
                // Chromium refuses to start its sandbox as root.
                Args = Environment.IsPrivilegedProcess ? [.. quiet, "--no-sandbox"] : quiet,
                DefaultViewport = new ViewPortOptions { Width = 1400, Height = 1000 },
                Timeout = 180_000,
            }
        );
        var report = new OpenReport(await browser.NewPageAsync());
        await report.Page.GoToAsync(new Uri(path).AbsoluteUri, timeout: 180_000);
        return report;
    }

    public Task InitializeAsync() => Task.CompletedTask;

    public Task DisposeAsync() => browser?.DisposeAsync().AsTask() ?? Task.CompletedTask;
}

public sealed class BrowserFactAttribute : FactAttribute
{
    public BrowserFactAttribute() => Skip = Browser.SkipReason;
}

public sealed class BrowserTheoryAttribute : TheoryAttribute
{
    public BrowserTheoryAttribute() => Skip = Browser.SkipReason;
}
