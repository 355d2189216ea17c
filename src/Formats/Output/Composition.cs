using Ionweave.Inference.Data;

namespace Ionweave.Formats.Output;

/// <summary>The features of one role.</summary>
/// <param name="Name">In the singular.</param>
/// <param name="IntensityShare">NaN in a table without intensities.</param>
internal sealed record TablePart(string Name, int Features, double IntensityShare);

/// <summary>What a feature table is made of.</summary>
internal sealed class Composition
{
    private static readonly (FeatureRole Role, string Name)[] Names =
    [
        (FeatureRole.Ion, "ion"),
        (FeatureRole.Isotopologue, "isotopologue"),
        (FeatureRole.Fragment, "fragment"),
        (FeatureRole.Duplicate, "duplicate"),
        (FeatureRole.Cluster, "cluster"),
        (FeatureRole.SidePeak, "side peak"),
        (FeatureRole.None, "unexplained feature"),
    ];

    public Composition(AnnotationOutput result)
    {
        var peaks = result.Study.Peaks;
        var hasIntensities = result.Features.Table.HasIntensities;
        var counts = new int[Names.Length];
        var intensities = new double[Names.Length];
        for (var peak = 0; peak < peaks.Count; peak++)
        {
            var role = (int)result.Tables.Lineage.Of(peak).Role;
            counts[role]++;
            intensities[role] += Math.Exp(peaks.LogIntensity[peak]);
        }

        var total = hasIntensities ? intensities.Sum() : double.NaN;
        Parts =
        [
            .. Names
                .Select(part => new TablePart(part.Name, counts[(int)part.Role], intensities[(int)part.Role] / total))
                .Where(part => part.Features > 0),
        ];
    }

    /// <summary>Those that the table has.</summary>
    public TablePart[] Parts { get; }

    /// <summary>Such as "3 ions (90% of the intensity), 2 fragments (10%)".</summary>
    public override string ToString() =>
        string.Join(", ", Parts.Select((part, place) => Words.Count(part.Features, part.Name) + Share(part.IntensityShare, place == 0)));

    private static string Share(double share, bool isFirst) =>
        double.IsNaN(share) ? "" : $" ({(share < 0.01 ? "<1" : $"{100 * share:0}")}%{(isFirst ? " of the intensity" : "")})";
}
