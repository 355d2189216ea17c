using System.CommandLine;
using Ionweave.Cli.Display;
using Ionweave.Cli.Hosting;

namespace Ionweave.Cli.Jobs;

/// <summary>A command that runs tasks. It takes the engine's options, and works within a <see cref="JobFrame"/>.</summary>
internal abstract class JobCommand : Command
{
    private readonly EngineOptions engine = new();

    protected JobCommand(string name, string description, Terminal terminal)
        : base(name, description) =>
        SetAction(
            async (parsed, cancellation) =>
            {
                await using var frame = new JobFrame(engine.Read(parsed, terminal), terminal, cancellation);
                frame.IsUnsaid = new CommandLineFiller(parsed, "").IsUnsaid;
                await RunAsync(parsed, frame);
            }
        );

    protected abstract Task RunAsync(ParseResult parsed, JobFrame frame);

    /// <summary>Adds the command's own options, and after them the engine's.</summary>
    protected void Offer(params Option[] options)
    {
        foreach (var option in (Option[])[.. options, .. engine.All])
            Add(option);
    }
}
