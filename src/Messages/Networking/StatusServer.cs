using System.Diagnostics;
using System.Net.Sockets;
using System.Text;

namespace Ionweave.Messages.Networking;

/// <summary>A counter if its name ends in <c>_total</c>, and otherwise a gauge.</summary>
internal readonly record struct Metric(string Name, string Help, double Value);

/// <summary>Serves liveness, readiness and Prometheus metrics. It shows counts only, never data.</summary>
/// <remarks>
/// It is on a plain socket because HttpListener fails to start if a probe arrives at that moment, and Kestrel would make every
/// command need the ASP.NET Core runtime. Both are measured in docs/measurements.md.
/// </remarks>
internal sealed class StatusServer : IDisposable
{
    private const double RateSeconds = 10;

    private const int MaxRequestBytes = 8192;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private readonly TcpListener listener;
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Queue<(double Seconds, long PeakSweeps)> readings = new([(0, 0)]);
    private readonly Func<bool> isReady;
    private readonly Func<long> peakSweeps;
    private readonly Func<Metric[]> metrics;

    public StatusServer(Endpoint address, Func<bool> isReady, Func<long> peakSweeps, Func<Metric[]> metrics)
    {
        this.isReady = isReady;
        this.peakSweeps = peakSweeps;
        this.metrics = metrics;
        listener = Ports.Listen(address, "--metrics");
        _ = ServeAsync();
    }

    public void Dispose() => listener.Dispose();

    private async Task ServeAsync()
    {
        while (true)
        {
            try
            {
                _ = AnswerAsync(await listener.AcceptTcpClientAsync());
            }
            catch (SocketException)
            {
                // The client hung up, or the server is closing, which the next try will show.
            }
            catch (InvalidOperationException)
            {
                return;
            }
        }
    }

    private async Task AnswerAsync(TcpClient client)
    {
        using var deadline = new CancellationTokenSource(Patience);
        using (client)
        {
            try
            {
                var request = new byte[MaxRequestBytes];
                var length = 0;
                while (request.AsSpan(0, length).IndexOf("\r\n\r\n"u8) < 0)
                {
                    var count = length < request.Length ? await client.GetStream().ReadAsync(request.AsMemory(length), deadline.Token) : 0;
                    if (count == 0)
                        return;
                    length += count;
                }

                var (status, body) = Answer(Encoding.ASCII.GetString(request, 0, length).Split([' ', '?'], 3).ElementAtOrDefault(1));
                var response =
                    $"HTTP/1.1 {status}\r\nContent-Type: text/plain; version=0.0.4; "
                    + $"charset=utf-8\r\nContent-Length: {body.Length}\r\nConnection: close\r\n\r\n{body}";
                await client.GetStream().WriteAsync(Encoding.ASCII.GetBytes(response), deadline.Token);
            }
            catch (Exception error) when (error is IOException or OperationCanceledException or InvalidOperationException)
            {
                // The client hung up, or said nothing.
            }
        }
    }

    private (string Status, string Body) Answer(string? path)
    {
        lock (readings)
        {
            return path switch
            {
                "/livez" => ("200 OK", "alive\n"),
                "/readyz" => isReady() ? ("200 OK", "ready\n") : ("503 Service Unavailable", "not ready\n"),
                "/metrics" => ("200 OK", Exposition()),
                _ => ("404 Not Found", "Try /livez, /readyz or /metrics.\n"),
            };
        }
    }

    private string Exposition()
    {
        var seconds = clock.Elapsed.TotalSeconds;
        var sweeps = peakSweeps();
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
                $"# HELP ionweave_{metric.Name} {metric.Help}\n# TYPE ionweave_{metric.Name} "
                + $"{(metric.Name.EndsWith("_total", StringComparison.Ordinal) ? "counter" : "gauge")}\n"
                + $"ionweave_{metric.Name} {metric.Value}\n"
            )
        );
    }
}
