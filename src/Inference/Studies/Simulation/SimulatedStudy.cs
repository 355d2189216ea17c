using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>Where a simulated feature came from.</summary>
/// <param name="Formula">Of the whole compound; null for a cluster or a side peak.</param>
internal sealed record Origin(Formula? Formula, string Adduct, IsotopeLabel Isotopologue, bool IsInDatabase, FeatureRole Role);

/// <summary>What eluted to make a feature: one isomer of a compound, a salt, a dimer of two compounds, or a background ion.</summary>
internal readonly record struct Source(int Group, double ApexSeconds);

/// <param name="Origins">For each feature; null for background.</param>
/// <param name="Parents">For each feature, the row that it derives from; -1 if there is none, or that was not detected.</param>
internal sealed record SimulatedStudy(FeatureTable Table, Origin?[] Origins, int[] Parents, Compound[] Database, Source[] Sources)
{
    /// <summary>To cut runs from, whose ids are the truth about an alignment, and nothing tells two picks of a peak apart.</summary>
    public FeatureTable WithoutDuplicates()
    {
        int[] rows = [.. Enumerable.Range(0, Table.Count).Where(row => Origins[row]?.Role != FeatureRole.Duplicate)];
        float[] intensities = [.. rows.SelectMany(row => Table.IntensitiesOf(row).ToArray())];
        return new FeatureTable(Table.Ids.At(rows), Table.Mz.At(rows), Table.RtSeconds.At(rows), Table.Samples, intensities);
    }
}
