using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Graphs;

/// <summary>
/// Positions for a viewer that applies no layout of its own: forces after Fruchterman and Reingold (1991), then the nearest free
/// cell of a grid, so that no node hides another. Nodes without an edge stand in rows beneath. One graph always gives one picture.
/// </summary>
internal static class GraphLayout
{
    /// <summary>Cytoscape's default node is 75 by 35.</summary>
    public const int CellPixels = 100;

    private const int MaxRounds = 120;
    private const int MinRounds = 12;
    private const double MaxPairVisits = 2e7;

    // In cells: the distance at which an edge's pull equals the push of its ends.
    private const double EdgeLength = 1.5;

    // The pull to the centre, which keeps the components together at about one node to seven cells.
    private const double Gravity = 1;

    public static (int X, int Y)[] Of(int nodeCount, (int Source, int Target)[] edges)
    {
        int[] linked = [.. edges.SelectMany(edge => new[] { edge.Source, edge.Target }).Distinct().Order()];
        var (x, y) = Relax(
            linked.Length,
            Array.ConvertAll(edges, edge => (linked.LowerBound(edge.Source), linked.LowerBound(edge.Target)))
        );
        var cells = new (int X, int Y)[nodeCount];
        var taken = new HashSet<(int X, int Y)>();
        for (var i = 0; i < linked.Length; i++)
            cells[linked[i]] = Around((int)Math.Round(x[i]), (int)Math.Round(y[i])).First(taken.Add);

        var columns = (int)Math.Ceiling(2 * Math.Sqrt(nodeCount));
        var top = taken.Select(cell => cell.Y + 2).DefaultIfEmpty().Max();
        foreach (var (place, node) in Enumerable.Range(0, nodeCount).Except(linked).Index())
            cells[node] = ((place % columns) - (columns / 2), top + (place / columns));
        return Array.ConvertAll(cells, cell => (cell.X * CellPixels, cell.Y * CellPixels));
    }

    private static (double[] X, double[] Y) Relax(int count, (int, int)[] edges)
    {
        var random = new RandomStream(count);
        var side = EdgeLength * Math.Sqrt(count);
        var x = new double[count];
        var y = new double[count];
        for (var i = 0; i < count; i++)
        {
            x[i] = side * (random.NextDouble() - 0.5);
            y[i] = side * (random.NextDouble() - 0.5);
        }

        var rounds = (int)Math.Clamp(2 * MaxPairVisits / (1.0 + count) / (1.0 + count), MinRounds, MaxRounds);
        for (var left = rounds; left > 0; left--)
            Move(x, y, edges, longestStep: side / 4 * left / rounds);
        return (x, y);
    }

    private static void Move(double[] x, double[] y, (int, int)[] edges, double longestStep)
    {
        var forceX = Array.ConvertAll(x, value => -Gravity * value);
        var forceY = Array.ConvertAll(y, value => -Gravity * value);
        for (var a = 0; a < x.Length; a++)
        {
            for (var b = 0; b < a; b++)
                Push(a, b, EdgeLength * EdgeLength / (1e-9 + SquaredDistance(a, b)));
        }

        foreach (var (a, b) in edges)
            Push(a, b, -Math.Sqrt(SquaredDistance(a, b)) / EdgeLength);
        for (var i = 0; i < x.Length; i++)
        {
            var scale = longestStep / Math.Max(longestStep, Math.Sqrt((forceX[i] * forceX[i]) + (forceY[i] * forceY[i])));
            x[i] += scale * forceX[i];
            y[i] += scale * forceY[i];
        }

        double SquaredDistance(int a, int b) => ((x[a] - x[b]) * (x[a] - x[b])) + ((y[a] - y[b]) * (y[a] - y[b]));

        void Push(int a, int b, double perDistance)
        {
            forceX[a] += perDistance * (x[a] - x[b]);
            forceY[a] += perDistance * (y[a] - y[b]);
            forceX[b] -= perDistance * (x[a] - x[b]);
            forceY[b] -= perDistance * (y[a] - y[b]);
        }
    }

    /// <summary>A cell, and then ever wider rings around it.</summary>
    private static IEnumerable<(int X, int Y)> Around(int x, int y) =>
        from ring in Enumerable.Range(0, int.MaxValue)
        from dx in Enumerable.Range(-ring, (2 * ring) + 1)
        from dy in Math.Abs(dx) == ring ? Enumerable.Range(-ring, (2 * ring) + 1) : [-ring, ring]
        select (x + dx, y + dy);
}
