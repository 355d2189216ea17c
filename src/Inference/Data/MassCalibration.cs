namespace Ionweave.Inference.Data;

/// <summary>Where a table's strongest peaks lie against known masses, found in a wide window before anything is matched.</summary>
/// <param name="OffsetPpm">Observed less theoretical; NaN if the peaks match no better than chance at any offset.</param>
internal sealed record MassCalibration(double OffsetPpm, double SpreadPpm)
{
    private static TableTuning Tuning => TableTuning.Values;

    public bool IsFound => !double.IsNaN(OffsetPpm);

    /// <summary>A small offset stays in the table, since the model learns it more exactly, over m/z.</summary>
    public double RemovedPpm => Math.Abs(OffsetPpm) >= Tuning.MinOffsetPpm ? OffsetPpm : 0;

    public double WindowPpm =>
        IsFound
            ? Math.Clamp(Math.Round(Tuning.WindowSpreads * SpreadPpm), Tuning.UsualWindowPpm, Tuning.MaxWindowPpm)
            : Tuning.UsualWindowPpm;

    public Peaks Apply(Peaks peaks) =>
        RemovedPpm == 0 ? peaks : peaks with { Mz = Array.ConvertAll(peaks.Mz, mz => mz / (1 + (RemovedPpm * 1e-6))) };
}
