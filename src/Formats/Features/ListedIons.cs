using System.Text.RegularExpressions;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <param name="Share">Its height against that of the strongest ion of its list.</param>
internal readonly record struct ListedIon(double Mz, float Share);

/// <summary>
/// Agilent folds a compound's adducts and isotopologues into one row, and lists them as <c>(385.1289, 6837.0)(386.1322, 1103.4)</c>.
/// They are the evidence, so each becomes a feature again.
/// </summary>
internal static partial class ListedIons
{
    private const int MaxIons = 200;

    /// <summary>Null for an empty cell.</summary>
    public static ListedIon[]? Read(DelimitedTable table, int column)
    {
        if (NumberStyle.IsMissing(table[column]))
            return null;
        var cell = table[column].ToString();
        var ions = Pair()
            .Matches(cell)
            .Take(MaxIons + 1)
            .Select(pair => (Mz: Number(pair.Groups[1]), Height: Number(pair.Groups[2])))
            .ToList();
        var highest = ions.Select(ion => ion.Height).DefaultIfEmpty().Max();
        return highest > 0 && ions.Count <= MaxIons && ions.TrueForAll(IsSound)
            ? [.. ions.OrderByDescending(ion => ion.Height).Select(ion => new ListedIon(ion.Mz, (float)(ion.Height / highest)))]
            : throw table.Error(
                $"{InputException.Quote(cell)} is not a list of up to {MaxIons} ions such as (385.1289, 6837.0)(386.1322, 1103.4). "
                    + "Correct the cell, or empty it."
            );

        static double Number(Group text) =>
            NumberStyle.ShownBy(text.ValueSpan).TryParse(text.ValueSpan, out var value) ? value : double.NaN;

        static bool IsSound((double Mz, double Height) ion) =>
            ion is { Mz: >= FeatureReader.MinMz and <= FeatureReader.MaxMz, Height: >= 0 };
    }

    /// <summary>
    /// The strongest ion keeps its row's id and intensities. The others are numbered from 2, and scaled by their heights.
    /// </summary>
    public static FeatureFile Expand(FeatureFile file, ListedIon[]?[] ofRow)
    {
        if (Array.TrueForAll(ofRow, ions => ions is null))
            return file;
        var features = ofRow
            .SelectMany((ions, row) => Enumerable.Range(0, ions?.Length ?? 1).Select(rank => (Row: row, Rank: rank)))
            .ToArray();
        var expanded = file.Select(Array.ConvertAll(features, feature => feature.Row));
        var table = expanded.Table;
        foreach (var (i, (row, rank)) in features.Index())
        {
            if (ofRow[row]?[rank] is not { } ion)
                continue;
            table.Ids[i] += rank > 0 ? $"#{rank + 1}" : "";
            table.Mz[i] = ion.Mz;
            expanded.Masses[i] = MassKind.Mz;
            foreach (ref var intensity in table.Intensities.AsSpan(i * table.Samples.Length, table.Samples.Length))
                intensity *= ion.Share;
        }

        return expanded with
        {
            Bounds = null,
        };
    }

    [GeneratedRegex(@"\( *([0-9]+(?:[.,][0-9]+)?) *[,;] *([0-9.,Ee+-]+) *\)")]
    private static partial Regex Pair();
}
