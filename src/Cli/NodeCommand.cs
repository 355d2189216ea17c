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
        var cacheMegabytes = Number<int>(
            "--cache-mb",
            "Memory for inputs that later tasks may need again.",
            0,
            1_000_000,
            SamplerSettings.DefaultCacheMegabytes
        );
        var waitSeconds = Number<double>(
            "--wait-timeout",
            "Seconds to wait for a coordinator before giving up; 0 waits for ever.",
            0,
            1e6,
            0
        );
        var dataRoot = new Option<string>("--data-root")
        {
            Description = "A folder that holds the jobs' files, to read them there. [default: the coordinator sends them]",
            HelpName = "DIR",
        };
        var network = new NetworkOptions("This node's own address. [default: a free port on the interface that leads to the coordinator]");
        foreach (var option in (Option[])[join, threads, dataRoot, cacheMegabytes, waitSeconds, .. network.All])
            Add(option);

        SetAction(
            async (parsed, stop) =>
            {
                network.ConfigureLog(parsed, terminal);
                var coordinator = parsed.GetRequiredValue(join)!;
                var wait = parsed.GetValue(waitSeconds);
                var settings = new SamplerSettings(
                    network.ReadForSampler(parsed, coordinator, terminal),
                    coordinator,
                    parsed.GetValue(threads),
                    (long)parsed.GetValue(cacheMegabytes) << 20,
                    wait > 0 ? TimeSpan.FromSeconds(wait) : null,
                    network.ReadMetrics(parsed),
                    parsed.GetValue(dataRoot) is { } folder ? new DataRoot(folder, terminal.Event) : null
                );
                await new SamplerHost(settings, terminal.Event).RunAsync(stop);
            }
        );
    }
}
