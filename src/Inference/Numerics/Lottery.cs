using Ionweave.Chemistry;

namespace Ionweave.Inference.Numerics;

/// <summary>
/// Draws without replacement in one pass: each entry gets an exponential waiting time with its weight as the rate, and
/// the earliest win. A smaller draw is therefore the start of a larger one with the same seed.
/// </summary>
internal sealed class Lottery<T>(int count)
{
    private readonly PriorityQueue<T, double> latestFirst = new();

    /// <summary>An entry that waits this long cannot win.</summary>
    public double Deadline { get; private set; } = double.PositiveInfinity;

    public void Enter(T entry, double wait)
    {
        if (wait >= Deadline)
            return;
        if (latestFirst.Count < count)
            latestFirst.Enqueue(entry, -wait);
        else
            latestFirst.DequeueEnqueue(entry, -wait);
        if (latestFirst.Count == count && latestFirst.TryPeek(out _, out var latest))
            Deadline = -latest;
    }

    /// <summary>Earliest first.</summary>
    public T[] Winners()
    {
        var entries = new T[latestFirst.Count];
        var waits = new double[latestFirst.Count];
        foreach (var (i, (entry, priority)) in latestFirst.UnorderedItems.Index())
        {
            entries[i] = entry;
            waits[i] = -priority;
        }
        Array.Sort(waits, entries);
        return entries;
    }
}

internal static class Lottery
{
    public static double Wait(double uniform, double weight) => -Math.Log(1 - uniform) / weight;

    public static double Wait(Formula formula, long seed, double weight) => Wait(Uniform(formula, seed), weight);

    /// <summary>It depends on the formula and the seed alone, and so not on the order of any list.</summary>
    public static double Uniform(Formula formula, long seed) => Uniform(NameOf(formula), seed);

    public static double Uniform(long name, long seed) => new RandomStream(seed, name).NextDouble();

    public static long NameOf(Formula formula)
    {
        var name = 0L;
        foreach (var (element, count) in formula.Atoms)
            name = unchecked((name * 1_000_003) + (element.HillRank * 1009) + count);
        return name;
    }
}
