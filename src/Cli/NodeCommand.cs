using System.CommandLine;
using Ionweave.Cli.Display;
using Ionweave.Cli.Hosting;
using Ionweave.SamplerNode;
using static Ionweave.Cli.Options;

namespace Ionweave.Cli;

internal sealed class NodeCommand : Command
{
    public NodeCommand(Terminal terminal)
        : base("node", "Be a sampler: do the work of one job after another, for whichever coordinator listens at an address.")
    {
        var join = NetworkOptions.Address("--join", "The coordinator's address, spelt as in its --advertise or --listen.");
        join.Required = true;
        var threads = Threads();
        var cacheMegabytes = Number<int>("--cache-mb", "Memory for inputs that later tasks may need again.", 0, 1_000_000, 512);
        var waitSeconds = Number<double>(
            "--wait-timeout",
            "Seconds to wait for a coordinator before giving up; 0 waits for ever.",
            0,
            1e6,
            0
        );
        var network = new NetworkOptions("This node's own address. [default: a free port on the interface that leads to the coordinator]");
        foreach (var option in (Option[])[join, threads, cacheMegabytes, waitSeconds, .. network.All])
            Add(option);

        SetAction(
            async (parsed, stop) =>
            {
                network.ConfigureLog(parsed, terminal);
                var coordinator = parsed.GetRequiredValue(join)!;
                var wait = parsed.GetValue(waitSeconds);
                var status = new NodeStatus();
                var settings = new SamplerSettings(
                    network.ReadForSampler(parsed, coordinator),
                    coordinator,
                    parsed.GetValue(threads),
                    (long)parsed.GetValue(cacheMegabytes) << 20,
                    wait > 0 ? TimeSpan.FromSeconds(wait) : null
                );
                var host = new SamplerHost(settings, status, terminal.Event);
                using var server = network.ReadMetrics(parsed) is { } address
                    ? new StatusServer(address, () => status.IsReady, () => status.PeakSweeps, () => Metrics(status, host))
                    : null;
                await host.RunAsync(stop);
            }
        );
    }

    private static Metric[] Metrics(NodeStatus status, SamplerHost host) =>
        [
            new("sampler_joined", "1 while a coordinator has this node.", status.IsJoined ? 1 : 0),
            new("sampler_tasks_running", "Tasks being fetched or run.", status.Running),
            new("sampler_tasks_completed_total", "Tasks run to their end.", status.Completed),
            new("sampler_tasks_failed_total", "Tasks that failed or were abandoned.", status.Failed),
            new("sampler_cache_bytes", "Cached inputs.", host.CachedBytes),
        ];
}
