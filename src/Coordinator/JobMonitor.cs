using System.Collections.Concurrent;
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

/// <summary>How long a task held its slot, transfers included.</summary>
internal readonly record struct TaskTime(TaskId Id, double Seconds);

/// <summary>Counts what a job has done, for progress bars, metrics and <c>run.json</c>. Any thread may read or write it.</summary>
internal sealed class JobMonitor
{
    private readonly Lock gate = new();
    private readonly List<StageProgress> stages = [];
    private readonly ConcurrentQueue<TaskTime> taskTimes = new();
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

    public TaskTime[] TaskTimes => [.. taskTimes];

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

    public void Ran(TaskId id, TimeSpan took, long peakSweeps)
    {
        PeakSweeps += peakSweeps;
        taskTimes.Enqueue(new TaskTime(id, took.TotalSeconds));
    }

    public void Moved(TaskId id, long sentBytes = 0, long receivedBytes = 0) =>
        Update(id.Stage, progress =>
            progress with
            {
                SentBytes = progress.SentBytes + sentBytes,
                ReceivedBytes = progress.ReceivedBytes + receivedBytes,
            }
        );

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
