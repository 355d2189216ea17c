using System.Numerics;

namespace Ionweave.Inference.Mrm.Pooled;

/// <summary>One input of a network. Inputs that are 0 are left out.</summary>
internal readonly record struct Input(int Index, float Value);

/// <summary>
/// The evidence for every nominal fragment of one ion. The numbering of the inputs is part of the model format: a stored
/// network has one row of weights for each.
/// </summary>
internal sealed class FeatureSheet
{
    public const int MaxInputsInRow = ColumnCount + FlagCount + 2;
    public const int InputCount = FirstLoss + NamedLosses + 1;
    public const int TraitCount = 32;
    public const int FlagCount = 256;

    /// <summary>Columns reach this far past the precursor, so that neighbouring masses can be read without a check.</summary>
    public const int Margin = 64;

    private const int ColumnCount = (Protocol.Bands * (ColumnsOfBothKinds + PieceKeys.Kinds)) + PieceKeys.Kinds + ContextCount;
    private const int ColumnsOfBothKinds = 5 * 2;
    private const int ContextCount = 12;
    private const int FlagWords = FlagCount / 64;
    private const int NamedFragments = 320;
    private const int NamedLosses = 240;
    private const int FirstColumn = 1;
    private const int FirstTrait = FirstColumn + ColumnCount;
    private const int FirstFlag = FirstTrait + TraitCount;
    private const int FirstFragment = FirstFlag + FlagCount;
    private const int FirstLoss = FirstFragment + NamedFragments + 1;

    private readonly float[][] columns;
    private readonly ulong[] flags;

    public FeatureSheet(int maxPrecursor)
    {
        Capacity = maxPrecursor;
        columns = [.. Enumerable.Range(0, ColumnCount).Select(_ => new float[maxPrecursor + Margin])];
        flags = new ulong[FlagWords * (maxPrecursor + Margin)];
        var next = 0;
        Votes = ByBand(2);
        SharpVotes = ByBand(2);
        Formulas = ByBand(2);
        BestEnvironment = ByBand(2);
        MeanEnvironment = ByBand(2);
        Pieces = ByBand(PieceKeys.Kinds);
        PieceSupport = Take(PieceKeys.Kinds);
        Context = Take(ContextCount);

        float[][] Take(int count) => columns[next..(next += count)];
        float[][][] ByBand(int count) => [.. Enumerable.Range(0, count).Select(_ => Take(Protocol.Bands))];
    }

    public int Capacity { get; }

    public int Precursor { get; private set; }

    /// <summary>By <see cref="ProductKind"/>, band and fragment mass, like the four that follow.</summary>
    public float[][][] Votes { get; }

    public float[][][] SharpVotes { get; }

    public float[][][] Formulas { get; }

    public float[][][] BestEnvironment { get; }

    public float[][][] MeanEnvironment { get; }

    /// <summary>By kind of key, band and fragment mass.</summary>
    public float[][][] Pieces { get; }

    /// <summary>By kind of key and fragment mass: near 1 where the library has tried the key often.</summary>
    public float[][] PieceSupport { get; }

    /// <summary>By fragment mass. The first is a rough sum of the other evidence.</summary>
    public float[][] Context { get; }

    /// <summary>What holds for the whole ion.</summary>
    public float[] Traits { get; } = new float[TraitCount];

    public void Reset(int precursor)
    {
        Precursor = precursor;
        foreach (var column in columns)
            Array.Clear(column, 0, precursor + Margin);
        Array.Clear(flags, 0, FlagWords * (precursor + Margin));
        Array.Clear(Traits);
    }

    public void Flag(int mass, int flag) => flags[(FlagWords * mass) + (flag / 64)] |= 1UL << flag;

    /// <summary>The inputs that all fragments of the ion have: a constant, and its traits.</summary>
    public Input[] SharedInputs() =>
        [new(0, 1), .. Traits.Select((value, t) => new Input(FirstTrait + t, value)).Where(input => input.Value > 0)];

    /// <summary>A fragment's own inputs. Values go in as square roots, which spreads out the many small rates.</summary>
    public ReadOnlySpan<Input> Row(int mass, Span<Input> buffer)
    {
        var count = 0;
        for (var c = 0; c < columns.Length; c++)
        {
            var value = columns[c][mass];
            buffer[count] = new Input(FirstColumn + c, value);
            count += Lanes.CountIfPositive(value);
        }

        foreach (ref var input in buffer[..count])
            input = input with { Value = MathF.Sqrt(input.Value) };
        for (var word = 0; word < FlagWords; word++)
        {
            for (var rest = flags[(FlagWords * mass) + word]; rest != 0; rest &= rest - 1)
                buffer[count++] = new Input(FirstFlag + (64 * word) + BitOperations.TrailingZeroCount(rest), 1);
        }

        buffer[count++] = new Input(FirstFragment + Math.Min(mass, NamedFragments), 1);
        buffer[count++] = new Input(FirstLoss + Math.Min(Precursor - mass, NamedLosses), 1);
        return buffer[..count];
    }
}
