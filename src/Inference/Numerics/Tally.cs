namespace Ionweave.Inference.Numerics;

/// <summary>Expected successes and trials, side by side.</summary>
internal sealed record Tally(double[] Hits, double[] Trials)
{
    public static Tally Zero(int length) => new(new double[length], new double[length]);

    public static Tally Sum(IEnumerable<Tally> tallies) =>
        new(Arrays.Add(tallies.Select(tally => tally.Hits)), Arrays.Add(tallies.Select(tally => tally.Trials)));

    /// <summary>Each rate, where its prior counts as so many trials.</summary>
    public double[] Rates(double[] prior, double priorTrials, double max) =>
        [.. prior.Select((rate, i) => Math.Min(max, (Hits[i] + (priorTrials * rate)) / (Trials[i] + priorTrials)))];
}
