using System.Diagnostics;
using System.Runtime.InteropServices;

namespace Ionweave.Messages.Tasks;

/// <summary>
/// The calling thread's CPU time, for which .NET has no clock. What /proc shows is rounded down to hundredths of a second, and a short
/// chain takes less. Off Linux the wall clock stands in.
/// </summary>
internal static class ThreadClock
{
    private const int ThreadCpuTime = 3;

    public static double Seconds() =>
        OperatingSystem.IsLinux() && GetTime(ThreadCpuTime, out var time) == 0
            ? time.Seconds + (time.Nanoseconds * 1e-9)
            : Stopwatch.GetElapsedTime(0).TotalSeconds;

    [DllImport("libc", EntryPoint = "clock_gettime")]
    private static extern int GetTime(int clock, out TimeSpec time);

    private readonly record struct TimeSpec(nint Seconds, nint Nanoseconds);
}
