using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Profiles;

/// <summary>
/// Profiles at one byte to a scan, so that those of hundreds of runs can be sent and held. A byte is the square root of the share of
/// the height, which changes a cosine by about 0.00001. A profile of too few scans to have a shape is left empty.
/// </summary>
/// <param name="Starts">Where each profile's levels begin, and lastly where they all end.</param>
internal sealed record PackedProfiles(int[] FirstScans, float[] Heights, int[] Starts, byte[] Levels)
{
    private const double TopLevel = byte.MaxValue;

    // The square root of a half, in levels.
    private const byte HalfHeight = 180;

    public int Count => Heights.Length;

    public static PackedProfiles Of(ElutionProfile[] profiles)
    {
        var kept = Array.ConvertAll(profiles, profile => profile.ScansSeen >= ShapeAverager.MinScans ? profile : ElutionProfile.Empty);
        int[] starts = [0, .. kept.Select(profile => profile.Intensities.Length)];
        Arrays.Accumulate(starts);
        var levels = new byte[starts[^1]];
        var next = 0;
        foreach (var profile in kept)
        {
            foreach (var intensity in profile.Intensities)
                levels[next++] = intensity > 0 ? (byte)Math.Max(1, Math.Round(TopLevel * Math.Sqrt(intensity / profile.Height))) : (byte)0;
        }

        var heights = Array.ConvertAll(kept, profile => profile.ScansSeen > 0 ? Math.Max(float.Epsilon, (float)profile.Height) : 0);
        return new PackedProfiles(Array.ConvertAll(kept, profile => profile.FirstScan), heights, starts, levels);
    }

    /// <summary>Collects profiles from any runs. A negative row gives an empty one.</summary>
    public static PackedProfiles Gather(int count, Func<int, (PackedProfiles Run, int Row)> source)
    {
        var firstScans = new int[count];
        var heights = new float[count];
        var starts = new int[count + 1];
        for (var i = 0; i < count; i++)
            starts[i + 1] = starts[i] + (source(i) is (var run, >= 0 and var row) ? run.LevelsOf(row).Length : 0);
        var levels = new byte[starts[^1]];
        for (var i = 0; i < count; i++)
        {
            if (source(i) is not (var run, >= 0 and var row))
                continue;
            firstScans[i] = run.FirstScans[row];
            heights[i] = run.Heights[row];
            run.LevelsOf(row).CopyTo(levels.AsSpan(starts[i]));
        }

        return new PackedProfiles(firstScans, heights, starts, levels);
    }

    public bool Shows(int row) => Heights[row] > 0;

    public PackedProfiles Select(int[] rows) => Gather(rows.Length, i => (this, rows[i]));

    public ElutionProfile[] Unpack() => [.. Enumerable.Range(0, Count).Select(Unpack)];

    public ElutionProfile Unpack(int row)
    {
        var levels = LevelsOf(row);
        var intensities = new double[levels.Length];
        var unit = Heights[row] / (TopLevel * TopLevel);
        for (var i = 0; i < levels.Length; i++)
            intensities[i] = unit * levels[i] * levels[i];
        return levels.IsEmpty ? ElutionProfile.Empty : new ElutionProfile(FirstScans[row], intensities);
    }

    /// <summary>For a row that is shown: when it is highest, and when it first and last reaches half of that.</summary>
    public Elution ElutionOf(int row, double[] scanSeconds)
    {
        var levels = LevelsOf(row);
        var seconds = scanSeconds.AsSpan(FirstScans[row]);
        return new Elution(
            seconds[levels.IndexOf(byte.MaxValue)],
            seconds[levels.IndexOfAnyInRange(HalfHeight, byte.MaxValue)],
            seconds[levels.LastIndexOfAnyInRange(HalfHeight, byte.MaxValue)]
        );
    }

    private ReadOnlySpan<byte> LevelsOf(int row) => Levels.AsSpan(Starts[row]..Starts[row + 1]);
}

/// <summary>A peak's time, and the stretch around it in which its clique may have its own.</summary>
internal readonly record struct Elution(double ApexSeconds, double FromSeconds, double ToSeconds);
