using Ionweave.Chemistry;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Modes;

namespace Ionweave.Formats.Cohorts;

/// <summary>
/// Compounds by samples. A quantity is the intensity of the compound's strongest feature: a sum over its ions would
/// jump wherever a weak one drops below the detection limit.
/// </summary>
internal sealed class QuantityTable(AnnotationOutput result, ModeLink? modes)
{
    public const string Name = "quantities.tsv";

    private const double MinProbability = 0.5;

    // Where a table shows little of how its features co-elute, the instrument's window is wide enough to hold real isomers.
    private const double MaxSameTimeSeconds = 10;

    /// <summary>The instances that get a row, in order of elution. Of one compound at one time, only the strongest does.</summary>
    public int[] Instances { get; } = Choose(result.Study, result.Annotation, modes);

    /// <param name="quality">What blanks and QCs say, by row of the feature table.</param>
    public void Write(Stream stream, ExtraColumn<int>[] quality)
    {
        var (features, rowOfPeak, study, annotation, _) = result;
        var table = features.Table;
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
                .. result.PolarityColumn,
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
                .Text(result.Tables.InstanceId(i))
                .Text(candidate.Formula.ToString())
                .Text(instance.LikeliestOf(candidate).Compounds[0].Name)
                .Number(table.RtSeconds[row], 3)
                .Number(instance.Probability, 6)
                .Text(table.Ids[row])
                .Text(calls is [var call, ..] ? result.Tables.Lineage.IonName(call) : "");
            result.WritePolarity(writer, instance.Anchor);
            foreach (var column in quality)
                column.Write(writer, row);
            writer.Intensities(table.IntensitiesOf(row));
            writer.EndRow();
        }
    }

    private static int[] Choose(Study study, Annotation annotation, ModeLink? modes)
    {
        var instances = annotation.Instances;
        var seconds = Array.ConvertAll(instances, instance => SecondsOf(instance.Anchor));
        var sameTimeSeconds = Math.Min(MaxSameTimeSeconds, study.Instrument.SameInstanceSeconds);
        var likely = Enumerable.Range(0, instances.Length).Where(i => instances[i].Probability > MinProbability);
        var rows = new List<int>();
        foreach (var ofFormula in likely.OrderBy(i => instances[i].Anchor).GroupBy(i => instances[i].Formula))
        {
            var first = rows.Count;
            foreach (var i in modes is { Time: null } ? OfOneMode(ofFormula) : ofFormula)
            {
                if (rows.FindIndex(first, kept => Repeats(i, kept)) < 0)
                    rows.Add(i);
            }
        }

        return [.. rows.OrderBy(i => seconds[i]).ThenBy(i => i)];

        // Nothing says which instance of one column is which of the other, so the mode that shows most of them stands for both.
        IEnumerable<int> OfOneMode(IEnumerable<int> ofFormula) =>
            ofFormula
                .GroupBy(i => study.PolarityOf(instances[i].Anchor))
                .MaxBy(mode => Math.Round(mode.Sum(i => instances[i].Probability), 1))!;

        // Isomers that their expected times have told apart stay apart.
        bool Repeats(int weaker, int kept) =>
            Math.Abs(seconds[weaker] - seconds[kept]) <= sameTimeSeconds
            && (instances[weaker].Isomer < 0 || instances[kept].Isomer < 0 || instances[weaker].Isomer == instances[kept].Isomer);

        // On the positive mode's scale.
        double SecondsOf(int peak) =>
            modes?.Time is { } time && study.PolarityOf(peak) == Polarity.Negative
                ? time.InOtherMode(ModePair.Negative, study.Peaks.RtSeconds[peak])
                : study.Peaks.RtSeconds[peak];
    }
}
