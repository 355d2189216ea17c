using Ionweave.Inference.Data;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>
/// Cuts one sample out of an aligned table, as a peak picker would have seen it: drifted, scattered, and with stray peaks.
/// </summary>
internal static class RunSimulator
{
    private const double StrayShare = 0.05;
    private const double BroadShare = 0.1;

    /// <summary>Features keep their ids, which are therefore the truth about an alignment. A stray's id starts with S.</summary>
    /// <param name="drift">1 for drifts of about 10 s and 1.5 ppm.</param>
    public static FeatureTable Cut(FeatureTable table, int sample, int seed, double drift = 1)
    {
        var random = new Xoshiro256StarStar(unchecked((seed * 100_003) + sample), threadSafe: false);
        var length = Math.Max(1, table.RtSeconds.Max());
        var offset = Noise(4 * drift);
        var stretch = Noise(10 * drift);
        var wave = Noise(4 * drift);
        var phase = Math.Tau * random.NextDouble();
        var offsetPpm = Noise(1.5 * drift);
        var ppmByMz = Noise(0.5 * drift);
        var ppmByTime = Noise(drift);
        var features = new List<(string Id, double Mz, double Seconds, float Intensity)>();
        for (var row = 0; row < table.Count; row++)
        {
            if (table.IntensitiesOf(row)[sample] is not (> 0 and var intensity))
                continue;
            var mz = table.Mz[row];
            var share = table.RtSeconds[row] / length;
            var ppm = offsetPpm + (ppmByMz * Math.Log(mz / 300)) + (ppmByTime * share) + Noise(0.4);
            var shift =
                offset + (stretch * share) + (wave * Math.Sin((8 * share) + phase)) + Noise(row % (int)(1 / BroadShare) == 0 ? 3 : 0.7);
            features.Add((table.Ids[row], mz * (1 + (ppm * 1e-6)), Math.Max(0, table.RtSeconds[row] + shift), intensity));
            if (random.NextDouble() < StrayShare)
            {
                features.Add(
                    (
                        $"S{sample + 1}_{row + 1}",
                        Math.Max(50, mz + Noise(0.02)),
                        length * random.NextDouble(),
                        MathF.Ceiling(intensity / 20)
                    )
                );
            }
        }

        return new FeatureTable(
            [.. features.Select(feature => feature.Id)],
            [.. features.Select(feature => feature.Mz)],
            [.. features.Select(feature => feature.Seconds)],
            ["intensity"],
            [.. features.Select(feature => feature.Intensity)]
        );

        double Noise(double spread) => spread * Normal.Sample(random, 0, 1);
    }
}
