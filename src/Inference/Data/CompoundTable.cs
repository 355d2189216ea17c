using System.Buffers.Binary;
using System.Collections;
using System.Runtime.InteropServices;
using System.Text;
using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>Where a compound's bytes lie.</summary>
internal readonly record struct CompoundRow(double Mass, int Page, int Offset);

/// <summary>What a database may say of a compound beyond its formula, id, name and InChIKey.</summary>
internal sealed record CompoundDetails(int Row, double RtSeconds, double Prior, double[] Descriptors);

/// <summary>A <see cref="CompoundTable"/> as it travels from the task that read it.</summary>
internal sealed record PackedCompounds(CompoundRow[] Rows, byte[][] Pages, CompoundDetails[] Details);

/// <summary>
/// A database's compounds in pages of bytes, each made into an object when it is asked for. As objects, a million of them would cost
/// the garbage collector more time than it takes to read them.
/// </summary>
internal sealed class CompoundTable : IReadOnlyList<Compound>
{
    private const int PageBytes = 1 << 20;
    private const int Texts = 3;

    private readonly List<CompoundRow> rows = [];
    private readonly List<byte[]> pages = [];
    private int freeBytes;

    // The few that have more than a formula, an id, a name and an InChIKey.
    private readonly Dictionary<int, Compound> detailed = [];

    public int Count => rows.Count;

    public IEnumerable<int> DetailedRows => detailed.Keys;

    public IEnumerable<double> Masses => rows.Select(row => row.Mass);

    public Compound this[int index]
    {
        get => detailed.TryGetValue(index, out var compound) ? compound : Unpack(Bytes(index));
        set => rows[index] = Store(index, value);
    }

    public static CompoundTable Of(IEnumerable<Compound> compounds)
    {
        var table = new CompoundTable();
        foreach (var compound in compounds)
            table.Add(compound);
        return table;
    }

    /// <summary>The first formulas of a table, as compounds without ids or names.</summary>
    public static CompoundTable Unnamed(FormulaTable formulas, int count)
    {
        var table = new CompoundTable();
        table.rows.Capacity = count;
        var masses = Arrays.InParallel(count, index => formulas[index].MonoisotopicMass);
        for (var index = 0; index < count; index++)
        {
            // Pages begin as zeros, which are the lengths of the texts.
            var packed = formulas.BytesOf(index);
            packed.CopyTo(table.Room(packed.Length + (Texts * sizeof(int))));
            table.rows.Add(table.Use(masses[index], packed.Length + (Texts * sizeof(int))));
        }

        return table;
    }

    /// <summary>It shares the tables' pages, which nothing ever overwrites.</summary>
    public static CompoundTable Join(CompoundTable[] tables)
    {
        var joined = new CompoundTable();
        joined.rows.Capacity = tables.Sum(table => table.Count);
        foreach (var table in tables)
        {
            foreach (var (index, compound) in table.detailed)
                joined.detailed[joined.Count + index] = compound;
            joined.Append(CollectionsMarshal.AsSpan(table.rows), table.pages);
        }

        return joined;
    }

    public void Add(Compound compound) => rows.Add(Store(Count, compound));

    public PackedCompounds Pack() =>
        new(
            [.. rows],
            [.. pages.Select((page, p) => p == pages.Count - 1 ? page[..^freeBytes] : page)],
            [.. detailed.Select(row => new CompoundDetails(row.Key, row.Value.RtSeconds, row.Value.Prior, row.Value.Descriptors))]
        );

    public void Append(PackedCompounds later)
    {
        var first = Count;
        Append(later.Rows, later.Pages);
        foreach (var (row, seconds, prior, descriptors) in later.Details)
            detailed[first + row] = this[first + row] with { RtSeconds = seconds, Prior = prior, Descriptors = descriptors };
    }

    public ReadOnlySpan<byte> PackedFormulaOf(int index) => Bytes(index)[..PackedFormula.Length(Bytes(index))];

    public IEnumerator<Compound> GetEnumerator()
    {
        for (var index = 0; index < Count; index++)
            yield return this[index];
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    private static Compound Unpack(ReadOnlySpan<byte> bytes)
    {
        var rest = bytes[PackedFormula.Length(bytes)..];
        return new Compound(ReadText(ref rest), ReadText(ref rest), PackedFormula.Read(bytes)) { InchiKey = ReadText(ref rest) };
    }

    private static string ReadText(ref ReadOnlySpan<byte> bytes)
    {
        var text = bytes.Slice(sizeof(int), BinaryPrimitives.ReadInt32LittleEndian(bytes));
        bytes = bytes[(sizeof(int) + text.Length)..];
        return Encoding.UTF8.GetString(text);
    }

    private static int WriteText(string text, Span<byte> bytes)
    {
        var length = Encoding.UTF8.GetBytes(text, bytes[sizeof(int)..]);
        BinaryPrimitives.WriteInt32LittleEndian(bytes, length);
        return sizeof(int) + length;
    }

    private void Append(ReadOnlySpan<CompoundRow> later, IEnumerable<byte[]> laterPages)
    {
        rows.EnsureCapacity(Count + later.Length);
        foreach (var row in later)
            rows.Add(row with { Page = pages.Count + row.Page });
        pages.AddRange(laterPages);
        freeBytes = 0;
    }

    private ReadOnlySpan<byte> Bytes(int index) => pages[rows[index].Page].AsSpan(rows[index].Offset);

    private CompoundRow Store(int index, Compound compound)
    {
        var (id, name, formula) = compound;
        var textBytes = Encoding.UTF8.GetMaxByteCount(id.Length + name.Length + compound.InchiKey.Length);
        var bytes = Room(PackedFormula.MaxBytes(formula) + (Texts * sizeof(int)) + textBytes);
        var used = PackedFormula.Write(formula, bytes);
        foreach (var text in (ReadOnlySpan<string>)[id, name, compound.InchiKey])
            used += WriteText(text, bytes[used..]);

        if (compound is { RtSeconds: double.NaN, Prior: 1, Descriptors: [], FineGrade: 0 } && compound.ListedName == name)
            detailed.Remove(index);
        else
            detailed[index] = compound;
        return Use(formula.MonoisotopicMass, used);
    }

    /// <summary>The free end of the last page, which is a new one if need be.</summary>
    private Span<byte> Room(int bytes)
    {
        if (bytes > freeBytes)
        {
            // Small tables are many, so pages grow with the table.
            freeBytes = Math.Max(bytes, Math.Min(PageBytes, 64 * Count));
            pages.Add(new byte[freeBytes]);
        }

        return pages[^1].AsSpan(^freeBytes);
    }

    private CompoundRow Use(double mass, int bytes)
    {
        freeBytes -= bytes;
        return new CompoundRow(mass, pages.Count - 1, pages[^1].Length - freeBytes - bytes);
    }
}
