using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Ionweave.Inference.Numerics;
using static Ionweave.Inference.Mrm.Pooled.Perceptron;

namespace Ionweave.Inference.Mrm.Pooled;

/// <param name="MeasuredBands">A bit for each band that counts.</param>
/// <param name="Weight">How many fragments it stands for.</param>
internal readonly record struct Example(Input[] Inputs, int MeasuredBands, int PresentBands, float Weight);

/// <summary>Minimises the log loss by AdamW (Loshchilov and Hutter 2019), with a step size that falls to 0.</summary>
internal sealed class PerceptronFit
{
    private const int BatchSize = 256;
    private const int Epochs = 4;

    private const int MaxEpochs = 40;

    /// <summary>A small library needs more passes to get as far.</summary>
    private const int MinSteps = 800;

    private const float PeakRate = 0.012f;
    private const float WeightDecay = 0.2f;
    private const float MeanMemory = 0.9f;
    private const float SquareMemory = 0.99f;

    /// <summary>Large for Adam, so that an input that is seldom seen does not leap on a faint gradient.</summary>
    private const float Damping = 0.1f;

    private readonly Activations state = new();
    private readonly float[] means = new float[WeightCount];
    private readonly float[] squares = new float[WeightCount];
    private readonly float[] lastErrors = new float[Width];
    private readonly float[] unitErrors = new float[Width];

    public PerceptronFit(ref RandomStream random)
    {
        var weights = new float[WeightCount];
        for (var i = 0; i < BandBiasRow * Width; i++)
            weights[i] = (float)(random.NextDouble() - 0.5) * (i < FirstUnitRow * Width ? 0.1f : 0.4f);
        weights.AsSpan(BandBiasRow * Width, Protocol.Bands).Fill(-3);
        Perceptron = new Perceptron(weights);
    }

    public Perceptron Perceptron { get; }

    public float[] Gradient { get; } = new float[WeightCount];

    public static Perceptron Run(Example[] examples, RandomStream random, CancellationToken cancellation)
    {
        var fit = new PerceptronFit(ref random);
        var batches = (examples.Length + BatchSize - 1) / BatchSize;
        var steps = Math.Clamp(MinSteps, Epochs * batches, MaxEpochs * batches);
        for (var step = 0; step < steps; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            var start = step % batches * BatchSize;
            for (var i = start == 0 ? examples.Length - 1 : 0; i > 0; i--)
            {
                var other = random.Next(i + 1);
                (examples[i], examples[other]) = (examples[other], examples[i]);
            }

            foreach (var example in examples.AsSpan(start, Math.Min(BatchSize, examples.Length - start)))
                fit.AddGradient(example);
            var progress = (step + 0.5f) / steps;
            fit.Step(PeakRate * Math.Min(20 * progress, 1 - progress));
        }

        return fit.Perceptron;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddGradient(Example example)
    {
        Perceptron.Run(example.Inputs, state);
        Span<Vector256<float>> rows = Lanes.Of(Perceptron.Weights);
        Span<Vector256<float>> gradient = Lanes.Of(Gradient);
        Span<Vector256<float>> last = Lanes.Of(state.Last);
        Span<Vector256<float>> errors = Lanes.Of(lastErrors);
        errors.Clear();
        for (var band = 0; band < Protocol.Bands; band++)
        {
            if (((example.MeasuredBands >> band) & 1) == 0)
                continue;
            var error = example.Weight * (Lanes.Logistic(state.Logits[band]) - ((example.PresentBands >> band) & 1));
            Gradient[(BandBiasRow * Width) + band] += error;
            for (int v = 0, at = (FirstBandRow + band) * Vectors; v < Vectors; v++, at++)
            {
                gradient[at] += last[v] * error;
                errors[v] += (rows[at] * error) & Vector256.GreaterThan(last[v], Vector256<float>.Zero);
            }
        }

        Array.Clear(unitErrors);
        foreach (var unit in state.Units.AsSpan(0, state.ActiveUnits))
            unitErrors[unit.Index - FirstUnitRow] = Lanes.Dot(Row(rows, unit.Index), errors);
        Spread(gradient, state.Units.AsSpan(0, state.ActiveUnits), errors);
        Spread(gradient, [new Input(UnitBiasRow, 1)], errors);
        Spread(gradient, example.Inputs, Lanes.Of(unitErrors));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Spread(Span<Vector256<float>> gradient, ReadOnlySpan<Input> inputs, Span<Vector256<float>> errors)
    {
        var a = errors[0];
        var b = errors[1];
        var c = errors[2];
        var d = errors[3];
        var e = errors[4];
        var f = errors[5];
        var g = errors[6];
        var h = errors[7];
        foreach (var input in inputs)
        {
            var row = Row(gradient, input.Index);
            var value = Vector256.Create(input.Value);
            row[0] = Vector256.FusedMultiplyAdd(a, value, row[0]);
            row[1] = Vector256.FusedMultiplyAdd(b, value, row[1]);
            row[2] = Vector256.FusedMultiplyAdd(c, value, row[2]);
            row[3] = Vector256.FusedMultiplyAdd(d, value, row[3]);
            row[4] = Vector256.FusedMultiplyAdd(e, value, row[4]);
            row[5] = Vector256.FusedMultiplyAdd(f, value, row[5]);
            row[6] = Vector256.FusedMultiplyAdd(g, value, row[6]);
            row[7] = Vector256.FusedMultiplyAdd(h, value, row[7]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Step(float rate)
    {
        Span<Vector256<float>> weights = Lanes.Of(Perceptron.Weights);
        Span<Vector256<float>> gradient = Lanes.Of(Gradient);
        Span<Vector256<float>> mean = Lanes.Of(means);
        Span<Vector256<float>> square = Lanes.Of(squares);

        // Keeps the moments of unused inputs from decaying into subnormal numbers, which are slow.
        var floor = Vector256.Create(1e-12f);
        var damping = Vector256.Create(Damping);
        for (var i = 0; i < weights.Length; i++)
        {
            var slope = gradient[i] + floor;
            mean[i] = (mean[i] * MeanMemory) + (slope * (1 - MeanMemory));
            square[i] = (square[i] * SquareMemory) + (slope * slope * (1 - SquareMemory));
            weights[i] = (weights[i] * (1 - (rate * WeightDecay))) - (mean[i] * rate / (Vector256.Sqrt(square[i]) + damping));
        }

        gradient.Clear();
    }
}
