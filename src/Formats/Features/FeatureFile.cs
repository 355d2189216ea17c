using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Spectra;

namespace Ionweave.Formats.Features;

internal enum GivenTimes
{
    None,

    /// <summary>As for direct infusion.</summary>
    AllZero,
    Real,
}

/// <summary>What a number that places a feature on the mass axis is. Where the file does not say, one reading is likelier.</summary>
internal enum MassKind : byte
{
    Mz,
    Neutral,
    LikelyMz,
    LikelyNeutral,
}

/// <summary>
/// A feature table, with what was understood of its file. It may hold both polarities, whose ids may then coincide, and neutral masses:
/// <see cref="OneMode"/> makes it ready for a model.
/// </summary>
internal sealed record FeatureFile(FeatureTable Table, string Layout, TimeUnit Unit, string UnitBasis)
{
    public GivenTimes Times { get; init; } = GivenTimes.Real;

    public FeatureBounds? Bounds { get; init; }

    /// <summary>The table's spelling of each of the user's ids that the results cannot hold as it is.</summary>
    public Dictionary<string, string> RespeltIds { get; init; } = [];

    /// <summary>The other file of a table that comes in two.</summary>
    public InputSource? Companion { get; init; }

    /// <summary>The names of the columns that were read as <c>id</c>, <c>mz</c>, <c>rt</c>, <c>polarity</c> and so on.</summary>
    public (string Role, string Name)[] Columns { get; init; } = [];

    public UnusedColumn[] UnusedColumns { get; init; } = [];

    /// <summary>The rows that lack an m/z or a time.</summary>
    public SkippedRow[] Skipped { get; init; } = [];

    /// <summary>By feature, with null where the file does not say.</summary>
    public Polarity?[] Polarities { get; init; } = new Polarity?[Table.Count];

    /// <summary>By feature, what the table's <see cref="FeatureTable.Mz"/> holds.</summary>
    public MassKind[] Masses { get; init; } = new MassKind[Table.Count];

    /// <summary>By feature, the MS/MS spectra that the table itself gives; empty if it gives none at all.</summary>
    public PeakList[][] Spectra { get; init; } = [];

    /// <summary>A copy with these features, in this order.</summary>
    public FeatureFile Select(int[] rows)
    {
        var width = Table.Samples.Length;
        var intensities = IntensityStore.Allocate("The table", rows.Length, width);
        for (var i = 0; i < rows.Length; i++)
            Table.IntensitiesOf(rows[i]).CopyTo(intensities.AsSpan(i * width));
        return this with
        {
            Table = new FeatureTable(Table.Ids.At(rows), Table.Mz.At(rows), Table.RtSeconds.At(rows), Table.Samples, intensities),
            Bounds = Bounds is var (mzMin, mzMax, rtMin, rtMax)
                ? new(mzMin.At(rows), mzMax.At(rows), rtMin.At(rows), rtMax.At(rows))
                : null,
            Polarities = Polarities.At(rows),
            Masses = Masses.At(rows),
            Spectra = Spectra.Length > 0 ? Spectra.At(rows) : [],
        };
    }

    /// <summary>Turns each neutral mass whose polarity is known into the m/z of its [M+H]+ or [M-H]-.</summary>
    public FeatureFile WithIons()
    {
        if (!Masses.Contains(MassKind.Neutral))
            return this;
        double[] mz = [.. Table.Mz];
        MassKind[] masses = [.. Masses];
        for (var row = 0; row < mz.Length; row++)
        {
            if (masses[row] == MassKind.Neutral && Polarities[row] is { } polarity)
            {
                mz[row] = Math.Max(FeatureReader.MinMz, mz[row] + ((int)polarity * Adduct.ProtonMass));
                masses[row] = MassKind.Mz;
            }
        }

        return this with
        {
            Table = Table with { Mz = mz },
            Masses = masses,
            Bounds = null,
        };
    }
}

/// <summary>Where each feature starts and ends, by row of the table, with NaN for what the file does not say.</summary>
internal sealed record FeatureBounds(double[] MzMin, double[] MzMax, double[] RtMinSeconds, double[] RtMaxSeconds);
