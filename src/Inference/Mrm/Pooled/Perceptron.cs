using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Ionweave.Inference.Mrm.Pooled;

/// <summary>A network with two hidden layers of rectified units, from one fragment's evidence to its log odds in each band.</summary>
/// <param name="Weights">
/// Rows of <see cref="Width"/>: one for each input and each first-layer unit, the second layer's biases, one for each band, and
/// the bands' biases.
/// </param>
internal sealed record Perceptron(float[] Weights)
{
    public const int Width = 64;
    public const int Vectors = Width / Lanes.Count;
    public const int FirstUnitRow = FeatureSheet.InputCount;
    public const int UnitBiasRow = FirstUnitRow + Width;
    public const int FirstBandRow = UnitBiasRow + 1;
    public const int BandBiasRow = FirstBandRow + Protocol.Bands;
    public const int WeightCount = (BandBiasRow + 1) * Width;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector256<float>> Row(Span<Vector256<float>> rows, int row) => rows.Slice(row * Vectors, Vectors);

    /// <summary>Takes in once the inputs that every later run on this state has too.</summary>
    public void Share(ReadOnlySpan<Input> inputs, Activations state)
    {
        Array.Clear(state.Shared);
        Sum(Lanes.Of(Weights), inputs, Lanes.Of(state.Shared), Lanes.Of(state.Shared));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Run(ReadOnlySpan<Input> inputs, Activations state)
    {
        var rows = Lanes.Of(Weights);
        var layer = Lanes.Of(state.Last);
        Sum(rows, inputs, Lanes.Of(state.Shared), layer);
        var units = state.Units;
        var count = 0;
        var active = 0UL;
        for (var v = 0; v < Vectors; v++)
            active |= (ulong)Vector256.GreaterThan(layer[v], Vector256<float>.Zero).ExtractMostSignificantBits() << (v * Lanes.Count);
        for (; active != 0; active &= active - 1)
        {
            var unit = BitOperations.TrailingZeroCount(active);
            units[count++] = new Input(FirstUnitRow + unit, state.Last[unit]);
        }

        state.ActiveUnits = count;
        Sum(rows, units.AsSpan(0, count), Row(rows, UnitBiasRow), layer);
        for (var v = 0; v < Vectors; v++)
            layer[v] = Vector256.MaxNative(layer[v], Vector256<float>.Zero);
        for (var band = 0; band < Protocol.Bands; band++)
            state.Logits[band] = Lanes.Dot(Row(rows, FirstBandRow + band), layer) + Weights[(BandBiasRow * Width) + band];
    }

    /// <summary>Unrolled, so that the sums stay in registers: no other code of the method takes as much time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Sum(
        Span<Vector256<float>> rows,
        ReadOnlySpan<Input> inputs,
        Span<Vector256<float>> start,
        Span<Vector256<float>> sums
    )
    {
        var a = start[0];
        var b = start[1];
        var c = start[2];
        var d = start[3];
        var e = start[4];
        var f = start[5];
        var g = start[6];
        var h = start[7];
        foreach (var input in inputs)
        {
            var row = Row(rows, input.Index);
            var value = Vector256.Create(input.Value);
            a = Vector256.FusedMultiplyAdd(row[0], value, a);
            b = Vector256.FusedMultiplyAdd(row[1], value, b);
            c = Vector256.FusedMultiplyAdd(row[2], value, c);
            d = Vector256.FusedMultiplyAdd(row[3], value, d);
            e = Vector256.FusedMultiplyAdd(row[4], value, e);
            f = Vector256.FusedMultiplyAdd(row[5], value, f);
            g = Vector256.FusedMultiplyAdd(row[6], value, g);
            h = Vector256.FusedMultiplyAdd(row[7], value, h);
        }

        sums[0] = a;
        sums[1] = b;
        sums[2] = c;
        sums[3] = d;
        sums[4] = e;
        sums[5] = f;
        sums[6] = g;
        sums[7] = h;
    }
}

/// <summary>What a pass through a network leaves behind.</summary>
internal sealed class Activations
{
    /// <summary>The first layer's sums over the shared inputs.</summary>
    public float[] Shared { get; } = new float[Perceptron.Width];

    /// <summary>The first layer's active units.</summary>
    public Input[] Units { get; } = new Input[Perceptron.Width];

    public int ActiveUnits { get; set; }

    public float[] Last { get; } = new float[Perceptron.Width];

    public float[] Logits { get; } = new float[Protocol.Bands];
}
