namespace Ionweave.Inference.Models.Modes;

/// <summary>The fixed values of a study of both modes.</summary>
internal static class ModeTuning
{
    /// <summary>The modes are compared on instances that are at least this likely.</summary>
    public const double Likely = 0.5;

    /// <summary>A less likely anchor says nothing to the other mode.</summary>
    public const double MinAnchor = 0.005;

    /// <summary>With fewer formulas on a common curve of time, nothing shows that the chromatography is shared.</summary>
    public const int MinOnTime = 5;

    /// <summary>The share of the formulas of both modes that must lie on the curve.</summary>
    public const double MinOnTimeShare = 0.4;

    /// <summary>Where the search for the curve starts, and the most scatter that counts as shared; both as shares of the run.</summary>
    public const double MaxSpreadShare = 0.01;

    /// <summary>Of the negative mode's time over the positive's, and its inverse.</summary>
    public const double MaxSlope = 1.5;

    public const double MinSpreadSeconds = 0.5;

    /// <summary>The rest are isomers that only one mode shows.</summary>
    public const double MaxOnTime = 0.9;

    /// <summary>The learned shares start from nothing shared, as if so many instances had shown that.</summary>
    public const double PriorInstances = 5;

    /// <summary>How often an unlisted compound shows in both modes, over how often a listed one does. Tuned on the standards.</summary>
    public const double UnlistedShare = 0.15;

    /// <summary>The logarithm of the likelihood ratio at which the correlations of joined instances count as a finding.</summary>
    public const double MinCorrelationGain = 5;
}
