using Ionweave.Formats;

namespace Ionweave.Coordinator.Jobs;

/// <summary>
/// Lets the sound runs of a job finish before it is refused for the others. So one try names every file to mend, and the next
/// repeats no work.
/// </summary>
internal static class RawRunFaults
{
    private const int MaxSaidEarly = 3;
    private const int MaxListed = 20;

    public static async Task<T[]> WhenAllAsync<T>(Task<T>[] runs, INotices notices)
    {
        var said = 0;
        await foreach (var run in Task.WhenEach(runs))
        {
            if (run.Exception?.InnerException is not InputException fault)
                await run;
            else if (said++ < MaxSaidEarly && !Array.TrueForAll(runs, other => other.IsCompleted))
                notices.Say($"{fault.Message} The other runs go on, and are kept for the next try.");
        }

        string[] faults = [.. runs.Select(run => run.Exception?.InnerException?.Message).OfType<string>()];
        if (faults.Length == 0)
            return await Task.WhenAll(runs);
        var rest = faults.Length > MaxListed ? $"\n... and {faults.Length - MaxListed:N0} more." : "";
        var kept = faults.Length < runs.Length ? "\nOnce that is mended, the same command goes on from the runs that are done." : "";
        var heading = faults.Length > 1 ? $"{faults.Length:N0} of the {runs.Length:N0} runs cannot be used.\n" : "";
        throw new InputException($"{heading}{string.Join('\n', faults.Take(MaxListed))}{rest}{kept}");
    }
}
