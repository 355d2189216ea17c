using System.Runtime.CompilerServices;

namespace Ionweave.Inference.Numerics;

/// <summary>Evenly spaced knots for curves that are linear between them and flat beyond.</summary>
internal readonly record struct Grid(double First, double Step, int Count)
{
    public double Knot(int index) => First + (index * Step);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public GridPoint Locate(double value)
    {
        var position = Math.Clamp((value - First) / Step, 0, Count - 1);
        var below = Math.Min((int)position, Count - 2);
        return new GridPoint(below, position - below);
    }

    public double[] Flat(double value) => Arrays.Filled(Count, value);

    public double[] Histogram(IEnumerable<double> values)
    {
        var counts = new double[Count];
        foreach (var value in values)
            Locate(value).Add(counts, 1);
        return counts;
    }

    public double[] Tabulate(Func<double, double> function)
    {
        var curve = new double[Count];
        for (var i = 0; i < Count; i++)
            curve[i] = function(Knot(i));
        return curve;
    }
}

/// <summary>A place between two knots of a <see cref="Grid"/>.</summary>
internal readonly record struct GridPoint(int Below, double Fraction)
{
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Read(double[] curve) => curve[Below] + (Fraction * (curve[Below + 1] - curve[Below]));

    /// <summary>Shares an amount between the two knots.</summary>
    public void Add(double[] totals, double amount)
    {
        totals[Below] += (1 - Fraction) * amount;
        totals[Below + 1] += Fraction * amount;
    }
}
