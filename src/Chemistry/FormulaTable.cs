using System.Buffers;
using System.Collections;

namespace Ionweave.Chemistry;

/// <summary>
/// Formulas as one block of bytes, each made into an object when it is asked for. A million objects would cost seconds to send, and
/// more in every garbage collection.
/// </summary>
/// <param name="Packed">One <see cref="PackedFormula"/> after another.</param>
internal sealed record FormulaTable(byte[] Packed) : IReadOnlyList<Formula>
{
    // A small table's formulas are asked for again and again.
    private const int MaxKeptBytes = 1 << 20;

    private readonly int[] starts = StartsOf(Packed);
    private Formula?[]? kept;

    public int Count => starts.Length - 1;

    /// <summary>Monoisotopic. Threads that race for them find the same.</summary>
    public double[] Masses
    {
        get => field ??= [.. this.Select(formula => formula.MonoisotopicMass)];
        init;
    }

    public Formula this[int index] =>
        Packed.Length > MaxKeptBytes ? Unpack(index) : (kept ??= new Formula?[Count])[index] ??= Unpack(index);

    public static FormulaTable Of(IEnumerable<Formula> formulas)
    {
        var packed = new ArrayBufferWriter<byte>();
        foreach (var formula in formulas)
            packed.Advance(PackedFormula.Write(formula, packed.GetSpan(PackedFormula.MaxBytes(formula))));
        return new FormulaTable(packed.WrittenSpan.ToArray());
    }

    public Formula[] At(ReadOnlySpan<int> indices) => Array.ConvertAll(indices.ToArray(), index => this[index]);

    /// <summary>As <see cref="Formula.Contains"/>, without unpacking the part.</summary>
    public bool IsPartOf(int index, Formula whole) => PackedFormula.IsPartOf(Packed.AsSpan(starts[index]), whole);

    public ReadOnlySpan<byte> BytesOf(int index) => Packed.AsSpan(starts[index]..starts[index + 1]);

    /// <inheritdoc cref="PackedFormula.SumOverAtoms"/>
    public ulong SumOverAtoms(int index, ulong[] weights) => PackedFormula.SumOverAtoms(Packed.AsSpan(starts[index]), weights);

    public bool Equals(FormulaTable? other) => other is not null && Packed.AsSpan().SequenceEqual(other.Packed);

    public override int GetHashCode() => Packed.Length;

    public IEnumerator<Formula> GetEnumerator()
    {
        for (var index = 0; index < Count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static int[] StartsOf(ReadOnlySpan<byte> packed)
    {
        List<int> starts = [0];
        while (starts[^1] < packed.Length)
            starts.Add(starts[^1] + PackedFormula.Length(packed[starts[^1]..]));
        return [.. starts];
    }

    private Formula Unpack(int index) => PackedFormula.Read(Packed.AsSpan(starts[index]));
}
