using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ionweave.Inference.Mrm.FragPred;

/// <summary>
/// Predictors by column: binary ones as the rows that hold a 1, then dense ones. Vectors over rows are padded with zeros.
/// </summary>
internal sealed class DesignMatrix(int rows, int[][] binary, float[][] dense)
{
    public int Rows => rows;

    public int Columns => binary.Length + dense.Length;

    public float[] NewVector() => new float[Lanes.Padded(rows)];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public float Dot(int column, float[] vector)
    {
        if (column >= binary.Length)
            return Lanes.Dot(Lanes.Of(dense[column - binary.Length]), Lanes.Of(vector));
        var a = 0f;
        var b = 0f;
        var ones = binary[column].AsSpan();
        for (; ones.Length >= 4; ones = ones[4..])
        {
            a += vector[ones[0]] + vector[ones[1]];
            b += vector[ones[2]] + vector[ones[3]];
        }

        foreach (var row in ones)
            a += vector[row];
        return a + b;
    }

    /// <summary>The sums of the column's values and of their squares, each times its row's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public (float Sum, float Squares) Moments(int column, float[] weights)
    {
        var sum = Dot(column, weights);
        if (column < binary.Length)
            return (sum, sum);
        var values = Lanes.Of(dense[column - binary.Length]);
        var scales = Lanes.Of(weights);
        var squares = Vector256<float>.Zero;
        for (var i = 0; i < values.Length; i++)
            squares += values[i] * values[i] * scales[i];
        return (sum, Lanes.Sum(squares));
    }

    /// <summary>Adds the column, times the factor and each row's weight.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(float[] vector, int column, float factor, float[] weights)
    {
        if (column < binary.Length)
        {
            foreach (var row in binary[column])
                vector[row] += factor * weights[row];
            return;
        }

        var values = Lanes.Of(dense[column - binary.Length]);
        var sums = Lanes.Of(vector);
        var scales = Lanes.Of(weights);
        for (var i = 0; i < values.Length; i++)
            sums[i] += values[i] * scales[i] * factor;
    }
}
