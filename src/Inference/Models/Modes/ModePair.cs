using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Modes;

/// <summary>A sample that both modes measured, as a column of each.</summary>
internal readonly record struct SharedSample(int Positive, int Negative);

/// <summary>
/// The positive and the negative study of one set of candidates, and the one study that holds the peaks and ions of both.
/// A <em>mode</em> is an index into <see cref="Studies"/>.
/// </summary>
internal sealed class ModePair
{
    public const int Positive = 0;
    public const int Negative = 1;

    public ModePair(Study positive, Study negative, SharedSample[] samples)
    {
        if (positive.Formulas != negative.Formulas)
            throw new ArgumentException("Both modes must have the same candidates.");
        Studies = [positive, negative];
        Samples = samples;
        double[] logIntensity = [.. positive.Peaks.LogIntensity, .. negative.Peaks.LogIntensity];
        var order = Arrays.SortOrder(Array.ConvertAll(logIntensity, level => -level));
        var places = Arrays.Inverse(order);
        var count = positive.Peaks.Count;
        PeakOf = [places[..count], places[count..]];
        Origins = Array.ConvertAll(order, peak => peak < count ? (Positive, peak) : (Negative, peak - count));
        Whole = Join(positive, negative);
    }

    public Study[] Studies { get; }

    public SharedSample[] Samples { get; }

    /// <summary>For each mode and peak, its number in <see cref="Whole"/>.</summary>
    public int[][] PeakOf { get; }

    /// <summary>For each peak of <see cref="Whole"/>.</summary>
    public (int Mode, int Peak)[] Origins { get; }

    /// <summary>For the results: no model runs on it. Its samples are the shared ones, or else one that holds each peak's mean.</summary>
    public Study Whole { get; }

    /// <summary>An ion's number in <see cref="Whole"/>; -1 stays -1.</summary>
    public int IonOf(int mode, int ion) => mode == Negative && ion >= 0 ? Studies[Positive].Ions.Length + ion : ion;

    /// <summary>A value for each peak of <see cref="Whole"/>, from its mode and its number there.</summary>
    public T[] ByPeak<T>(Func<int, int, T> value) => Array.ConvertAll(Origins, origin => value(origin.Mode, origin.Peak));

    private Study Join(Study positive, Study negative)
    {
        var peaks = new Peaks(
            ByPeak((mode, peak) => Studies[mode].Peaks.Mz[peak]),
            ByPeak((mode, peak) => Studies[mode].Peaks.RtSeconds[peak]),
            ByPeak((mode, peak) => Studies[mode].Peaks.LogIntensity[peak]),
            Math.Max(1, Samples.Length),
            SharedIntensities()
        );
        var instrument = positive.Instrument with
        {
            WindowPpm = Math.Max(positive.Instrument.WindowPpm, negative.Instrument.WindowPpm),
            CoElutionSeconds = Math.Max(positive.Instrument.CoElutionSeconds, negative.Instrument.CoElutionSeconds),
        };
        return new Study(peaks, positive.Candidates, positive.FormulaClasses, [.. positive.Ions, .. negative.Ions], instrument)
        {
            Polarities = ByPeak((mode, _) => mode == Positive ? Polarity.Positive : Polarity.Negative),
            Connections = positive.Connections,
            ExpectedTimes = positive.ExpectedTimes,
            PriorOdds = positive.PriorOdds,
            HasFlatPrior = positive.HasFlatPrior,
            Originals = positive.Originals,
            Without = positive.Without,
            Spectra = (positive.Spectra ?? negative.Spectra) is { } spectra
                ? spectra with
                {
                    OfPeak = ByPeak((mode, peak) => Studies[mode].Spectra?.OfPeak[peak]),
                    TolerancePpm = Studies.Max(study => study.Spectra?.TolerancePpm ?? 0),
                }
                : null,
        };
    }

    private float[] SharedIntensities()
    {
        if (Samples.Length == 0)
            return ByPeak((mode, peak) => (float)Math.Exp(Studies[mode].Peaks.LogIntensity[peak]));
        var intensities = new float[Origins.Length * Samples.Length];
        var next = 0;
        foreach (var (mode, peak) in Origins)
        {
            var own = Studies[mode].Peaks.IntensitiesOf(peak);
            foreach (var sample in Samples)
                intensities[next++] = own[mode == Positive ? sample.Positive : sample.Negative];
        }

        return intensities;
    }
}
