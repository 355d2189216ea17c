using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Modes;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Modes;

/// <summary>Makes one result of those of the two modes. Its rows are the positive mode's, and then the negative one's.</summary>
internal static class BothModesOutput
{
    /// <param name="modes">With all that is each mode's own: columns of features, files, details and closing lines.</param>
    public static AnnotationOutput Of(AnnotationOutput[] modes, SampleMatch samples, BothModesOutcome outcome, IFileTasks tasks)
    {
        var pair = outcome.Pair;
        var rowOfPeak = pair.ByPeak((mode, peak) => modes[mode].RowOfPeak[peak] + FirstRow(modes, mode));
        var features = Join(modes, samples);
        var whole = new AnnotationOutput(
            features,
            rowOfPeak,
            pair.Whole,
            outcome.Annotation,
            AnnotationDetails.Of(features, pair.Whole, outcome)
        );
        AddPolarities(whole, outcome);
        LiftColumns(whole.Tables, modes, pair);
        LiftFiles(whole, modes, tasks);
        return whole;
    }

    private static int FirstRow(AnnotationOutput[] modes, int mode) =>
        mode == ModePair.Positive ? 0 : modes[ModePair.Positive].Features.Table.Count;

    private static FeatureFile Join(AnnotationOutput[] modes, SampleMatch samples)
    {
        var files = Array.ConvertAll(modes, mode => mode.Features);
        var width = samples.Samples.Length;
        var intensities = IntensityStore.Allocate("The table of both modes", files.Sum(file => file.Table.Count), width);
        foreach (var (mode, file) in files.Index())
        {
            for (var row = 0; row < file.Table.Count; row++)
            {
                var own = file.Table.IntensitiesOf(row);
                for (var column = 0; column < own.Length; column++)
                    intensities[((FirstRow(modes, mode) + row) * width) + samples.Columns[mode][column]] = own[column];
            }
        }

        var table = new FeatureTable(
            Arrays.Join(files, file => file.Table.Ids),
            Arrays.Join(files, file => file.Table.Mz),
            Arrays.Join(files, file => file.Table.RtSeconds),
            Array.ConvertAll(samples.Samples, sample => sample.Name),
            intensities
        );
        return new FeatureFile(table, string.Join(" and ", files.Select(file => file.Layout).Distinct()), files[0].Unit, files[0].UnitBasis)
        {
            Times = files.Min(file => file.Times),
        };
    }

    private static void AddPolarities(AnnotationOutput whole, BothModesOutcome outcome)
    {
        var tables = whole.Tables;
        var instances = whole.Annotation.Instances;
        tables.FeatureColumns.Add(new("polarity", (writer, peak) => writer.Text(whole.PolarityText(peak))));
        tables.CallColumns.Add(new("polarity", (writer, row) => writer.Text(whole.PolarityText(row.Peak))));
        tables.InstanceColumns.AddRange([
            new("polarity", (writer, i) => writer.Text(whole.PolarityText(instances[i].Anchor))),
            new("other_mode_feature_id", (writer, i) =>
                writer.Text(instances[i].OtherAnchor is >= 0 and var peak ? whole.FeatureIds[peak] : "")
            ),
        ]);
        foreach (var (name, mode) in ((string[])["positive", "negative"]).Zip(outcome.OfMode))
        {
            var own = mode.Annotation.Compounds.ToDictionary(compound => compound.Formula, compound => compound.Probability);
            tables.CompoundColumns.Add(
                new($"probability_{name}", (writer, compound) =>
                    writer.Number(Math.Min(compound.Probability, own.GetValueOrDefault(compound.Formula)), Annotation.ProbabilityDecimals)
                )
            );
        }
    }

    private static void LiftColumns(AnnotationTables whole, AnnotationOutput[] modes, ModePair pair)
    {
        whole.NameWithoutFormula = peak => modes[pair.Origins[peak].Mode].Tables.NameWithoutFormula(pair.Origins[peak].Peak);
        foreach (var name in modes.SelectMany(mode => mode.Tables.FeatureColumns).Select(column => column.Name).Distinct())
        {
            var writers = Array.ConvertAll(modes, mode =>
                mode.Tables.FeatureColumns.Find(column => column.Name == name).Write ?? ((writer, _) => writer.Blank())
            );
            whole.FeatureColumns.Add(new(name, (writer, peak) => writers[pair.Origins[peak].Mode](writer, pair.Origins[peak].Peak)));
        }
    }

    private static void LiftFiles(AnnotationOutput whole, AnnotationOutput[] modes, IFileTasks tasks)
    {
        var files = modes.SelectMany(mode => mode.Files.Select(file => (file.Name, Part: (mode.PolarityText(0), file.Write))));
        foreach (var parts in files.GroupBy(file => file.Name, file => file.Part))
            whole.Files.Add((parts.Key, stream => Write(stream, parts)));

        void Write(Stream stream, IGrouping<string, (string, Action<Stream>)> parts)
        {
            // The modes' aligned tables need not have the same samples.
            if (parts.Key == CohortTables.AlignedName)
                AlignedRows.WriteAll(stream, whole.Features.Table, tasks, row => whole.PolarityText(whole.Tables.PeakOfRow(row)));
            else
                StackedTable.Write(stream, parts);
        }
    }
}
