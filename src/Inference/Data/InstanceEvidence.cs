namespace Ionweave.Inference.Data;

/// <summary>The kinds of evidence, in the order of the <c>evidence_</c> columns. A new kind goes at the end.</summary>
internal enum EvidenceKind
{
    Prior,
    Mass,
    Isotopes,
    Adducts,
    Samples,
    PeakShape,
    Neighbours,
    Time,
    OtherMode,
    Spectra,

    /// <summary>How many kinds there are.</summary>
    Count,
}

/// <summary>
/// What each kind of evidence adds to an instance's odds against background and an unknown compound, as a base-10 logarithm.
/// A kind that the run did not have is 0. Other formulas on the same peaks have sums of their own.
/// </summary>
internal readonly record struct InstanceEvidence(double[] Log10Odds)
{
    public static (string Name, Func<InstanceEvidence, double> Of)[] Kinds { get; } =
    [.. Enumerable.Range(0, (int)EvidenceKind.Count).Select(Describe)];

    private static (string, Func<InstanceEvidence, double>) Describe(int kind)
    {
        var words = ((EvidenceKind)kind)
            .ToString()
            .Select((letter, i) => i > 0 && char.IsUpper(letter) ? $" {char.ToLowerInvariant(letter)}" : $"{letter}");
        return (string.Concat(words), evidence => evidence.Log10Odds[kind]);
    }
}
