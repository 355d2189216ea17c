using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Sharding;

/// <summary>About how much memory the coordinator of an annotation needs, known before any matching is done.</summary>
/// <param name="Matches">Of peaks to main ions, from an even sample of the peaks.</param>
internal readonly record struct MemoryEstimate(long Bytes, long Matches)
{
    private const int Probes = 300;

    // Rough sizes, which put a tissue extract and a run against a million formulas within a factor of two of their peaks.
    private const long FixedBytes = 100_000_000;
    private const long BytesPerIntensity = 22;
    private const long BytesPerFormula = 450;
    private const long BytesPerPeak = 3000;
    private const long BytesPerPeakAndChain = 500;

    /// <param name="bytesPerMatch">
    /// Low for a model that keeps only the likely ones, and high for one that keeps every isotopologue's.
    /// </param>
    public static MemoryEstimate Of(Study study, int chains, int bytesPerMatch)
    {
        var masses = study.Masses;
        var step = 1 + (study.Peaks.Count / Probes);
        var reach = study.Instrument.WindowPpm * 1e-6;
        var matches = 0L;
        for (var peak = 0; peak < study.Peaks.Count; peak += step)
        {
            foreach (var ion in study.Ions)
            {
                var mz = study.Peaks.Mz[peak];
                matches +=
                    (long)step
                    * (
                        masses.LowerBound(ion.Adduct.ToNeutralMass(mz * (1 + reach)))
                        - masses.LowerBound(ion.Adduct.ToNeutralMass(mz * (1 - reach)))
                    );
            }
        }

        return new MemoryEstimate(
            FixedBytes
                + (BytesPerIntensity * study.Peaks.Intensities.Length)
                + (BytesPerFormula * masses.Length)
                + ((BytesPerPeak + (BytesPerPeakAndChain * chains)) * study.Peaks.Count)
                + (bytesPerMatch * matches),
            matches
        );
    }
}
