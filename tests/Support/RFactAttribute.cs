using System.Diagnostics;

namespace Ionweave.Tests.Support;

/// <summary>A test that needs R's posterior package (Debian's r-cran-posterior). Under CI it is never skipped.</summary>
public sealed class RFactAttribute : FactAttribute
{
    public RFactAttribute() =>
        Skip =
            Directory.Exists("/usr/lib/R/site-library/posterior") || Environment.GetEnvironmentVariable("CI") is "true" or "1"
                ? null
                : "This needs Debian's r-cran-posterior.";

    public static async Task RunAsync(string script, string folder)
    {
        using var r = Process.Start(new ProcessStartInfo("Rscript", [script]) { WorkingDirectory = folder, RedirectStandardError = true });
        var messages = await r.StandardError.ReadToEndAsync();
        await r.WaitForExitAsync();
        Assert.True(r.ExitCode == 0, messages);
    }
}
