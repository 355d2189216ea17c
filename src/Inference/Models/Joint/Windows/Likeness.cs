namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>How alike two peaks are, in bins: their correlation across samples, and the cosine of their elution profiles.</summary>
/// <param name="Cell">The two bins as one number. Without peak shapes it is the bin of correlation.</param>
internal readonly record struct Likeness(int Cell)
{
    public int CorrelationBin => Cell % SampleProfiles.BinCount;

    /// <summary>0 where either peak has no profile.</summary>
    public int ShapeBin => Cell / SampleProfiles.BinCount;

    public static Likeness Of(int correlationBin, int shapeBin) => new(correlationBin + (shapeBin * SampleProfiles.BinCount));
}
