namespace Ionweave.Inference.Studies.Convergence;

/// <summary>Gathers the diagnosed blocks of a study, and keeps the draws of its worst quantities alone.</summary>
internal sealed class StudyCollector(StudyDesign design)
{
    /// <summary>A log weight's draws take 64 times the room of a probability's.</summary>
    public const int MaxLogWeightTraces = 16;

    private readonly List<Studied> quantities = [];
    private Traced[] probabilities = [];
    private Traced[] logWeights = [];

    /// <param name="chainLogWeights">For each chain.</param>
    public void Add(int shard, Func<int, Quantity> describe, BlockDiagnosis block, double[][] chainLogWeights)
    {
        var lengths = design.LengthCount;
        var words = design.Draws / 64;
        var varied = block
            .Varied.Select((index, i) => new Studied(shard, index, describe(index), block.Estimates[(i * lengths)..((i + 1) * lengths)]))
            .ToArray();
        quantities.AddRange(varied);
        var worst = block.Worst.Zip(block.WorstBits, (i, bits) => OfBits(varied[i], bits, words));
        probabilities = [.. WorstFirst(probabilities.Concat(worst), traced => traced.Studied).Take(design.Exported)];
        if (!Array.Exists(block.LogWeight, estimate => estimate.Varies))
            return;
        var logWeight = new Studied(shard, -1, new Quantity(QuantityKind.LogWeight, -1, "", ""), block.LogWeight);
        quantities.Add(logWeight);
        if (logWeight.Final.Varies)
        {
            logWeights =
            [
                .. WorstFirst(logWeights.Append(OfValues(logWeight, chainLogWeights)), traced => traced.Studied).Take(MaxLogWeightTraces),
            ];
        }
    }

    public StudyResult Finish(int shards, double cpuSeconds) =>
        new(design, shards, [.. WorstFirst(quantities, studied => studied)], [.. probabilities, .. logWeights], cpuSeconds);

    // Static, so that a trace holds on to its own draws and to no others.
    private static Traced OfBits(Studied studied, ulong[] bits, int words) =>
        new(studied, (chain, draw) => (bits[(chain * words) + (draw / 64)] >> (draw % 64)) & 1);

    private static Traced OfValues(Studied studied, double[][] values) => new(studied, (chain, draw) => values[chain][draw]);

    /// <summary>Log weights have no common scale, so they are ranked by R-hat.</summary>
    private static IEnumerable<T> WorstFirst<T>(IEnumerable<T> items, Func<T, Studied> of) =>
        from item in items
        let studied = of(item)
        orderby studied.IsProbability descending, studied.IsProbability
            ? studied.Final.Badness
            : (false, studied.Final.RHat) descending, studied.Shard, studied.Index
        select item;
}
