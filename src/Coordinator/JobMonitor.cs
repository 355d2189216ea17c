using System.Diagnostics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Networking;

namespace Ionweave.Coordinator;

internal sealed record EngineLoad(int Waiting, int Running, int Slots, int Retries);

/// <summary>A stage of a job as it stands. Extending chains adds to its tasks.</summary>
internal sealed record StageProgress(string Name, double StartSeconds)
{
    public int Tasks { get; init; }

    public int Done { get; init; }

    public int Resumed { get; init; }

    public double EndSeconds { get; init; }

    public long SentBytes { get; init; }

    public long ReceivedBytes { get; init; }
}

/// <summary>One task's way through the engine, in seconds of the monitor's clock. It holds its slot from start to end.</summary>
/// <param name="SentBytes">Apart from <paramref name="Inputs"/>.</param>
/// <param name="Inputs">The bytes of each input that a sampler keeps, by its hash.</param>
/// <param name="SpeedUps">On 2, 4 and 8 cores of one sampler.</param>
internal sealed record TaskTime(
    TaskId Id,
    double Submitted,
    double Started = 0,
    double Ended = 0,
    long SentBytes = 0,
    long ReceivedBytes = 0,
    (string Hash, int Bytes)[]? Inputs = null,
    double[]? SpeedUps = null
);

/// <summary>Counts what a job has done, for progress bars, metrics and <c>run.json</c>. Any thread may read or write it.</summary>
internal sealed class JobMonitor
{
    private readonly Lock gate = new();
    private readonly List<StageProgress> stages = [];
    private readonly Dictionary<TaskId, TaskTime> tasks = [];
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private EngineLoad load = new(0, 0, 0, 0);
    private double busySince = double.NaN;

    public EngineLoad Load
    {
        get => load;
        set
        {
            var isBusy = value.Running + value.Waiting > 0;
            if (isBusy && double.IsNaN(busySince))
                busySince = Seconds;
            if (!isBusy && !double.IsNaN(busySince))
            {
                BusySeconds = BusySeconds + Seconds - busySince;
                busySince = double.NaN;
            }
            load = value;
        }
    }

    /// <summary>Time with a task running or waiting. The rest of a job is the coordinator's serial share.</summary>
    public double BusySeconds { get; private set; }

    /// <summary>Time spent waiting for samplers before the job could start.</summary>
    public double WaitSeconds { get; set; }

    public int Nodes { get; set; }

    public DateTimeOffset Start { get; } = DateTimeOffset.UtcNow;

    /// <summary>Of the tasks that have run, as they ended.</summary>
    public TaskTime[] TaskTimes
    {
        get
        {
            lock (gate)
                return [.. tasks.Values.Where(task => task.Ended > 0).OrderBy(task => task.Ended)];
        }
    }

    public long PeakSweeps { get; private set; }

    public double Seconds => clock.Elapsed.TotalSeconds;

    public StageProgress[] Stages
    {
        get
        {
            lock (gate)
                return [.. stages];
        }
    }

    public Metric[] Metrics() =>
        [
            new("tasks_completed_total", "Tasks run and stored.", Stages.Sum(stage => stage.Done - stage.Resumed)),
            new("tasks_resumed_total", "Tasks taken from checkpoints.", Stages.Sum(stage => stage.Resumed)),
            new("task_retries_total", "Starts of a task beyond its first.", load.Retries),
            new("tasks_queued", "Tasks waiting for a slot.", load.Waiting),
            new("tasks_running", "Tasks in a slot.", load.Running),
            new("slots", "Threads that take tasks.", load.Slots),
            new("nodes", "Samplers in the cluster.", Nodes),
        ];

    public void Expect(string stage, int tasks) => Update(stage, progress => progress with { Tasks = progress.Tasks + tasks });

    public void Submitted(IEnumerable<TaskId> batch)
    {
        var now = Seconds;
        lock (gate)
        {
            foreach (var id in batch)
                tasks[id] = new TaskTime(id, now);
        }
    }

    public void Needs(TaskId id, (string Hash, int Bytes)[] inputs) => Update(id, task => task with { Inputs = inputs });

    public void CouldGain(TaskId id, double[]? speedUps) => Update(id, task => task with { SpeedUps = speedUps });

    public void Ran(TaskId id, TimeSpan took, long peakSweeps)
    {
        PeakSweeps += peakSweeps;
        Update(id, task => task with { Started = Seconds - took.TotalSeconds, Ended = Seconds });
    }

    /// <param name="isKept">Whether the bytes are of an input that the sampler keeps for other tasks.</param>
    public void Moved(TaskId id, long sentBytes = 0, long receivedBytes = 0, bool isKept = false)
    {
        if (!isKept)
            Update(id, task => task with { SentBytes = task.SentBytes + sentBytes, ReceivedBytes = task.ReceivedBytes + receivedBytes });
        Update(id.Stage, progress =>
            progress with
            {
                SentBytes = progress.SentBytes + sentBytes,
                ReceivedBytes = progress.ReceivedBytes + receivedBytes,
            }
        );
    }

    /// <summary>A task counts as done once its result is stored.</summary>
    public void Stored(TaskId id, bool resumed) =>
        Update(id.Stage, progress =>
            progress with
            {
                Done = progress.Done + 1,
                Resumed = progress.Resumed + (resumed ? 1 : 0),
                EndSeconds = Seconds,
            }
        );

    private void Update(TaskId id, Func<TaskTime, TaskTime> change)
    {
        lock (gate)
        {
            if (tasks.TryGetValue(id, out var task))
                tasks[id] = change(task);
        }
    }

    private void Update(string stage, Func<StageProgress, StageProgress> change)
    {
        lock (gate)
        {
            var index = stages.FindIndex(progress => progress.Name == stage);
            if (index < 0)
                stages.Add(change(new StageProgress(stage, Seconds)));
            else
                stages[index] = change(stages[index]);
        }
    }
}
