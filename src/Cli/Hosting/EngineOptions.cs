using System.CommandLine;

namespace Ionweave.Cli.Hosting;

/// <summary>Where and how a job runs. None of this changes its results.</summary>
internal sealed record EngineSettings(int Threads, bool KeepCheckpoints);

/// <summary>The options of the engine, which every job takes.</summary>
internal sealed class EngineOptions
{
    private readonly Option<int> threads = Options.Number<int>("--threads", "Tasks to run at once on this machine.", 1, 4096, Environment.ProcessorCount);
    private readonly Option<bool> keepCheckpoints = new("--keep-checkpoints") { Description = "Keep the stored tasks after the job has finished." };

    public Option[] All => [threads, keepCheckpoints];

    public EngineSettings Read(ParseResult parsed) => new(parsed.GetValue(threads), parsed.GetValue(keepCheckpoints));
}
