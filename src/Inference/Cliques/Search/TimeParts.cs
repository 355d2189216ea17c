using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Search;

/// <summary>A stretch of time that is searched on its own.</summary>
/// <param name="Rows">The peaks that elute in it, ascending.</param>
/// <param name="IsHome">For each, whether its apex lies in it. The others reach in from a neighbour.</param>
internal sealed record TimePart(int[] Rows, bool[] IsHome);

/// <summary>
/// Cuts a search into stretches of time, so that no task is long. A peak that elutes across a cut is searched on both sides, so
/// a clique there is found whole twice, and is taken from the side that is home to most of it.
/// </summary>
internal static class TimeParts
{
    // Shorter parts would share most of their peaks.
    private const int MinPeakWidths = 5;

    /// <param name="rows">Ascending, with an elution for each.</param>
    /// <param name="usualPeaks">The size to aim at.</param>
    public static TimePart[] Cut(int[] rows, Elution[] elutions, int usualPeaks, double widthSeconds)
    {
        if (rows.Length == 0)
            return [];
        var apexes = elutions.Select(peak => peak.ApexSeconds).Sorted();
        var shortest = MinPeakWidths * widthSeconds;
        var count = (int)Math.Round((double)rows.Length / usualPeaks);
        List<double> cuts = [double.NegativeInfinity];
        for (var k = 1; k < count; k++)
        {
            var cut = apexes[(int)((long)k * apexes.Length / count)];
            if (cut - Math.Max(apexes[0], cuts[^1]) > shortest && apexes[^1] - cut > shortest)
                cuts.Add(cut);
        }

        cuts.Add(double.PositiveInfinity);
        return [.. cuts.Zip(cuts.Skip(1), Between)];

        TimePart Between(double from, double to)
        {
            var own = new List<int>();
            for (var i = 0; i < elutions.Length; i++)
            {
                if (elutions[i].ToSeconds >= from && elutions[i].FromSeconds < to)
                    own.Add(i);
            }

            return new TimePart(rows.At([.. own]), [.. own.Select(i => elutions[i].ApexSeconds >= from && elutions[i].ApexSeconds < to)]);
        }
    }

    /// <param name="found">For each part, with its peaks numbered from 0.</param>
    /// <returns>For each row its clique, named by its lowest row; -1 for a row that is in no part.</returns>
    public static int[] Join(int rowCount, TimePart[] parts, FoundCliques[] found)
    {
        var cliqueOfRow = Arrays.Filled(rowCount, -1);
        var claims = new int[rowCount];
        var firstName = 0;
        foreach (var ((rows, isHome), (cliques, _)) in parts.Zip(found))
        {
            var homeLead = new int[rows.Length];
            for (var i = 0; i < rows.Length; i++)
                homeLead[cliques[i]] += isHome[i] ? 1 : -1;
            for (var i = 0; i < rows.Length; i++)
            {
                // A clique that belongs to this part claims its peaks before one that does not, and a home before a neighbour.
                // Where the sides hold equal halves, the earlier one takes both.
                var lead = homeLead[cliques[i]];
                var claim =
                    lead > 0 ? (isHome[i] ? 4 : 3)
                    : lead == 0 ? 2
                    : isHome[i] ? 1
                    : 0;
                if (claim <= claims[rows[i]])
                    continue;
                claims[rows[i]] = claim;
                cliqueOfRow[rows[i]] = firstName + cliques[i];
            }

            firstName += rows.Length;
        }

        var lowest = Arrays.Filled(firstName, -1);
        for (var row = 0; row < rowCount; row++)
        {
            if (cliqueOfRow[row] is >= 0 and var name)
                cliqueOfRow[row] = lowest[name] >= 0 ? lowest[name] : lowest[name] = row;
        }

        return cliqueOfRow;
    }
}
