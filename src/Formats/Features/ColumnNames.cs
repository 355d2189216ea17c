using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>What the words of a name say about a column that no list of keys knows.</summary>
internal static class ColumnNames
{
    private static readonly HashSet<string> Tests = Words(
        "pvalue pvalues pval padj qvalue qval fdr foldchange logfc log2fc tstat tscore tvalue fvalue zscore ttest anova vip"
    );
    private static readonly HashSet<string> StatisticEndings = Words(
        "sd stdev stddev variance cv rsd fold fc change ratio score stat statistic auc correlation loading"
    );
    private static readonly HashSet<string> SummaryEndings = Words("mean median average avg count");
    private static readonly HashSet<string> Positions = Words("mz mass mw rt retention time ri ccs drift mobility");
    private static readonly HashSet<string> Qualifiers = Words(
        "min max minimum maximum start end begin stop low high lower upper left right from to range width window span apex peak "
            + "error delta diff deviation shift tolerance mean median med average avg sd index neutral exact theoretical calc calculated "
            + "observed measured expected corrected raw ppm da mda s sec seconds minutes in of"
    );

    /// <summary>As in <c>MZmine_ID</c> and <c>CompoundID</c>, but not <c>LIPID</c>.</summary>
    public static bool IsId(string name) =>
        Header.WordsOf(name) is [.., "id" or "cid" or "identifier"] || name is [.., >= 'a' and <= 'z', 'I', 'D' or 'd'];

    /// <summary>A bound, an error or another version of the m/z or the time, as in <c>m/z - Minimum</c>.</summary>
    public static bool IsPosition(string name) =>
        Header.WordsOf(name.Replace("m/z", "mz", StringComparison.OrdinalIgnoreCase)) is var words
        && words.Any(Positions.Contains)
        && words.All(word => Positions.Contains(word) || Qualifiers.Contains(word));

    /// <summary>The result of a test or a measure of spread, which never stands for an intensity.</summary>
    public static bool IsStatistic(string name) =>
        Header.WordsOf(name) is [var first, ..] words
        && (
            StatisticEndings.Contains(words[^1])
            || (first == "stdev" && !char.IsAsciiDigit(words[^1][^1]))
            || words.Concat(words.Zip(words.Skip(1), string.Concat)).Any(word => Tests.Contains(word) && !IsNumberedSample(words))
        );

    /// <summary>Intensities summed up over samples, as in <c>QC_mean</c>.</summary>
    public static bool IsSummary(string name) =>
        Header.WordsOf(name) switch
        {
            ["mean" or "median" or "average" or "max" or "sum" or "total", .., var last] when !char.IsAsciiDigit(last[^1]) => true,
            ["max" or "sum" or "total" or "maxintensity" or "meanintensity" or "maxint"] => true,
            [.., var last] => SummaryEndings.Contains(last),
            _ => false,
        };

    // "VIP_3" is likelier the third animal that was given the peptide. If it is a score, its values will show that.
    private static bool IsNumberedSample(string[] words) => words is [{ Length: 3 }, var number] && number.All(char.IsAsciiDigit);

    private static HashSet<string> Words(string list) => [.. list.Split(' ')];
}
