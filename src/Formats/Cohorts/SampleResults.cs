using Ionweave.Formats.Output;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Modes;

namespace Ionweave.Formats.Cohorts;

/// <summary>What several samples add to an annotation: the quantities, each feature's quality, and the flags of the blanks.</summary>
/// <param name="quality">By row of the table.</param>
internal sealed class SampleResults(FeatureQuality[] quality, Sample[] samples, double blankRatio)
{
    /// <param name="modes">Null with one mode.</param>
    public void AddTo(AnnotationOutput result, ModeLink? modes)
    {
        var rowOfPeak = result.RowOfPeak;
        var annotation = result.Annotation;
        var columns = QualityColumns().ToArray();
        foreach (var (name, write) in columns)
        {
            result.Tables.FeatureColumns.Add(new(name, (writer, peak) => write(writer, rowOfPeak[peak])));
            result.Tables.InstanceColumns.Add(
                new(name, (writer, instance) => write(writer, rowOfPeak[annotation.Instances[instance].Anchor]))
            );
        }

        var quantities = new QuantityTable(result, modes);
        result.Files.Add((QuantityTable.Name, stream => quantities.Write(stream, columns)));
        result.Summary.Add(
            (
                "Quantities",
                $"{Words.Count(quantities.Instances.Length, "compound")} by "
                    + $"{Words.Count(samples.Length, "sample")} in {QuantityTable.Name}"
            )
        );
        if (SampleList.Has(samples, SampleKind.Blank))
            FlagBlanks(result);
    }

    private IEnumerable<ExtraColumn<int>> QualityColumns()
    {
        yield return new("samples_detected", (writer, row) => writer.Number(quality[row].Detected));
        if (SampleList.Has(samples, SampleKind.Blank))
        {
            yield return new("blank_ratio", (writer, row) => writer.Number(quality[row].BlankRatio, 3));
            yield return new("in_blank", (writer, row) => writer.Flag(quality[row].IsBlank));
        }

        if (SampleList.Has(samples, SampleKind.Qc))
            yield return new("qc_rsd_percent", (writer, row) => writer.Number(quality[row].QcRsdPercent, 1));
    }

    /// <summary>A formula is flagged only if none of its likely instances stands above the blanks.</summary>
    private void FlagBlanks(AnnotationOutput result)
    {
        var clear = result
            .Annotation.Instances.Where(instance => instance.Probability > 0.5 && !IsBlank(instance.Anchor))
            .Select(instance => instance.Formula)
            .ToHashSet();
        result.Tables.IsInBlanks = IsBlank;
        result.Tables.CompoundColumns.Add(new("in_blank", (writer, compound) => writer.Flag(IsFlagged(compound))));
        var features = quality.Count(feature => feature.IsBlank);
        var compounds = result.Annotation.Compounds.Count(compound => compound.QValue <= 0.05 && IsFlagged(compound));
        result.Details["blank_features"] = features;
        result.Summary.Add(
            (
                "Blanks",
                $"{Words.Count(features, "feature")} and {Words.Count(compounds, "compound")} "
                    + $"at q <= 0.05 are within {blankRatio} times the blanks (in_blank)"
            )
        );

        bool IsBlank(int peak) => quality[result.RowOfPeak[peak]].IsBlank;
        bool IsFlagged(CompoundResult compound) => IsBlank(compound.Anchor) && !clear.Contains(compound.Formula);
    }
}
