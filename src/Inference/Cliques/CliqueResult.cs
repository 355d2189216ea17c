using Ionweave.Inference.Cliques.Ions;

namespace Ionweave.Inference.Cliques;

/// <summary>What is known of one peak. An isotopologue has the readings of its monoisotopic peak.</summary>
/// <param name="Clique">From 0, in the order of the cliques' strongest peaks.</param>
/// <param name="Group">The strongest peak of those that are annotated together.</param>
/// <param name="Cosine">With the clique's strongest peak.</param>
internal sealed record CliquePeak(int Clique, int Group, double Cosine, int MonoisotopicPeak, IsotopeCall Isotope, Reading[] Readings);

/// <param name="LogLikelihoods">After each round of the search.</param>
internal sealed record CliqueResult(Clique[] Cliques, CliquePeak[] Peaks, IonModel Model, double[] LogLikelihoods, bool IsConverged)
{
    /// <summary>For each shard of the first round, the sizes of its blocks.</summary>
    public int[][] Shards { get; init; } = [];

    public double LogLikelihood => LogLikelihoods[^1];

    public static CliquePeak[] PeaksOf(Clique[] cliques, CliqueAnnotation[] annotations)
    {
        var peaks = new CliquePeak[cliques.Sum(clique => clique.Count)];
        for (var c = 0; c < cliques.Length; c++)
        {
            var clique = cliques[c];
            var (isotopes, readings) = annotations[c];
            for (var member = 0; member < clique.Count; member++)
            {
                var head = isotopes[member].Monoisotopic;
                var own = Array.FindAll(readings, reading => reading.Member == head);
                peaks[clique.Peaks[member]] = new CliquePeak(
                    c,
                    clique.Peaks[own[0].Group],
                    clique.Cosine(0, member),
                    clique.Peaks[head],
                    isotopes[member],
                    own
                );
            }
        }

        return peaks;
    }

    /// <summary>The monoisotopic peaks of each neutral mass that two or more adducts support at rank 1, strongest first.</summary>
    public int[][] Compounds() =>
        [
            .. Enumerable
                .Range(0, Peaks.Length)
                .Where(peak => Peaks[peak].MonoisotopicPeak == peak && Peaks[peak].Readings[0].IonCount > 1)
                .GroupBy(peak => $"{Peaks[peak].Group} {Peaks[peak].Readings[0].NeutralMass:R}")
                .Select(ions => ions.ToArray()),
        ];
}
