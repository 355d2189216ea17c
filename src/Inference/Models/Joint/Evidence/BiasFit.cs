using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>An anchor's raw mass error, with the precision that it has as a measurement of the bias.</summary>
internal readonly record struct CalibrationPoint(GridPoint LogMz, double ErrorPpm, double Precision);

/// <summary>
/// Fits the mass bias over m/z as a penalised linear spline, and says how well each part of it is known, so that
/// a range without calibrants is judged more loosely.
/// </summary>
internal static class BiasFit
{
    public static (double[] BiasPpm, double[] Variance) Fit(Grid logMz, IEnumerable<CalibrationPoint> points, double windowPpm)
    {
        var tuning = Tuning.Learning;
        var knots = logMz.Count;
        var precision = new DenseMatrix(knots, knots);
        var pull = new double[knots];
        foreach (var (at, errorPpm, weight) in points)
        {
            AddSquare(at.Below, [1 - at.Fraction, at.Fraction], weight);
            at.Add(pull, weight * errorPpm);
        }

        for (var i = 0; i < knots; i++)
        {
            // Calibration is steady across the middle of the range, and can bend by several ppm below m/z 100.
            var bendPpm = Math.Clamp(tuning.BendPpm * Math.Pow(100 / Math.Exp(logMz.Knot(i)), 2), tuning.MinBendPpm, tuning.MaxBendPpm);
            AddSquare(i, [1], 1 / (knots * Math.Pow(windowPpm / Tuning.Start.WindowInBiasSpreads, 2)));
            if (i + 1 < knots)
                AddSquare(i, [-1, 1], 1 / Math.Pow(tuning.SlopePerBend * bendPpm, 2));
            if (i + 2 < knots)
                AddSquare(i, [1, -2, 1], 1 / (bendPpm * bendPpm));
        }

        var covariance = precision.Inverse();
        return (covariance.Multiply(new DenseVector(pull)).ToArray(), covariance.Diagonal().ToArray());

        void AddSquare(int first, ReadOnlySpan<double> coefficients, double weight)
        {
            for (var a = 0; a < coefficients.Length; a++)
            {
                for (var b = 0; b < coefficients.Length; b++)
                    precision.Values[((first + a) * knots) + first + b] += weight * coefficients[a] * coefficients[b];
            }
        }
    }
}
