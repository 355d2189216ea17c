using Ionweave.Coordinator;
using Ionweave.Formats;
using Spectre.Console;

namespace Ionweave.Cli.Display;

/// <summary>Shows a job's stages while it runs: as bars on a terminal, and as plain lines anywhere else.</summary>
internal sealed class ProgressView(JobMonitor monitor, Terminal terminal)
{
    private static readonly TimeSpan Refresh = TimeSpan.FromMilliseconds(100);
    private const double SecondsBetweenLines = 5;

    // A job may use the engine several times, and a stage that has not moved is not printed again.
    private readonly Dictionary<string, int> printedDone = [];

    public async Task<T> FollowAsync<T>(Task<T> job)
    {
        await (terminal.CanDraw ? DrawBarsAsync(job) : PrintLinesAsync(job));
        return await job;
    }

    private static async Task PollAsync(Task job, Action show)
    {
        do
        {
            await Task.WhenAny(job, Task.Delay(Refresh));
            show();
        } while (!job.IsCompleted);
        show();
    }

    private async Task DrawBarsAsync(Task job)
    {
        var console = AnsiConsole.Create(
            new AnsiConsoleSettings
            {
                Out = new AnsiConsoleOutput(terminal.Messages),
                Ansi = AnsiSupport.Yes,
                Interactive = InteractionSupport.Yes,
            }
        );
        var bars = new Dictionary<string, ProgressTask>();
        terminal.Overlay = line => console.WriteLine(line);
        await console
            .Progress()
            .AutoClear(true)
            .Columns(new TaskDescriptionColumn(), new ProgressBarColumn(), new PercentageColumn())
            .StartAsync(context => PollAsync(job, () =>
                {
                    foreach (var stage in monitor.Stages)
                    {
                        var bar = bars.GetValueOrDefault(stage.Name) ?? (bars[stage.Name] = context.AddTask(stage.Name));
                        bar.MaxValue = stage.Tasks;
                        bar.Value = stage.Done;
                    }
                }));
        terminal.Overlay = null;
    }

    private Task PrintLinesAsync(Task job)
    {
        var ended = new HashSet<string>();
        var lastLineSeconds = monitor.Seconds;
        return PollAsync(job, () =>
        {
            var stages = monitor.Stages;
            var isDue = monitor.Seconds - lastLineSeconds >= SecondsBetweenLines;
            var moved = Array.FindAll(stages, stage => stage.Done != printedDone.GetValueOrDefault(stage.Name));
            foreach (var stage in moved)
            {
                // Stages overlap. The latest is not over when its tasks are done, since extensions may add to it.
                if (job.IsCompleted || isDue || (stage.Done == stage.Tasks && stage != stages[^1] && ended.Add(stage.Name)))
                    Print(stage);
            }

            if (isDue && moved.Length == 0 && Array.Find(stages, stage => stage.Done < stage.Tasks) is { } slow)
                Print(slow);
        });

        void Print(StageProgress stage)
        {
            printedDone[stage.Name] = stage.Done;
            terminal.Event(
                "info",
                "progress",
                $"{stage.Name}: {stage.Done:N0} of {Words.Count(stage.Tasks, "task")} "
                    + $"done{(stage.Resumed > 0 ? $", {stage.Resumed:N0} from checkpoints" : "")}",
                ("stage", stage.Name),
                ("done", stage.Done),
                ("tasks", stage.Tasks)
            );
            lastLineSeconds = monitor.Seconds;
        }
    }
}
