namespace Ionweave.Inference.Studies.Convergence;

internal enum Verdict
{
    /// <summary>The chains agree, and every probability is within the wanted error.</summary>
    Converged,

    /// <summary>The chains agree, but some probability is not yet within the wanted error.</summary>
    Imprecise,

    /// <summary>The chains disagree about something.</summary>
    Failed,
}

/// <summary>A quantity that varied at some length.</summary>
/// <param name="Index">Within its shard; -1 for the log weight.</param>
internal sealed record Studied(int Shard, int Index, Quantity Quantity, Estimate[] ByLength)
{
    public Estimate Final => ByLength[^1];

    public bool IsProbability => Quantity.Kind != QuantityKind.LogWeight;

    /// <summary>Unique in the study, and a name that R takes as it is.</summary>
    public string Variable => IsProbability ? $"s{Shard + 1}_q{Index + 1}" : $"s{Shard + 1}_log_weight";
}

/// <summary>A quantity that has kept its draws, warm-up included.</summary>
/// <param name="Draw">By chain and draw.</param>
internal sealed record Traced(Studied Studied, Func<int, int, double> Draw);

/// <summary>The quantities of one kind that varied at one length.</summary>
/// <param name="MaxMcse">NaN for log weights, which have no common scale.</param>
internal sealed record LengthSummary(
    QuantityKind Kind,
    int Sweeps,
    int Varying,
    int Failed,
    double MaxRHat,
    double MedianRHat,
    double MinEss,
    double MedianEss,
    double MaxMcse
);

/// <param name="Quantities">Worst first; probabilities come before log weights.</param>
/// <param name="Traces">Likewise.</param>
/// <param name="CpuSeconds">Spent in the chains, warm-up included.</param>
internal sealed record StudyResult(StudyDesign Design, int Shards, Studied[] Quantities, Traced[] Traces, double CpuSeconds)
{
    /// <summary>By kind, then length.</summary>
    public LengthSummary[] Lengths { get; } =
    [
        .. from kind in Enum.GetValues<QuantityKind>()
        from length in Enumerable.Range(0, Design.LengthCount)
        let estimates = Quantities
            .Where(studied => studied.Quantity.Kind == kind)
            .Select(studied => studied.ByLength[length])
            .Where(estimate => estimate.Varies)
            .ToArray()
        where estimates.Length > 0
        select Summarise(kind, Design.SweepsAt(length), estimates),
    ];

    public IEnumerable<LengthSummary> AtFullLength => Lengths.Where(summary => summary.Sweeps == Design.Sweeps);

    public IEnumerable<Studied> Probabilities => Quantities.Where(studied => studied.IsProbability && studied.Final.Varies);

    public int VaryingCount => AtFullLength.Sum(summary => summary.Varying);

    public int FailedCount => AtFullLength.Sum(summary => summary.Failed);

    public int StuckCount => Probabilities.Count(studied => studied.Final.IsStuck);

    public Verdict Verdict =>
        FailedCount > 0 ? Verdict.Failed
        : AtFullLength.Any(summary => summary.MaxMcse > Design.TargetMcse) ? Verdict.Imprecise
        : Verdict.Converged;

    /// <summary>For every probability that is not stuck to reach the wanted error, with this many chains. 0 if none varies.</summary>
    public double SweepsNeeded(int chains) =>
        Probabilities
            .Where(studied => !studied.Final.IsStuck)
            .Select(studied => studied.Final.SweepsNeeded(Design.Sweeps, Design.TargetMcse * Math.Sqrt((double)chains / Design.Chains)))
            .DefaultIfEmpty()
            .Max();

    private static LengthSummary Summarise(QuantityKind kind, int sweeps, Estimate[] estimates)
    {
        var rHats = estimates.Select(estimate => estimate.RHat).Order().ToArray();
        var sizes = estimates.Select(estimate => estimate.BulkEss).Order().ToArray();
        return new LengthSummary(
            kind,
            sweeps,
            estimates.Length,
            estimates.Count(estimate => estimate.HasFailed),
            rHats[^1],
            rHats[rHats.Length / 2],
            sizes[0],
            sizes[sizes.Length / 2],
            kind == QuantityKind.LogWeight ? double.NaN : estimates.Max(estimate => estimate.Mcse)
        );
    }
}
