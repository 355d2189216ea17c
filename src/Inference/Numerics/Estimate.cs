namespace Ionweave.Inference.Numerics;

/// <summary>A figure with its 95% interval.</summary>
internal readonly record struct Estimate(double Value, double Low, double High)
{
    /// <summary>With Wilson's interval, which has a width at 0 and at 1 too. NaN without trials.</summary>
    public static Estimate OfShare(double hits, double trials)
    {
        const double Z = 1.959964;
        var share = hits / trials;
        var centre = (hits + (Z * Z / 2)) / (trials + (Z * Z));
        var reach = Z * Math.Sqrt((trials * share * (1 - share)) + (Z * Z / 4)) / (trials + (Z * Z));
        return new Estimate(share, Math.Max(0, centre - reach), Math.Min(1, centre + reach));
    }
}
