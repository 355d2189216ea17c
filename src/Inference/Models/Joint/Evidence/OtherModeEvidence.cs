namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>In a study of both modes, what the other mode multiplies the odds of a formula on one of this mode's peaks by.</summary>
/// <param name="Keys">Ascending; see <see cref="Key"/>. What has none has a factor of 1.</param>
internal sealed record OtherModeEvidence(long[] Keys, double[] Factors)
{
    public static long Key(int formula, int peak) => ((long)formula << 32) + peak;

    /// <param name="peak">Numbered as in the whole run.</param>
    public double Factor(int formula, int peak) =>
        Keys.AsSpan().BinarySearch(Key(formula, peak)) is >= 0 and var place ? Factors[place] : 1;
}
