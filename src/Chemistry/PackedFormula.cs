using System.Runtime.CompilerServices;

namespace Ionweave.Chemistry;

/// <summary>
/// A formula in about 13 bytes: its number of elements, then each one's place in Hill order and its count, all in seven-bit groups.
/// Equal formulas have equal bytes.
/// </summary>
internal static class PackedFormula
{
    private const int MaxNumberBytes = 5;

    public static int MaxBytes(Formula formula) => MaxNumberBytes * (1 + (2 * formula.Atoms.Length));

    /// <summary>Returns the number of bytes.</summary>
    public static int Write(Formula formula, Span<byte> bytes)
    {
        var next = 0;
        WriteNumber(formula.Atoms.Length, bytes, ref next);
        foreach (var (element, count) in formula.Atoms)
        {
            WriteNumber(element.HillRank, bytes, ref next);
            WriteNumber(count, bytes, ref next);
        }

        return next;
    }

    /// <summary>Of the formula that the bytes begin with.</summary>
    public static int Length(ReadOnlySpan<byte> bytes)
    {
        var next = 0;
        for (var numbers = 2 * ReadNumber(bytes, ref next); numbers > 0; next++)
            numbers -= 1 - (bytes[next] >> 7);
        return next;
    }

    public static Formula Read(ReadOnlySpan<byte> bytes)
    {
        var next = 0;
        var atoms = new AtomCount[Math.Min(ReadNumber(bytes, ref next), bytes.Length)];
        for (var i = 0; i < atoms.Length; i++)
            atoms[i] = new AtomCount(PeriodicTable.OfHillRank(ReadNumber(bytes, ref next)), ReadNumber(bytes, ref next));
        return Formula.OfOrdered(atoms);
    }

    public static bool IsPartOf(ReadOnlySpan<byte> bytes, Formula whole)
    {
        var next = 0;
        for (var elements = ReadNumber(bytes, ref next); elements > 0; elements--)
        {
            if (whole.Count(PeriodicTable.OfHillRank(ReadNumber(bytes, ref next))) < ReadNumber(bytes, ref next))
                return false;
        }

        return true;
    }

    /// <summary>Adds up a weight for each atom, given by its element's place in Hill order. The sum wraps around.</summary>
    public static ulong SumOverAtoms(ReadOnlySpan<byte> bytes, ulong[] weights)
    {
        var next = 0;
        var total = 0UL;
        for (var elements = ReadNumber(bytes, ref next); elements > 0; elements--)
            total += weights[ReadNumber(bytes, ref next)] * (ulong)ReadNumber(bytes, ref next);
        return total;
    }

    private static void WriteNumber(int number, Span<byte> bytes, ref int next)
    {
        var rest = (uint)number;
        for (; rest >= 0x80; rest >>= 7)
            bytes[next++] = (byte)(rest | 0x80);
        bytes[next++] = (byte)rest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int ReadNumber(ReadOnlySpan<byte> bytes, ref int next)
    {
        var number = 0;
        for (var shift = 0; ; shift += 7)
        {
            var group = bytes[next++];
            number |= (group & 0x7F) << shift;
            if (group < 0x80)
                return number;
        }
    }
}
