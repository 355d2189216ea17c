using System.Globalization;
using Ionweave.Formats.Output;
using Ionweave.Formats.Text;
using Ionweave.Inference.Cliques.Search;

namespace Ionweave.Formats.Cliques;

/// <summary>A similarity network as a table of two feature ids and their cosine. A pair that is not listed has cosine 0.</summary>
internal static class EdgeFile
{
    private static readonly string[][] Keys =
    [
        ["id1", "from", "source", "featureid1"],
        ["id2", "to", "target", "featureid2"],
        ["cosine", "weight", "similarity"],
    ];

    /// <param name="ids">For each peak.</param>
    public static SimilarityNetwork Read(InputFile file, string[] ids, IReadOnlyDictionary<string, string> respelt, string tablePath)
    {
        using var table = DelimitedTable.Open(file, header =>
            Array.TrueForAll(Keys, keys => header.Find(keys) >= 0) ? null : "a table of edges needs the columns id1, id2 and cosine."
        );
        var columns = Array.ConvertAll(Keys, keys => table.Header.Find(keys));
        var peakOfId = FeatureIds.Places(ids, respelt).GetAlternateLookup<ReadOnlySpan<char>>();
        var edges = new List<Edge>();
        while (table.MoveNext())
        {
            table.RequireWholeRow();
            var first = Peak(columns[0]);
            var second = Peak(columns[1]);
            var cell = table[columns[2]];
            if (!NumberStyle.ShownBy(cell).TryParse(cell, out var cosine) || cosine is < 0 or > 1 + 1e-6)
                throw table.Error($"the cosine {InputException.Quote(cell)} is not a number from 0 to 1. Correct it, or remove the row.");
            if (edges.Count == SimilarityNetwork.MaxEdges)
                throw table.Error($"there are more than {SimilarityNetwork.MaxEdges:N0} edges. Split the table by retention time.");
            if (first != second)
                edges.Add(new Edge(Math.Min(first, second), Math.Max(first, second), table.Line, cosine));
        }

        if (edges.Count == 0)
            file.Warnings.Add($"{file.Path} lists no edges, so every feature is a clique of its own.");
        RemoveRepeats(edges, file.Path);
        var degrees = new int[ids.Length];
        foreach (var edge in edges)
        {
            degrees[edge.First]++;
            degrees[edge.Second]++;
        }
        var network = new SimilarityNetwork(degrees);
        edges.ForEach(edge => network.Add(edge.First, edge.Second, edge.Cosine));
        return network;

        int Peak(int column) =>
            peakOfId.TryGetValue(table[column], out var peak)
                ? peak
                : throw table.Error(
                    $"{tablePath} has no feature {InputException.Quote(table[column])}. Name the table that these edges were computed for."
                );
    }

    public static void Write(Stream stream, string[] ids, Action<Action<int, int, double>> forEachEdge)
    {
        using var table = new TableWriter(stream, ["id1", "id2", "cosine"]);
        forEachEdge(
            (first, second, cosine) =>
                table.Text(ids[first]).Text(ids[second]).Text(cosine.ToString("0.##########", CultureInfo.InvariantCulture)).EndRow()
        );
    }

    /// <summary>A symmetric matrix lists every pair twice. Sorting also frees the result from the order of the rows.</summary>
    private static void RemoveRepeats(List<Edge> edges, string path)
    {
        edges.Sort(
            static (a, b) =>
                a.First != b.First ? a.First - b.First
                : a.Second != b.Second ? a.Second - b.Second
                : a.Line - b.Line
        );
        for (var i = edges.Count - 1; i > 0; i--)
        {
            var earlier = edges[i - 1];
            var later = edges[i];
            if (earlier.First != later.First || earlier.Second != later.Second)
                continue;
            if (Math.Abs(earlier.Cosine - later.Cosine) > 1e-6)
                throw InputException.At(path, later.Line, $"line {earlier.Line} gives this pair another cosine. Remove one of the two.");
            edges[i] = later with { Cosine = 0 };
        }

        edges.RemoveAll(edge => edge.Cosine == 0);
    }

    private readonly record struct Edge(int First, int Second, int Line, double Cosine);
}
