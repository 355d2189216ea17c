using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>
/// How much later a run shows its peaks than an aligned table has them. Without this, a search in a run that has drifted by a peak's
/// width would begin on a neighbour.
/// </summary>
internal sealed class RunShift
{
    public const double MaxSeconds = 30;

    private const int MinPeaksPerKnot = 60;
    private const int MaxKnots = 20;
    private const double AgreementSeconds = 3;

    private readonly double[] knotSeconds;
    private readonly double[] shifts;

    /// <param name="sightings">For each peak, its time in the table, and the highest point within <see cref="MaxSeconds"/> of it.</param>
    public RunShift(IReadOnlyList<(double TableSeconds, double RunSeconds, double Height)> sightings)
    {
        // A strong peak is seldom outdone by a neighbour of its mass.
        var strong = sightings
            .OrderByDescending(peak => peak.Height)
            .Take(sightings.Count / 2)
            .OrderBy(peak => peak.TableSeconds)
            .ToArray();
        var count = Math.Min(MaxKnots, strong.Length / MinPeaksPerKnot);
        var knots = new List<(double Seconds, double Shift)>();
        for (var k = 0; k < count; k++)
        {
            var own = strong[(k * strong.Length / count)..((k + 1) * strong.Length / count)];
            var offsets = own.Select(peak => peak.RunSeconds - peak.TableSeconds).Sorted();
            var median = offsets.Quantile(0.5);
            if (2 * offsets.Count(offset => Math.Abs(offset - median) <= AgreementSeconds) > offsets.Length)
                knots.Add((own[own.Length / 2].TableSeconds, median));
        }

        knotSeconds = [.. knots.Select(knot => knot.Seconds)];
        shifts = [.. knots.Select(knot => knot.Shift)];
    }

    public double At(double tableSeconds)
    {
        var after = knotSeconds.LowerBound(tableSeconds);
        if (after == 0 || after == shifts.Length)
            return shifts.Length == 0 ? 0 : shifts[Math.Min(after, shifts.Length - 1)];
        var share = (tableSeconds - knotSeconds[after - 1]) / (knotSeconds[after] - knotSeconds[after - 1]);
        return double.Lerp(shifts[after - 1], shifts[after], share);
    }
}
