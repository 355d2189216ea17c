namespace Ionweave.Inference.Data;

/// <summary>How far a probability can be trusted. R-hat and ESS are NaN when it was exact, or no draw differed.</summary>
internal readonly record struct Precision(double RHat, double Ess, double Mcse, bool IsConverged)
{
    public const double MaxRHat = 1.05;

    // At a probability of one half, these ask for about 280 and 100 effective draws.
    public const double MaxCompoundMcse = 0.03;
    public const double MaxPeakMcse = 0.05;

    public static Precision Exact { get; } = new(double.NaN, double.NaN, 0, IsConverged: true);
}
