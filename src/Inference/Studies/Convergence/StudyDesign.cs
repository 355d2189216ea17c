using Ionweave.Inference.Diagnostics;

namespace Ionweave.Inference.Studies.Convergence;

/// <summary>
/// The shape of a convergence study. A chain of <em>length</em> n is n sweeps of warm-up and then n that count, so one
/// run of twice <paramref name="Sweeps"/> holds a chain of that length, one of half of it, and so on.
/// </summary>
/// <param name="Sweeps">A power of two, from <see cref="MinSweeps"/>.</param>
/// <param name="Exported">How many of the worst probabilities keep their draws.</param>
internal sealed record StudyDesign(long Seed, int Chains, int Sweeps, double TargetMcse, int Exported)
{
    public const int MinSweeps = ChainOrder.MinDraws / 2;

    private const int MinDrawsPerLength = 16;

    /// <summary>Of the whole run, warm-up included.</summary>
    public int Draws => Order(0).Draws;

    public int SweepsPerDraw => Order(0).SweepsPerDraw;

    public int LengthCount => int.Log2(Draws / MinDrawsPerLength);

    public ChainOrder Order(int chain) => new(Seed, chain, 2 * Sweeps);

    /// <summary>The draws that count at a length, shortest first. As many come before them.</summary>
    public static int DrawsAt(int length) => MinDrawsPerLength << length;

    public int SweepsAt(int length) => DrawsAt(length) * SweepsPerDraw;
}
