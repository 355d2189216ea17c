using Ionweave.Inference.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Ionweave.Inference.Cohorts;

/// <summary>A penalised linear spline (Eilers and Marx 1996), which bridges stretches without points and levels off beyond them.</summary>
internal sealed class Smoother
{
    private readonly Grid knots;
    private readonly DenseMatrix precision;
    private readonly double[] pull;

    /// <param name="step">The usual change from one knot to the next.</param>
    /// <param name="bend">The usual change in that change.</param>
    public Smoother(Grid knots, double step, double bend)
    {
        this.knots = knots;
        precision = new DenseMatrix(knots.Count, knots.Count);
        pull = new double[knots.Count];
        for (var i = 0; i + 1 < knots.Count; i++)
        {
            AddSquare(i, [-1, 1], 1 / (step * step));
            if (i + 2 < knots.Count)
                AddSquare(i, [1, -2, 1], 1 / (bend * bend));
        }
    }

    public void Add(double x, double y, double weight) => Add(knots.Locate(x), y, weight);

    public void Add(GridPoint at, double y, double weight)
    {
        AddSquare(at.Below, [1 - at.Fraction, at.Fraction], weight);
        at.Add(pull, weight * y);
    }

    /// <summary>Needs at least one point.</summary>
    public Curve Fit() => new(knots, precision.LU().Solve(new DenseVector(pull)).ToArray());

    private void AddSquare(int first, ReadOnlySpan<double> coefficients, double weight)
    {
        for (var a = 0; a < coefficients.Length; a++)
        {
            for (var b = 0; b < coefficients.Length; b++)
                precision.Values[((first + a) * knots.Count) + first + b] += weight * coefficients[a] * coefficients[b];
        }
    }
}
