using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Matching;

/// <summary>
/// How many common metabolites the stronger half of a table shows, as [M+H]+ or [M-H]-, in the stated polarity and in the other.
/// </summary>
internal readonly record struct PolarityCheck(int Stated, int Opposite)
{
    // [M+H]+ and the [M-H]- of M + H2 differ by two electrons, 1.1 mDa, so the tolerance must be narrow.
    private const double TolerancePpm = 3;

    public bool LooksOpposite => Opposite >= (1.5 * Stated) + 5;

    public static PolarityCheck Of(Peaks peaks, IEnumerable<Formula> commonMetabolites, Polarity stated)
    {
        var mz = peaks.Mz[..Math.Min(peaks.Count, Math.Max(200, peaks.Count / 2))];
        var index = new MzIndex(mz);
        var masses = commonMetabolites.Select(formula => formula.MonoisotopicMass).Distinct().ToArray();
        var proton = (int)stated * Adduct.ProtonMass;
        return new PolarityCheck(Count(proton), Count(-proton));

        // Nothing is calibrated yet, so each polarity gets the bias that suits it best.
        int Count(double shift) =>
            Enumerable.Range(-1, 3).Max(step => masses.Count(mass => IsSeen((mass + shift) * (1 + (step * TolerancePpm * 1e-6)))));

        bool IsSeen(double ionMz)
        {
            foreach (var peak in index.Near(ionMz, TolerancePpm))
            {
                if (Math.Abs(MzIndex.ErrorPpm(mz[peak], ionMz)) <= TolerancePpm)
                    return true;
            }

            return false;
        }
    }
}
