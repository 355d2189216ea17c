using System.Runtime.InteropServices;

namespace Ionweave.Formats.Features;

/// <summary>
/// Rows of floats whose number is not known beforehand. They are kept outside the managed heap, and each block is given back
/// as soon as it is copied out, so a cohort's table is never in memory twice.
/// </summary>
internal sealed class IntensityStore(string path, int width) : IDisposable
{
    public const int MaxValues = 1_000_000_000;

    private readonly List<nint> blocks = [];
    private readonly int rowsPerBlock = Math.Max(1, (1 << 20) / Math.Max(1, width));
    private int rows;

    public static void RequireWithinLimit(string path, int features, int samples)
    {
        if ((long)features * samples > MaxValues)
        {
            throw new InputException(
                $"{path} holds more than the limit of {MaxValues:N0} intensities. Choose fewer samples with --sample-columns."
            );
        }
    }

    public static float[] Allocate(string path, int features, int samples)
    {
        RequireWithinLimit(path, features, samples);
        return new float[features * samples];
    }

    public void Add(float[] row)
    {
        RequireWithinLimit(path, rows + 1, width);
        if (rows % rowsPerBlock == 0)
            blocks.Add(Marshal.AllocHGlobal(rowsPerBlock * width * sizeof(float)));
        if (width > 0)
            Marshal.Copy(row, 0, Address(rows), width);
        rows++;
    }

    /// <summary>Empties the store into one array that has only these columns.</summary>
    /// <param name="places">Where each row goes, if not in the order that they were added.</param>
    public float[] Drain(int[] columns, List<int>? places = null)
    {
        var all = Allocate(path, rows, columns.Length);
        var row = new float[width];
        for (var r = 0; r < rows && columns.Length > 0; r++)
        {
            Marshal.Copy(Address(r), row, 0, width);
            var target = all.AsSpan((places?[r] ?? r) * columns.Length, columns.Length);
            for (var c = 0; c < columns.Length; c++)
                target[c] = row[columns[c]];
            if ((r + 1) % rowsPerBlock == 0)
                Free(r / rowsPerBlock);
        }

        return all;
    }

    public void Dispose()
    {
        for (var block = 0; block < blocks.Count; block++)
            Free(block);
    }

    private nint Address(int row) => blocks[row / rowsPerBlock] + (row % rowsPerBlock * width * sizeof(float));

    private void Free(int block)
    {
        Marshal.FreeHGlobal(blocks[block]);
        blocks[block] = 0;
    }
}
