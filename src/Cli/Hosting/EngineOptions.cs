using System.CommandLine;
using Ionweave.Cli.Display;
using Ionweave.Formats;
using Ionweave.Messages.Networking;

namespace Ionweave.Cli.Hosting;

/// <summary>Where and how a job runs. None of this changes its results.</summary>
/// <param name="Network">Null for a local run.</param>
internal sealed record EngineSettings(
    int Threads,
    bool KeepCheckpoints,
    NetworkSettings? Network,
    int MinNodes,
    TimeSpan WaitTimeout,
    Endpoint? Metrics
);

/// <summary>The options of the engine, which every job takes.</summary>
internal sealed class EngineOptions
{
    private readonly Option<int> threads = Options.Threads();
    private readonly Option<bool> keepCheckpoints = new("--keep-checkpoints")
    {
        Description = "Keep the stored tasks after the job has finished.",
    };
    private readonly Option<int> minNodes = Options.Number<int>(
        "--min-nodes",
        "Samplers to wait for before the job starts.",
        1,
        100_000,
        1
    );
    private readonly Option<double> waitSeconds = Options.Number<double>(
        "--wait-timeout",
        "Seconds to wait for samplers, at the start or once all are gone.",
        1,
        1e6,
        600
    );
    private readonly NetworkOptions network = new(
        "Run on a cluster: samplers started with \"ionweave node\" join this address and do the work."
    );

    public Option[] All =>
        [
            .. GroupedHelp.Under(GroupedHelp.Running, threads, keepCheckpoints),
            .. GroupedHelp.Under("Clusters, logs and metrics", [.. network.All, minNodes, waitSeconds]),
        ];

    public EngineSettings Read(ParseResult parsed, Terminal terminal)
    {
        network.ConfigureLog(parsed, terminal);
        var cluster = network.ReadForCoordinator(parsed, terminal);
        if (cluster is null && parsed.GetValue(minNodes) > 1)
            throw new InputException("--min-nodes is for a job on a cluster. Add --listen HOST:PORT, or leave it out.");
        return new EngineSettings(
            parsed.GetValue(threads),
            parsed.GetValue(keepCheckpoints),
            cluster,
            parsed.GetValue(minNodes),
            TimeSpan.FromSeconds(parsed.GetValue(waitSeconds)),
            network.ReadMetrics(parsed)
        );
    }
}
