using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>The peaks of one stretch of time: those that it owns, and a margin of their co-eluting neighbours.</summary>
/// <param name="PeakIds">Each peak's index in the whole run, ascending.</param>
internal sealed record TimeWindow(
    int[] PeakIds,
    bool[] IsOwned,
    Peaks Peaks,
    Background Background,
    IonType[] Ions,
    Instrument Instrument,
    PeakShapes? Shapes
);
