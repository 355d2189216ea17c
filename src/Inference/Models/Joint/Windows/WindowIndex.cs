using System.Runtime.CompilerServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>A weaker, co-eluting peak at an <see cref="IonDifference"/> from an anchor.</summary>
internal readonly record struct IonPair(int Peak, int Difference, Likeness Likeness);

/// <summary>What holds of a window under any parameters. It is found once, and serves every round that a sampler runs on it.</summary>
internal sealed class WindowIndex
{
    private static readonly ConditionalWeakTable<TimeWindow, WindowIndex> Known = [];

    private readonly IonPair[] pairs;
    private readonly int[] firstPair;
    private readonly int[] byTime;
    private readonly double[] times;

    private WindowIndex(TimeWindow window)
    {
        Comparer = new PeakComparer(window.Peaks, window.Shapes, window.Instrument);
        Fits = window.Spectra is { } spectra ? new SpectrumFits(spectra, window.Ions[0].Adduct.Polarity) : null;
        Differences = IonDifference.Among(window.Ions);
        firstPair = new int[window.Peaks.Count + 1];
        pairs = FindPairs(window);
        byTime = Arrays.SortOrder(window.Peaks.RtSeconds);
        times = window.Peaks.RtSeconds.At(byTime);
    }

    public PeakComparer Comparer { get; }

    public SpectrumFits? Fits { get; }

    public IonDifference[] Differences { get; }

    public static WindowIndex Of(TimeWindow window) => Known.GetValue(window, static window => new WindowIndex(window));

    public ReadOnlySpan<IonPair> PairsOf(int anchor) => pairs.AsSpan(firstPair[anchor]..firstPair[anchor + 1]);

    public ReadOnlySpan<int> Around(double seconds, double reachSeconds) =>
        byTime.AsSpan(times.LowerBound(seconds - reachSeconds)..times.LowerBound(Math.BitIncrement(seconds + reachSeconds)));

    private IonPair[] FindPairs(TimeWindow window)
    {
        var mz = window.Peaks.Mz;
        var seconds = window.Peaks.RtSeconds;
        var index = new MzIndex(mz);
        var ppm = window.Instrument.WindowPpm + Tuning.Pruning.CalibrationPpm;
        var reachSeconds = window.Instrument.CoElutionSeconds;
        var found = new List<IonPair>();
        for (var anchor = 0; anchor < mz.Length; anchor++)
        {
            AddPairs(anchor);
            firstPair[anchor + 1] = found.Count;
        }

        return [.. found];

        void AddPairs(int anchor)
        {
            for (var d = 0; d < Differences.Length; d++)
            {
                var expected = Differences[d].Apply(mz[anchor]);
                foreach (var peak in index.Near(expected, ppm))
                {
                    if (
                        peak > anchor
                        && Math.Abs(seconds[peak] - seconds[anchor]) <= reachSeconds
                        && Math.Abs(mz[peak] - expected) <= expected * ppm * 1e-6
                    )
                    {
                        found.Add(new IonPair(peak, d, Comparer.Compare(peak, anchor)));
                    }
                }
            }
        }
    }
}
