using Ionweave.Chemistry;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Features;

/// <summary>Where a feature starts and ends, in the file's unit of time.</summary>
internal readonly record struct Extent(double MzMin, double MzMax, double TimeMin, double TimeMax)
{
    public static readonly Extent Unknown = new(double.NaN, double.NaN, double.NaN, double.NaN);
}

/// <summary>A feature as its file gives it. Its id, time and polarity may be revised once the whole file has been seen.</summary>
/// <param name="Mass">NaN if it is missing. Likewise the time, which is in the file's unit.</param>
internal record struct FeatureRow(int Line, string Id, double Mass, double Time)
{
    public MassKind Masses { get; init; }

    public Polarity? Polarity { get; set; }

    public ListedIon[]? Ions { get; init; }

    public PeakList? Spectrum { get; init; }
}
