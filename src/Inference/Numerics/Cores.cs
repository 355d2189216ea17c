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
            for (var wanted = steps.Left - 1; wanted > 0 && own.Cores.TryBorrow(); wanted--)
                helpers.Add(own.Cores.Lend(steps));
            return true;
        });
        Task.WaitAll(helpers);
        own.Note(Stopwatch.GetElapsedTime(begun), steps.Seconds);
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
            own?.Note(Stopwatch.GetElapsedTime(begun), [0]);
        }
    }

    /// <summary>Runs a task on the calling thread.</summary>
    /// <returns>Its result, and how many times as fast its steps would let it be on 2, 4 and 8 cores as on one.</returns>
    public (T Result, double[] SpeedUps) Run<T>(Func<T> task)
    {
        var own = new Holder(this);
        var begun = Stopwatch.GetTimestamp();
        holder = own;
        Change(-1);
        try
        {
            return (task(), own.SpeedUps(Stopwatch.GetElapsedTime(begun)));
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
        // What all steps so far would take on 1, 2, 4 and 8 cores.
        private readonly double[] stepSeconds = new double[4];
        private TimeSpan notSerial;

        public Cores Cores => cores;

        public void Note(TimeSpan elapsed, double[] steps)
        {
            notSerial += elapsed;
            for (var power = 0; power < stepSeconds.Length; power++)
                stepSeconds[power] += Math.Max(steps.Max(), steps.Sum() / (1 << power));
        }

        public double[] SpeedUps(TimeSpan elapsed)
        {
            var serialSeconds = (elapsed - notSerial).TotalSeconds;
            return Array.ConvertAll(stepSeconds[1..], seconds =>
                seconds == 0 ? 1 : (serialSeconds + stepSeconds[0]) / (serialSeconds + seconds)
            );
        }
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
