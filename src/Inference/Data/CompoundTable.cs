using System.Buffers.Binary;
using System.Collections;
using System.Text;
using Ionweave.Chemistry;

namespace Ionweave.Inference.Data;

/// <summary>
/// A database's compounds in pages of bytes, each made into an object when it is asked for. As objects, a million of them would cost
/// the garbage collector more time than it takes to read them.
/// </summary>
internal sealed class CompoundTable : IReadOnlyList<Compound>
{
    private const int PageBytes = 1 << 20;
    private const int Texts = 3;

    private readonly List<Row> rows = [];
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

    /// <summary>It shares the tables' pages, which nothing ever overwrites.</summary>
    public static CompoundTable Join(IEnumerable<CompoundTable> tables)
    {
        var joined = new CompoundTable();
        foreach (var table in tables)
        {
            foreach (var (index, compound) in table.detailed)
                joined.detailed[joined.Count + index] = compound;
            joined.rows.AddRange(table.rows.Select(row => row with { Page = joined.pages.Count + row.Page }));
            joined.pages.AddRange(table.pages);
        }

        return joined;
    }

    public void Add(Compound compound) => rows.Add(Store(Count, compound));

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

    private ReadOnlySpan<byte> Bytes(int index) => pages[rows[index].Page].AsSpan(rows[index].Offset);

    private Row Store(int index, Compound compound)
    {
        var (id, name, formula) = compound;
        var textBytes = Encoding.UTF8.GetMaxByteCount(id.Length + name.Length + compound.InchiKey.Length);
        var mostBytes = PackedFormula.MaxBytes(formula) + (Texts * sizeof(int)) + textBytes;
        if (mostBytes > freeBytes)
        {
            // Small tables are many, so pages grow with the table.
            freeBytes = Math.Max(mostBytes, Math.Min(PageBytes, 64 * Count));
            pages.Add(new byte[freeBytes]);
        }

        var row = new Row(formula.MonoisotopicMass, pages.Count - 1, pages[^1].Length - freeBytes);
        var bytes = pages[^1].AsSpan(row.Offset);
        var used = PackedFormula.Write(formula, bytes);
        foreach (var text in (ReadOnlySpan<string>)[id, name, compound.InchiKey])
            used += WriteText(text, bytes[used..]);
        freeBytes -= used;
        if (compound is { RtSeconds: double.NaN, Prior: 1, Descriptors: [], FineGrade: 0 } && compound.ListedName == name)
            detailed.Remove(index);
        else
            detailed[index] = compound;
        return row;
    }

    private readonly record struct Row(double Mass, int Page, int Offset);
}
