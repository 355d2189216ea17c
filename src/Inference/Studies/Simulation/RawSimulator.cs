using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>
/// One sample of a simulated study as a centroided run. The ions of a compound share one tailing peak, which drifts with the run and
/// strays a little on its own. Each point has noise in proportion and counting noise, and weak ones are lost.
/// </summary>
internal sealed class RawSimulator
{
    public const double ScanSeconds = 0.5;
    public const int Scans = 2500;

    private const double PointLimit = Detector.DetectionLimit / 2;
    private const double CountsPerIon = 1500;
    private const double ProportionalNoise = 0.08;
    private const double UsualSigmaSeconds = 1.8;
    private const double StraySeconds = 0.5;
    private const int MinPickedPoints = 3;

    private readonly List<(double Mz, float Intensity)>[] points = [.. Enumerable.Range(0, Scans).Select(_ => new List<(double, float)>())];
    private readonly List<PickedPeak> picked = [];
    private RandomStream random;

    public RawSimulator(SimulatedStudy study, int sample, int seed)
    {
        random = new RandomStream(seed, sample);
        var offsetSeconds = Noise(ref random, 3);
        var stretchSeconds = Noise(ref random, 5);
        var offsetPpm = Noise(ref random, 1);
        var table = study.Table;
        for (var row = 0; row < table.Count; row++)
        {
            // A second pick of a peak adds no signal.
            if (table.IntensitiesOf(row)[sample] is not (> 0 and var height) || study.Origins[row]?.Role == FeatureRole.Duplicate)
                continue;
            var (group, seconds) = study.Sources[row];
            var ofCompound = new RandomStream(seed, -1, group);
            var inRun = new RandomStream(seed, sample, group);
            var sigma = UsualSigmaSeconds * Math.Exp(Noise(ref ofCompound, 0.25) + Noise(ref inRun, 0.05));
            var apex = seconds + offsetSeconds + (stretchSeconds * seconds / (Scans * ScanSeconds)) + Noise(ref inRun, StraySeconds);
            Elute(row, table.Mz[row] * (1 + (offsetPpm * 1e-6)), height, apex, sigma, tailing: 1 + ofCompound.NextDouble());
        }
    }

    /// <summary>What a peak picker would find, with the bounds of each peak's points.</summary>
    public IReadOnlyList<PickedPeak> Picked => picked;

    /// <summary>In order of time, each ascending in m/z, with about so many points of noise.</summary>
    public IEnumerable<(double[] Mz, float[] Intensities)> Spectra(int noisePoints)
    {
        foreach (var scan in points)
        {
            double[] mz = [.. scan.Select(point => point.Mz), .. new double[noisePoints]];
            float[] intensities = [.. scan.Select(point => point.Intensity), .. new float[noisePoints]];
            for (var i = scan.Count; i < mz.Length; i++)
            {
                mz[i] = (float)(70 * Math.Pow(1200 / 70.0, random.NextDouble()));
                intensities[i] = (float)(PointLimit * (1 - (0.4 * Math.Log(1 - random.NextDouble()))));
            }

            Array.Sort(mz, intensities);
            yield return (mz, intensities);
        }
    }

    private static double Noise(ref RandomStream random, double spread) =>
        spread * Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());

    private void Elute(int row, double mz, double height, double apexSeconds, double sigma, double tailing)
    {
        var reach = sigma * Math.Sqrt(2 * Math.Log(Math.Max(3, 3 * height / PointLimit)));
        var seen = new List<(double Seconds, double Mz, float Intensity)>();
        var end = Math.Min(Scans, (apexSeconds + (tailing * reach)) / ScanSeconds);
        for (var scan = Math.Max(0, (int)((apexSeconds - reach) / ScanSeconds)); scan < end; scan++)
        {
            var z = ((scan * ScanSeconds) - apexSeconds) / sigma;
            var level = height * Math.Exp(-0.5 * Math.Pow(z > 0 ? z / tailing : z, 2));
            var intensity = (float)(level + Noise(ref random, double.Hypot(ProportionalNoise * level, Math.Sqrt(CountsPerIon * level))));
            if (intensity < PointLimit)
                continue;
            var measured = (float)(mz * (1 + Noise(ref random, 1e-6 * (0.3 + (2 * Math.Sqrt(PointLimit / intensity))))));
            points[scan].Add((measured, intensity));
            seen.Add((scan * ScanSeconds, measured, intensity));
        }

        if (seen.Count < MinPickedPoints)
            return;
        var top = seen.MaxBy(point => point.Intensity);
        var box = new PeakBox(seen.Min(point => point.Mz), seen.Max(point => point.Mz), seen[0].Seconds, seen[^1].Seconds, top.Seconds);
        picked.Add(
            new PickedPeak(
                row,
                seen.Sum(point => point.Mz * point.Intensity) / seen.Sum(point => (double)point.Intensity),
                top.Intensity,
                box
            )
        );
    }
}

/// <param name="Row">Of the study's table.</param>
internal readonly record struct PickedPeak(int Row, double Mz, float Height, PeakBox Box);
