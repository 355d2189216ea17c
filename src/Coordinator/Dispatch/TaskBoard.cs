using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Dispatch;

/// <summary>
/// Decides which slot runs which task: the largest of those that cannot wait first, a failed one again, and a straggler on another
/// node once nothing waits. It holds no actor and reads no clock.
/// </summary>
internal sealed class TaskBoard<TSlot>
    where TSlot : notnull
{
    public const int MaxFailures = 3;

    /// <summary>A task that kills its node looks like bad luck at first, so losses get more tries than failures.</summary>
    public const int MaxLosses = 8;

    private const double StragglerFactor = 3;
    private static readonly TimeSpan MinStraggle = TimeSpan.FromSeconds(2);

    private readonly PriorityQueue<Entry, (bool, long, long)> waiting = new();
    private readonly List<Entry> failed = [];
    private readonly Dictionary<TaskId, Entry> open = [];
    private readonly Dictionary<TSlot, string> nodeOfSlot = [];
    private readonly List<TSlot> idle = [];
    private readonly Dictionary<TSlot, (Entry Entry, TimeSpan Started)> busy = [];
    private readonly Dictionary<(string Stage, int Round), (double Seconds, double Cost)> pace = [];
    private long arrivals;

    public int Waiting => waiting.Count + failed.Count;

    public int Running => busy.Count;

    public int Slots => nodeOfSlot.Count;

    /// <summary>Starts beyond each task's first.</summary>
    public int Retries { get; private set; }

    public void Add(WorkOrder order)
    {
        var entry = new Entry(order);
        open.Add(order.Id, entry);
        Enqueue(entry);
    }

    public void OpenSlot(TSlot slot, string node)
    {
        if (nodeOfSlot.TryAdd(slot, node))
            idle.Add(slot);
    }

    /// <summary>Returns the slot's task if it has now been lost too often.</summary>
    public WorkOrder? CloseSlot(TSlot slot)
    {
        var entry = busy.Remove(slot, out var run) ? run.Entry : null;
        nodeOfSlot.Remove(slot);
        idle.Remove(slot);
        return entry is not null && IsOpen(entry) && !TryAgain(entry, ++entry.Losses < MaxLosses) ? entry.Order : null;
    }

    /// <summary>The next task to start, if a slot is free for one.</summary>
    public (TSlot Slot, WorkOrder Order)? Next(TimeSpan now)
    {
        if (idle.Count == 0)
            return null;

        // The fault may be the node's, so a failed task waits for a node that has not failed it, as long as there is one.
        foreach (var entry in failed)
        {
            var hasFreshNode = nodeOfSlot.Values.Any(node => !entry.FailedOn.Contains(node));
            if (Roomiest(slot => !hasFreshNode || !entry.FailedOn.Contains(nodeOfSlot[slot])) is not (>= 0 and var index))
                continue;
            failed.Remove(entry);
            return Start(index, entry, now);
        }

        if (waiting.TryDequeue(out var next, out _))
            return Start(Roomiest(_ => true), next, now);
        foreach (var (entry, _) in busy.Values)
        {
            // Each further copy waits longer, because the task may simply be a long one.
            if (!IsOpen(entry) || !IsStraggling(entry.Order, (now - entry.LastStart) / entry.Starts))
                continue;
            var engaged = SlotsOf(entry.Order.Id).ConvertAll(slot => nodeOfSlot[slot]);
            if (Roomiest(slot => !engaged.Contains(nodeOfSlot[slot]) && !entry.FailedOn.Contains(nodeOfSlot[slot])) is >= 0 and var index)
            {
                return Start(index, entry, now);
            }
        }

        return null;
    }

    /// <summary>Frees the slot. Returns how long the task took, or null if it had been completed already.</summary>
    public TimeSpan? Complete(TSlot slot, TaskId id, TimeSpan now)
    {
        if (Release(slot, id) is not (var entry, var started) || !IsOpen(entry))
            return null;
        open.Remove(id);
        var (seconds, cost) = pace.GetValueOrDefault((id.Stage, id.Round));
        pace[(id.Stage, id.Round)] = (seconds + (now - started).TotalSeconds, cost + entry.Order.Cost);
        return now - started;
    }

    /// <summary>Frees the slot, and ends the task without a result. Returns false if it had ended already.</summary>
    public bool Refuse(TSlot slot, TaskId id) => Release(slot, id) is (var entry, _) && IsOpen(entry) && open.Remove(id);

    /// <summary>Frees the slot. Returns true if the task has now failed too often.</summary>
    public bool Fail(TSlot slot, TaskId id)
    {
        if (Release(slot, id) is not (var entry, _) || !IsOpen(entry))
            return false;
        entry.FailedOn.Add(nodeOfSlot[slot]);

        // A copy that is still running may yet succeed.
        return !TryAgain(entry, entry.FailedOn.Count < MaxFailures || SlotsOf(id).Count > 0);
    }

    public List<TSlot> SlotsOf(TaskId id) => [.. busy.Where(run => run.Value.Entry.Order.Id == id).Select(run => run.Key)];

    /// <summary>The place of a fitting idle slot on the node that has most, since a task may borrow their cores; -1 if none fits.</summary>
    private int Roomiest(Func<TSlot, bool> fits)
    {
        var roomiest = idle.Where(fits).CountBy(slot => nodeOfSlot[slot]).DefaultIfEmpty().MaxBy(node => node.Value).Key;
        return idle.FindIndex(slot => nodeOfSlot[slot] == roomiest);
    }

    private bool IsOpen(Entry entry) => open.GetValueOrDefault(entry.Order.Id) == entry;

    private void Enqueue(Entry entry)
    {
        if (entry.FailedOn.Count > 0)
            failed.Add(entry);
        else
            waiting.Enqueue(entry, (entry.Order.Task.CanWait, -entry.Order.Cost, arrivals++));
    }

    private bool TryAgain(Entry entry, bool isAllowed)
    {
        if (!isAllowed)
            open.Remove(entry.Order.Id);
        else if (SlotsOf(entry.Order.Id).Count == 0)
            Enqueue(entry);
        return isAllowed;
    }

    private (Entry Entry, TimeSpan Started)? Release(TSlot slot, TaskId id)
    {
        if (!busy.TryGetValue(slot, out var run) || run.Entry.Order.Id != id)
            return null;
        busy.Remove(slot);
        idle.Add(slot);
        return run;
    }

    private (TSlot, WorkOrder) Start(int idleIndex, Entry entry, TimeSpan now)
    {
        var slot = idle[idleIndex];
        idle.RemoveAt(idleIndex);
        busy[slot] = (entry, now);
        entry.LastStart = now;
        if (entry.Starts++ > 0)
            Retries++;
        return (slot, entry.Order);
    }

    /// <summary>Judged by the finished tasks of the same stage and round; without any, by the minimum alone.</summary>
    private bool IsStraggling(WorkOrder order, TimeSpan elapsed)
    {
        var (seconds, cost) = pace.GetValueOrDefault((order.Id.Stage, order.Id.Round));
        return elapsed > MinStraggle && elapsed.TotalSeconds > StragglerFactor * order.Cost * seconds / Math.Max(1, cost);
    }

    private sealed class Entry(WorkOrder order)
    {
        public WorkOrder Order { get; } = order;

        public int Starts { get; set; }

        public TimeSpan LastStart { get; set; }

        public int Losses { get; set; }

        public List<string> FailedOn { get; } = [];
    }
}
