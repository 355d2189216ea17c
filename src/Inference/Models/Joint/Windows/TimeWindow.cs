using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>The peaks of one segment of time: those that it owns, and a margin of their co-eluting neighbours.</summary>
/// <param name="PeakIds">Each peak's index in the whole run, ascending.</param>
/// <param name="StrongestLogIntensity">In the whole run.</param>
/// <param name="RunShare">Of the run's peaks, that it owns.</param>
internal sealed record TimeWindow(
    int[] PeakIds,
    bool[] IsOwned,
    Peaks Peaks,
    Background Background,
    IonType[] Ions,
    Instrument Instrument,
    PeakShapes? Shapes,
    ModelParts Without,
    double StrongestLogIntensity,
    double RunShare,
    WindowSpectra? Spectra = null
)
{
    public static TimeWindow Of(Study study, int[] peakIds, double fromSeconds, double toSeconds) =>
        new(
            peakIds,
            Array.ConvertAll(study.Peaks.RtSeconds.At(peakIds), time => time >= fromSeconds && time <= toSeconds),
            study.Peaks.Select(peakIds),
            study.Background.Select(peakIds),
            study.Ions,
            study.Instrument,
            study.PeakShapes is { } shapes ? PeakComparer.Select(shapes, peakIds) : null,
            study.Without,
            study.Peaks.LogIntensity[0],
            (double)peakIds.Count(peak => study.Peaks.RtSeconds[peak] >= fromSeconds && study.Peaks.RtSeconds[peak] <= toSeconds)
                / study.Peaks.Count
        );
}
