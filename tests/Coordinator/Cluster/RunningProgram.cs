using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;

namespace Ionweave.Tests.Coordinator.Cluster;

/// <summary>A real <c>ionweave</c> process on loopback, watched through its log and its metrics.</summary>
internal sealed class RunningProgram : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(120);
    private static readonly HttpClient Http = new(new SocketsHttpHandler { UseProxy = false }) { Timeout = TimeSpan.FromSeconds(10) };

    // Below the range that the system hands out to outgoing connections.
    private static int lastPort = 20_000 + (Environment.ProcessId % 100 * 100);

    private readonly Process process;
    private readonly ConcurrentQueue<string> lines = new();
    private readonly string metrics;

    public RunningProgram(params string[] args)
    {
        metrics = Array.Find(args, arg => arg.StartsWith("--metrics=", StringComparison.Ordinal))?.Split('=')[1];
        if (metrics is null)
            args = [.. args, "--metrics", metrics = FreeAddress()];
        process = Process.Start(
            new ProcessStartInfo("dotnet", [Path.Combine(AppContext.BaseDirectory, "ionweave.dll"), .. args])
            {
                RedirectStandardError = true,
            }
        );
        process.ErrorDataReceived += (_, line) => lines.Enqueue(line.Data);
        process.BeginErrorReadLine();
    }

    public string Log => string.Join('\n', lines);

    public static string FreeAddress()
    {
        while (true)
        {
            using var listener = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref lastPort));
            if (Record.Exception(listener.Start) is null)
                return listener.LocalEndpoint.ToString();
        }
    }

    public Task<string> GetAsync(string path) => Http.GetStringAsync($"http://{metrics}{path}");

    /// <summary>-1 while the process does not answer.</summary>
    public async Task<double> MetricAsync(string name)
    {
        try
        {
            var line = (await GetAsync("/metrics"))
                .Split('\n')
                .Single(line => line.StartsWith($"ionweave_{name} ", StringComparison.Ordinal));
            return double.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture);
        }
        catch (HttpRequestException)
        {
            return -1;
        }
    }

    public Task UntilMetricAsync(string name, double atLeast = 1) =>
        UntilAsync($"{name} >= {atLeast}", async () => await MetricAsync(name) >= atLeast);

    public Task UntilLoggedAsync(string text) => UntilAsync(text, () => Task.FromResult(Log.Contains(text, StringComparison.Ordinal)));

    public async Task ExitsWithAsync(int status)
    {
        var exit = process.WaitForExitAsync();
        await Task.WhenAny(exit, Task.Delay(Patience));
        Assert.True(exit.IsCompleted && process.ExitCode == status, $"Expected exit status {status}:\n{Log}");
    }

    public void Signal(string name)
    {
        Assert.False(process.HasExited, Log);
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {process.Id}"]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
    }

    private async Task UntilAsync(string what, Func<Task<bool>> condition)
    {
        for (var waited = Stopwatch.StartNew(); !await condition(); await Task.Delay(50))
            Assert.True(waited.Elapsed < Patience && !process.HasExited, $"Never saw {what}:\n{Log}");
    }
}
