namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>What passes from one round to the next, and is all that couples distant peaks.</summary>
/// <param name="Seen">By formula, then peak.</param>
/// <param name="FormulaOdds">
/// For each formula, what its prior weight and its neighbours multiply its odds by; empty if nothing does.
/// </param>
/// <param name="Parents">The compounds that fragments and dimers may come from, by peak.</param>
/// <param name="OtherMode">Null in a study of one mode, and while learning.</param>
internal sealed record LearnedModel(
    JointParameters Parameters,
    FirstInstance[] Seen,
    double[] FormulaOdds,
    ParentIon[] Parents,
    OtherModeEvidence? OtherMode = null
)
{
    public FirstInstance[] Seen { get; } = Seen;

    /// <summary>For each formula up to the last that was seen, one past its first entry in <see cref="Seen"/>; 0 if it has none.</summary>
    public int[] FirstSeen { get; } = Index(Seen);

    private static int[] Index(FirstInstance[] seen)
    {
        var first = new int[seen.Length > 0 ? seen[^1].Formula + 1 : 0];
        for (var i = seen.Length - 1; i >= 0; i--)
            first[seen[i].Formula] = i + 1;
        return first;
    }
}
