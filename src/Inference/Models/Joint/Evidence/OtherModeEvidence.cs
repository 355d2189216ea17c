namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>In a study of both modes, what the other mode multiplies the odds of a formula on one of this mode's peaks by.</summary>
/// <param name="Keys">Ascending; see <see cref="Key"/>.</param>
/// <param name="Gains">For each key. A formula without one has a gain of 1.</param>
/// <param name="RivalGains">By peak, what its readings without a listed formula gain.</param>
internal sealed record OtherModeEvidence(long[] Keys, double[] Gains, double[] RivalGains)
{
    public static long Key(int formula, int peak) => ((long)formula << 32) + peak;

    /// <param name="peak">Numbered as in the whole run.</param>
    public double Factor(int formula, int peak) =>
        (Keys.AsSpan().BinarySearch(Key(formula, peak)) is >= 0 and var place ? Gains[place] : 1) / RivalGains[peak];
}
