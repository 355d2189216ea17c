using System.Diagnostics;
using System.Net;
using System.Text;
using Ionweave.Formats;
using Ionweave.Messages.Networking;

namespace Ionweave.Cli.Hosting;

/// <summary>A counter if its name ends in <c>_total</c>, and otherwise a gauge.</summary>
internal readonly record struct Metric(string Name, string Help, double Value);

/// <summary>Serves liveness, readiness and Prometheus metrics. It shows counts only, never data.</summary>
internal sealed class StatusServer : IDisposable
{
    private const double RateSeconds = 10;

    private readonly HttpListener listener = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Queue<(double Seconds, long PeakSweeps)> readings = new([(0, 0)]);
    private readonly Func<bool> isReady;
    private readonly Func<long> peakSweeps;
    private readonly Func<Metric[]> metrics;

    public StatusServer(Endpoint address, Func<bool> isReady, Func<long> peakSweeps, Func<Metric[]> metrics)
    {
        (this.isReady, this.peakSweeps, this.metrics) = (isReady, peakSweeps, metrics);
        try
        {
            listener.Prefixes.Add($"http://{(address.IsEveryInterface ? $"*:{address.Port}" : address)}/");

            // The listener answers only to the host names that it was given.
            if (address.Host == "127.0.0.1")
                listener.Prefixes.Add($"http://localhost:{address.Port}/");
            listener.Start();
        }
        catch (Exception error) when (error is HttpListenerException or ArgumentException)
        {
            throw new InputException(
                $"Cannot serve metrics on {address}: {error.Message}. Choose a free port and an address of this machine for --metrics."
            );
        }

        _ = ServeAsync();
    }

    public void Dispose() => listener.Close();

    private async Task ServeAsync()
    {
        while (listener.IsListening)
        {
            try
            {
                var context = await listener.GetContextAsync();
                var (status, body) = context.Request.Url?.AbsolutePath switch
                {
                    "/livez" => (HttpStatusCode.OK, "alive\n"),
                    "/readyz" => isReady() ? (HttpStatusCode.OK, "ready\n") : (HttpStatusCode.ServiceUnavailable, "not ready\n"),
                    "/metrics" => (HttpStatusCode.OK, Exposition()),
                    _ => (HttpStatusCode.NotFound, "Try /livez, /readyz or /metrics.\n"),
                };
                (context.Response.StatusCode, context.Response.ContentType) = ((int)status, "text/plain; version=0.0.4; charset=utf-8");
                context.Response.Close(Encoding.UTF8.GetBytes(body), willBlock: false);
            }
            catch (Exception error) when (error is HttpListenerException or IOException or ObjectDisposedException)
            {
                // The client hung up, or the server is closing.
            }
        }
    }

    private string Exposition()
    {
        var (seconds, sweeps) = (clock.Elapsed.TotalSeconds, peakSweeps());
        while (readings.Count > 1 && seconds - readings.ElementAt(1).Seconds >= RateSeconds)
            readings.Dequeue();
        var since = readings.Peek();
        readings.Enqueue((seconds, sweeps));
        Metric[] all =
        [
            .. metrics(),
            new("feature_sweeps_total", "Gibbs sweeps times the features swept, in finished tasks.", sweeps),
            new(
                "feature_sweeps_per_second",
                "The same, per second since a scrape at least ten seconds ago.",
                Math.Round((sweeps - since.PeakSweeps) / (seconds - since.Seconds))
            ),
        ];
        return string.Concat(
            all.Select(metric =>
                $"# HELP ionweave_{metric.Name} {metric.Help}\n# TYPE ionweave_{metric.Name} {(metric.Name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge")}\nionweave_{metric.Name} {metric.Value}\n"
            )
        );
    }
}
