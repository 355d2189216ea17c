using System.CommandLine;
using System.Runtime.InteropServices;
using Ionweave.Cli.Annotate;
using Ionweave.Cli.Benchmarks;
using Ionweave.Cli.Cliques;
using Ionweave.Cli.Converge;
using Ionweave.Cli.Display;
using Ionweave.Cli.Inspect;
using Ionweave.Cli.Mrm;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Messages.Networking;
using Ionweave.Messages.Wire;

namespace Ionweave.Cli;

/// <summary>Parses the command line, runs the command, and turns whatever stops it into a message and an exit status.</summary>
internal static class Application
{
    public const int Failure = 1;
    public const int BadInput = 2;

    public static string Version => NodeHello.CurrentVersion;

    public static async Task<int> RunAsync(string[] args, Terminal terminal)
    {
        var root = new RootCommand(
            "Ionweave says which metabolites explain the features of an untargeted LC-MS study, and how sure that is."
        )
        {
            new AnnotateCommand(terminal),
            new CliquesCommand(terminal),
            new ConvergeCommand(terminal),
            new BenchmarkCommand(terminal),
            new DecoysCommand(terminal),
            new MrmCommand(terminal),
            new InspectCommand(terminal),
            new SimulateCommand(terminal),
            new NodeCommand(terminal),
        };

        GroupedHelp.Install(root);
        ParseResult parsed;
        try
        {
            parsed = SettingsFile.Parse(root, args.Length > 0 ? args : ["--help"], terminal);
        }
        catch (InputException error)
        {
            terminal.Error(error.Message);
            return BadInput;
        }

        if (parsed.Action is System.CommandLine.Invocation.ParseErrorAction)
        {
            foreach (var error in parsed.Errors)
                terminal.Error(error.Message);
            terminal.Say($"See: ionweave {Options.CommandPath(parsed.CommandResult)}--help");
            return BadInput;
        }

        using var stop = new CancellationTokenSource();
        using var onInterrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var onTerminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        try
        {
            var configuration = new InvocationConfiguration
            {
                Output = terminal.Output,
                EnableDefaultExceptionHandler = false,
                ProcessTerminationTimeout = null,
            };
            return await parsed.InvokeAsync(configuration, stop.Token);
        }
        catch (ResultsKeptException kept)
        {
            terminal.Say(kept.Message);
            return 0;
        }
        catch (Exception error)
        {
            terminal.Error(Describe(error));
            return error is InputException or NetworkException ? BadInput : Failure;
        }

        // A second signal is left to end the process at once.
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }
    }

    private static string Describe(Exception error) =>
        error switch
        {
            InputException or JobFailedException or NetworkException or TimeoutException => error.Message,
            OperationCanceledException => "Interrupted. Run the same command again to resume.",
            IOException or UnauthorizedAccessException => $"{error.Message}. Once that is mended, run the same command again to resume.",
            OutOfMemoryException => "The job ran out of memory. Narrow --ppm, or use a smaller database or a larger machine.",
            _ => $"This is a fault in Ionweave {Version}; please report it. {error}",
        };
}
