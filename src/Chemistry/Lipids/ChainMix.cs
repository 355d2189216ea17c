using System.Globalization;

namespace Ionweave.Chemistry.Lipids;

/// <summary>How often each length and number of double bonds occurs, in one chain of a lipid or in the sum of several.</summary>
/// <remarks>The percentages are model-labelled, as typical of mammals. Only their orders of magnitude matter.</remarks>
internal sealed class ChainMix
{
    // A composition is held as Stride × carbons + double bonds, so that adding two adds both.
    private const int Stride = 32;

    private readonly double[] shares;

    private ChainMix(double[] shares) => this.shares = shares;

    public static ChainMix Acyl { get; } =
        Parse(
            "8:0 0.03, 10:0 0.1, 12:0 0.4, 14:0 2, 14:1 0.2, 15:0 0.5, 16:0 25, 16:1 3, 16:2 0.1, 17:0 0.6, 17:1 0.3, 18:0 12, 18:1 22, "
                + "18:2 18, 18:3 1.2, 18:4 0.05, 19:0 0.1, 19:1 0.1, 20:0 0.2, 20:1 0.5, 20:2 0.5, 20:3 2, 20:4 8, 20:5 1, 22:0 0.1, "
                + "22:1 0.1, 22:2 0.03, 22:3 0.03, 22:4 0.6, 22:5 1, 22:6 3.5, 23:0 0.02, 24:0 0.1, 24:1 0.1, 24:2 0.01, 24:4 0.02, "
                + "24:5 0.02, 24:6 0.02, 26:0 0.02, 26:1 0.02"
        );

    /// <summary>A plasmalogen's vinyl ether counts as a double bond.</summary>
    public static ChainMix Alkyl { get; } =
        Parse(
            "14:0 0.3, 16:0 25, 16:1 25, 17:0 0.5, 17:1 1, 18:0 8, 18:1 25, 18:2 10, 20:0 1.5, 20:1 2, 20:2 0.5, 22:0 0.7, 22:1 1, "
                + "22:2 0.5, 24:0 0.4, 24:1 1.2, 24:2 1"
        );

    /// <summary>What β-oxidation leaves on carnitine.</summary>
    public static ChainMix Shortened { get; } =
        Parse(
            "2:0 30, 3:0 5, 3:1 0.2, 4:0 5, 4:1 0.2, 5:0 3, 5:1 1, 6:0 2, 6:1 0.3, 7:0 0.3, 8:0 4, 8:1 4, 9:0 1, 9:1 0.3, 10:0 5, 10:1 4, "
                + "10:2 1, 10:3 1, 11:0 0.4, 11:1 0.4, 12:0 3, 12:1 3, 12:2 0.5, 13:0 0.2, 13:1 0.3, 14:0 2, 14:1 3, 14:2 2, 14:3 0.2, "
                + "15:0 0.2, 16:0 6, 16:1 2, 16:2 0.6, 17:0 0.3, 18:0 3, 18:1 6, 18:2 4, 18:3 0.4, 20:0 0.2, 20:1 0.4, 20:2 0.3, "
                + "20:3 0.3, 20:4 0.6, 22:0 0.1, 22:4 0.1, 22:5 0.1, 22:6 0.1, 24:0 0.3, 24:1 0.2, 26:0 0.3, 26:1 0.2"
        );

    public static ChainMix Cardiolipin { get; } = Parse("16:0 3, 16:1 7, 18:1 22, 18:2 60, 20:2 2, 20:3 2, 20:4 2, 22:6 2");

    /// <summary>A sphingoid base, and the chain on its nitrogen.</summary>
    public static ChainMix Ceramide { get; } =
        Parse("16:1 7, 17:1 2, 18:0 5, 18:1 70, 18:2 12, 19:1 1, 20:1 1")
        + Parse(
            "12:0 0.2, 14:0 2, 15:0 0.7, 16:0 28, 16:1 0.5, 17:0 0.8, 18:0 8, 18:1 1, 19:0 0.4, 20:0 4, 20:1 0.3, 21:0 1, 22:0 12, "
                + "22:1 1.5, 23:0 6, 23:1 1, 24:0 15, 24:1 18, 24:2 1.5, 24:3 0.2, 25:0 0.8, 25:1 0.6, 26:0 0.4, 26:1 0.4"
        );

    /// <summary>The sum of two chains that are drawn independently.</summary>
    public static ChainMix operator +(ChainMix left, ChainMix right)
    {
        var sum = new double[left.shares.Length + right.shares.Length];
        for (var r = 0; r < right.shares.Length; r++)
        {
            for (var l = 0; right.shares[r] > 0 && l < left.shares.Length; l++)
                sum[l + r] += left.shares[l] * right.shares[r];
        }

        return new ChainMix(sum);
    }

    public IEnumerable<(int Carbons, int DoubleBonds, double Share)> AtLeast(double share)
    {
        for (var i = 0; i < shares.Length; i++)
        {
            if (shares[i] >= share)
                yield return (i / Stride, i % Stride, shares[i]);
        }
    }

    private static ChainMix Parse(string percentages)
    {
        var chains = Array.ConvertAll(percentages.Split(", "), chain =>
            Array.ConvertAll(chain.Split(':', ' '), number => double.Parse(number, CultureInfo.InvariantCulture))
        );
        var total = chains.Sum(chain => chain[2]);
        var shares = new double[Stride * ((int)chains[^1][0] + 1)];
        foreach (var chain in chains)
            shares[(int)((Stride * chain[0]) + chain[1])] = chain[2] / total;
        return new ChainMix(shares);
    }
}
