using Ionweave.Inference.Data;
using Ionweave.Inference.Models.MetAssign;
using MathNet.Numerics.LinearAlgebra;

namespace Ionweave.Tests.Inference.Models.MetAssign;

/// <summary>
/// The posterior of a tiny case, by visiting every partition and position. It shares no formula with the sampler: a
/// cluster's times, and an adduct's intensities, are weighed as multivariate Gaussians.
/// </summary>
internal sealed class ExactMixture
{
    private readonly Peaks peaks;
    private readonly Position[] positions;
    private readonly MetAssignSettings settings;
    private readonly int formulaCount;
    private readonly Dictionary<string, double> clusterWeights = [];
    private readonly Dictionary<Position, double> raw = [];
    private readonly Dictionary<Position, double> filtered = [];
    private readonly double[,] support;
    private double total;

    public ExactMixture(Peaks peaks, Position[] positions, MetAssignSettings settings, int formulaCount)
    {
        this.peaks = peaks;
        this.positions = positions;
        this.settings = settings;
        this.formulaCount = formulaCount;
        support = new double[formulaCount, MetAssignSettings.Levels];
        Visit(0, []);
    }

    public double Raw(Position position) => raw.GetValueOrDefault(position) / total;

    public double Filtered(Position position) => filtered.GetValueOrDefault(position) / total;

    public double Support(int formula, int level) => support[formula, level - 1] / total;

    /// <summary>Of values that are the given multiples of one latent Gaussian, plus noise.</summary>
    private static double Gaussian(double[] values, double[] multiples, double mean, double priorVariance, double noiseSd)
    {
        if (values.Length == 0)
            return 1;
        var b = Vector<double>.Build.Dense(multiples);
        var error = (Vector<double>.Build.Dense(values) - (b * mean)) / noiseSd;
        var covariance = (b.OuterProduct(b) * (priorVariance / (noiseSd * noiseSd))) + Matrix<double>.Build.DenseIdentity(values.Length);
        return Math.Exp(-0.5 * error * covariance.Solve(error)) / Math.Sqrt(covariance.Determinant());
    }

    private void Visit(int peak, List<List<Position>> clusters)
    {
        if (peak == peaks.Count)
        {
            Count(clusters, clusters.Aggregate(1.0, (weight, cluster) => weight * Remembered(cluster)));
            return;
        }

        foreach (var position in positions.Where(position => position.Peak == peak))
        {
            Visit(peak + 1, [.. clusters, [position]]);
            foreach (var host in clusters.Where(cluster => cluster[0].Formula == position.Formula))
                Visit(peak + 1, [.. clusters.Where(cluster => cluster != host), [.. host, position]]);
        }
    }

    private double Remembered(List<Position> cluster)
    {
        var key = string.Join(' ', cluster.Select(position => Array.IndexOf(positions, position)));
        return clusterWeights.TryGetValue(key, out var weight) ? weight : clusterWeights[key] = Weight(cluster);
    }

    private double Weight(List<Position> cluster)
    {
        var weight = settings.Concentration / formulaCount * MathNet.Numerics.SpecialFunctions.Factorial(cluster.Count - 1);
        foreach (var position in cluster)
            weight *= position.Prior * position.MassLikelihood;
        weight *= Gaussian(
            [.. cluster.Select(p => peaks.RtSeconds[p.Peak])],
            [.. cluster.Select(_ => 1.0)],
            peaks.RtSeconds.Average(),
            1e5,
            settings.TimeSdSeconds
        );
        for (var replicate = 0; replicate < peaks.SampleCount; replicate++)
        {
            var heights = Enumerable.Range(0, peaks.Count).Select(peak => (double)peaks.IntensitiesOf(peak)[replicate]).ToArray();
            foreach (var adduct in cluster.Where(p => heights[p.Peak] > 0).GroupBy(p => p.Ion))
            {
                weight *= Gaussian(
                    [.. adduct.Select(p => heights[p.Peak])],
                    [.. adduct.Select(p => p.Share)],
                    heights.Where(h => h > 0).Average(),
                    1e14,
                    settings.IntensitySd
                );
            }
        }

        return weight;
    }

    private void Count(List<List<Position>> clusters, double weight)
    {
        total += weight;
        var good = new int[formulaCount];
        foreach (var cluster in clusters)
        {
            foreach (var position in cluster)
            {
                raw[position] = raw.GetValueOrDefault(position) + weight;
                if (
                    !Enumerable
                        .Range(0, position.Rank)
                        .All(rank => cluster.Exists(other => other.Ion == position.Ion && other.Rank == rank))
                )
                {
                    continue;
                }

                filtered[position] = filtered.GetValueOrDefault(position) + weight;
                if (good[position.Formula] < MetAssignSettings.Levels)
                    support[position.Formula, good[position.Formula]++] += weight;
            }
        }
    }
}
