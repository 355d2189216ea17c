using Ionweave.Formats.Output;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Cohorts;

/// <summary>
/// Compounds by samples. A quantity is the intensity of the compound's strongest feature: a sum over its ions would
/// jump wherever a weak one drops below the detection limit.
/// </summary>
internal sealed class QuantityTable(FeatureTable table, int[] rowOfPeak, Study study, Annotation annotation, Func<int, string> instanceId)
{
    public const string Name = "quantities.tsv";

    private const double MinProbability = 0.5;

    /// <summary>The instances that get a row, in order of elution.</summary>
    public int[] Instances { get; } =
    [
        .. Enumerable
            .Range(0, annotation.Instances.Length)
            .Where(i => annotation.Instances[i].Probability > MinProbability)
            .OrderBy(i => study.Peaks.RtSeconds[annotation.Instances[i].Anchor]),
    ];

    /// <param name="quality">What blanks and QCs say, by row of the feature table.</param>
    public void Write(Stream stream, ExtraColumn<int>[] quality)
    {
        using var writer = new TableWriter(
            stream,
            [
                "group_id",
                "formula",
                "name",
                "rt_seconds",
                "probability",
                "feature_id",
                "adduct",
                .. quality.Select(column => column.Name),
                .. table.Samples,
            ]
        );
        foreach (var i in Instances)
        {
            var instance = annotation.Instances[i];
            var row = rowOfPeak[instance.Anchor];
            var candidate = study.Candidates[instance.Formula];
            var calls = Array.FindAll(annotation.Peaks[instance.Anchor].Calls, call => call.Formula == instance.Formula);
            writer
                .Text(instanceId(i))
                .Text(candidate.Formula.ToString())
                .Text(candidate.Compounds[instance.FirstIsomer].Name)
                .Number(table.RtSeconds[row], 3)
                .Number(instance.Probability, 6)
                .Text(table.Ids[row])
                .Text(calls is [var call, ..] ? study.Ions[call.Ion].Adduct.Name : "");
            foreach (var column in quality)
                column.Write(writer, row);
            writer.Intensities(table.IntensitiesOf(row));
            writer.EndRow();
        }
    }
}
