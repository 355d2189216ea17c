namespace Ionweave.Inference.Numerics;

/// <summary>The error law of every measurement: Student's t with 3 degrees of freedom, whose density needs no power or logarithm.</summary>
internal static class StudentT
{
    private const double Peak = 0.36755259694786135; // 2 / (pi sqrt 3)

    public static double Density(double residual, double scale)
    {
        var z = residual / scale;
        var kernel = 1 + (z * z / 3);
        return Peak / (scale * kernel * kernel);
    }

    /// <summary>The weight that a residual gets when the law is fitted by reweighted least squares.</summary>
    public static double FitWeight(double residual, double scale) => 4 / (3 + (residual * residual / (scale * scale)));
}
