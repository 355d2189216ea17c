using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Ionweave.Inference.Numerics;

/// <summary>
/// The cores of one sampler. Each running task holds one, and borrows those that no task holds for the steps that can run side by side.
/// So the few large tasks of a stage use a whole machine, and their data need not travel to another.
/// </summary>
internal sealed class Cores(int count)
{
    [ThreadStatic]
    private static Holder? holder;

    [ThreadStatic]
    private static bool isInStep;

    // Below 0 from when a task starts until a borrowed core has finished its step.
    private int free = count;

    public static bool IsInTask => holder is not null || isInStep;

    /// <summary>A function's values from 0 up.</summary>
    public static T[] Map<T>(int count, Func<int, T> value)
    {
        var values = new T[count];
        For(count, _ => index => values[index] = value(index));
        return values;
    }

    /// <summary>Takes the steps from 0 up, in any order. Outside a task, and within a step, it takes one after another.</summary>
    /// <param name="begin">Gives each thread what takes a step. It is told whether the thread is a borrowed one.</param>
    public static void For(int count, Func<bool, Action<int>> begin)
    {
        if (holder is not { } own || isInStep || count < 2)
        {
            var step = begin(false);
            for (var index = 0; index < count; index++)
                step(index);
            return;
        }

        var steps = new Steps(count, begin);

        var helpers = new List<Task>();
        var begun = Stopwatch.GetTimestamp();
        steps.Take(isBorrowed: false, () =>
        {
            while (steps.Left > 1 + helpers.Count(helper => !helper.IsCompleted) && own.Cores.TryBorrow())
                helpers.Add(own.Cores.Lend(steps));
            return true;
        });
        Task.WaitAll(helpers);
        own.NotSerialSeconds += Stopwatch.GetElapsedTime(begun).TotalSeconds;
        own.StepSeconds += steps.Seconds.Sum();
        own.LongestStepSeconds += steps.Seconds.Max();
        steps.ThrowIfFailed();
    }

    /// <summary>Lets other tasks borrow the calling task's core while it waits.</summary>
    public static void Idle(Action wait)
    {
        var own = holder;
        var begun = Stopwatch.GetTimestamp();
        own?.Cores.Change(1);
        try
        {
            wait();
        }
        finally
        {
            own?.Cores.Change(-1);
            own?.NotSerialSeconds += Stopwatch.GetElapsedTime(begun).TotalSeconds;
        }
    }

    /// <summary>Runs a task on the calling thread.</summary>
    /// <returns>Its result, and how many cores it could have kept busy on average.</returns>
    public (T Result, double Parallelism) Run<T>(Func<T> task)
    {
        var own = new Holder(this);
        var begun = Stopwatch.GetTimestamp();
        holder = own;
        Change(-1);
        try
        {
            var result = task();
            var serialSeconds = Stopwatch.GetElapsedTime(begun).TotalSeconds - own.NotSerialSeconds;
            return (result, own.StepSeconds == 0 ? 1 : (serialSeconds + own.StepSeconds) / (serialSeconds + own.LongestStepSeconds));
        }
        finally
        {
            holder = null;
            Change(1);
        }
    }

    private void Change(int cores) => Interlocked.Add(ref free, cores);

    private bool TryBorrow() => Volatile.Read(ref free) is > 0 and var now && Interlocked.CompareExchange(ref free, now - 1, now) == now;

    private Task Lend(Steps steps) =>
        Task.Factory.StartNew(
            () =>
            {
                steps.Take(isBorrowed: true, () => Volatile.Read(ref free) >= 0);
                Change(1);
            },
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );

    private sealed class Holder(Cores cores)
    {
        public Cores Cores => cores;

        public double NotSerialSeconds { get; set; }

        public double StepSeconds { get; set; }

        public double LongestStepSeconds { get; set; }
    }

    private sealed class Steps(int count, Func<bool, Action<int>> begin)
    {
        private ExceptionDispatchInfo? failure;
        private int taken;

        public double[] Seconds { get; } = new double[count];

        public int Left => count - Volatile.Read(ref taken);

        /// <summary>Never throws: the first failure stops every thread, and waits for <see cref="ThrowIfFailed"/>.</summary>
        public void Take(bool isBorrowed, Func<bool> mayGoOn)
        {
            isInStep = true;
            try
            {
                var step = begin(isBorrowed);
                while (failure is null && mayGoOn() && Interlocked.Increment(ref taken) - 1 is var index && index < count)
                {
                    var begun = Stopwatch.GetTimestamp();
                    step(index);
                    Seconds[index] = Stopwatch.GetElapsedTime(begun).TotalSeconds;
                }
            }
            catch (Exception error)
            {
                Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(error), null);
            }

            isInStep = false;
        }

        public void ThrowIfFailed() => failure?.Throw();
    }
}
