using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using static Ionweave.Formats.Output.MzTabLines;

namespace Ionweave.Formats.Output;

/// <summary>
/// Writes an annotation as mzTab-M 2.0: an SML row for each group of ions, an SMF row for each feature, and an SME row for each
/// explanation.
/// </summary>
internal sealed class MzTabWriter(MzTabMetadata metadata, FeatureFile features, Study study, Annotation annotation, AnnotationTables tables)
{
    public const string FileName = "results.mztab";
    public const double MinEvidence = 0.01;

    // A lipid formula can have thousands of isomers.
    public const int MaxIsomers = 20;

    // The Metabolomics Standards Initiative's levels. MS1 supports a formula, and never a structure.
    private const int PutativeClass = 3;
    private const int Unknown = 4;

    private const string MoleculeColumns =
        "SML_ID SMF_ID_REFS database_identifier chemical_formula smiles inchi "
        + "chemical_name uri theoretical_neutral_mass adduct_ions reliability "
        + "best_id_confidence_measure best_id_confidence_value";
    private const string FeatureColumns =
        "SMF_ID SME_ID_REFS SME_ID_REF_ambiguity_code adduct_ion isotopomer exp_mass_to_charge charge retention_time_in_seconds "
        + "retention_time_in_seconds_start retention_time_in_seconds_end";
    private const string EvidenceColumns =
        "SME_ID evidence_input_id database_identifier chemical_formula smiles inchi "
        + "chemical_name uri derivatized_form adduct_ion exp_mass_to_charge charge "
        + "theoretical_mass_to_charge spectra_ref identification_method ms_level "
        + "id_confidence_measure[1] id_confidence_measure[2] rank opt_global_isotopologue";

    private readonly FeatureTable table = features.Table;
    private readonly string[] adducts = Array.ConvertAll(study.Ions, ion => NameOf(ion.Adduct));

    // The format needs an assay even where the table has no intensities.
    private string[] Assays => table.Samples.Length > 0 ? table.Samples : ["unquantified"];

    /// <summary>The standard allows only letters and digits in a term, so any other adduct is spelt out in elements.</summary>
    public static string NameOf(Adduct adduct)
    {
        if (
            adduct.Name is ['[', .. var rest]
            && rest.Split(']') is [var terms, _]
            && terms.All(c => char.IsAsciiLetterOrDigit(c) || c is '+' or '-')
        )
        {
            return adduct.Name;
        }

        var name = new StringBuilder(adduct.Molecules > 1 ? $"[{adduct.Molecules}M" : "[M");
        foreach (var (element, count) in adduct.Change.Atoms)
        {
            name.Append(count > 0 ? '+' : '-')
                .Append(element.Symbol.Trim('[', ']'))
                .Append(Math.Abs(count) > 1 ? $"{Math.Abs(count)}" : "");
        }

        return $"{name}]{Charge.Format(adduct.Charge)}";
    }

    public void Write(Stream stream)
    {
        using var lines = new MzTabLines(stream);
        metadata.Write(lines, Assays);
        WriteMolecules(lines);
        WriteFeatures(lines);
        WriteEvidence(lines);
    }

    private static IEnumerable<string> Numbered(string column, int count) => Enumerable.Range(1, count).Select(n => $"{column}[{n}]");

    private static string IdOf(Compound compound) => $"{MzTabMetadata.DatabasePrefix}:{Clean(compound.Id)}";

    private static MzTabLines StartSection(MzTabLines lines, string prefix, string columns)
    {
        lines.End();
        return lines.Start(prefix).Cells(columns.Split(' '));
    }

    private PeakResult ResultOf(int row) => annotation.Peaks[tables.PeakOfRow(row)];

    private int EvidenceCount(int row) =>
        Math.Max(ResultOf(row).IsCalled ? 1 : 0, ResultOf(row).Calls.Count(call => call.Probability >= MinEvidence));

    private (int Ion, IsotopeLabel Isotopologue) IonOf(int row) =>
        ResultOf(row) switch
        {
            { IsCalled: true, Calls: [var call, ..] } => (call.Ion, call.Isotopologue),
            { Relation: { } relation } => (relation.Ion, relation.Isotopologue),
            _ => (-1, IsotopeLabel.Monoisotopic),
        };

    /// <summary>The <c>group_id</c> of the result tables, or null under a model that forms no groups.</summary>
    private string? GroupOf(int row) =>
        ResultOf(row) switch
        {
            { IsCalled: true, Calls: [var call, ..] } => call.Instance >= 0 ? tables.InstanceId(call.Instance) : null,
            { Relation: { } relation } => tables.UnknownId(relation.Anchor),
            _ => null,
        };

    private Compound[] IsomersOf(in PeakCall call) =>
        call.Instance >= 0 && annotation.Instances[call.Instance] is { Isomer: >= 0 and var isomer, IsomerProbability: >= 0.95 }
            ? [study.Candidates[call.Formula].Compounds[isomer]]
            : [.. study.Candidates[call.Formula].Compounds.DistinctBy(compound => compound.Id).Take(MaxIsomers)];

    private void WriteMolecules(MzTabLines lines)
    {
        var variables = metadata.StudyVariables(Assays.Length);
        StartSection(lines, "SMH", MoleculeColumns)
            .Cells(Numbered("abundance_assay", Assays.Length))
            .Cells(Numbered("abundance_study_variable", variables.Length))
            .Cells(Numbered("abundance_variation_study_variable", variables.Length))
            .Cell("opt_global_group_id")
            .End();

        // The section may not be empty, so where nothing was explained the first feature stands as an unknown.
        var explained = Enumerable
            .Range(0, table.Count)
            .Where(row => ResultOf(row) is { IsCalled: true } or { Relation: not null })
            .DefaultIfEmpty(0);
        foreach (var (index, rows) in explained.GroupBy(row => GroupOf(row) ?? $"{row}").Index())
        {
            // Peaks are numbered from the strongest.
            var strongest = rows.MinBy(tables.PeakOfRow);
            lines.Start("SML").Number(index + 1).List(rows.Select(row => row + 1));
            WriteIdentity(
                lines,
                ResultOf(strongest),
                rows.Select(row => IonOf(row).Ion).Where(ion => ion >= 0).Distinct().Select(ion => adducts[ion])
            );
            WriteAbundances(lines, strongest);
            var summaries = Array.ConvertAll(variables, variable => Summarise(strongest, variable.Samples));
            Array.ForEach(summaries, summary => lines.Abundance((float)summary.Mean));
            Array.ForEach(summaries, summary => lines.Number(summary.CvPercent, 3));
            lines.Cell(GroupOf(strongest)).End();
        }
    }

    private void WriteIdentity(MzTabLines lines, PeakResult result, IEnumerable<string> ions)
    {
        if (result is not { IsCalled: true, Calls: [var call, ..] })
        {
            lines.Nulls(7).List(ions).Number(Unknown).Nulls(2);
            return;
        }

        var isomers = IsomersOf(call);
        var formula = study.Candidates[call.Formula].Formula;
        var mass = FormattableString.Invariant($"{formula.MonoisotopicMass:F6}");
        var nulls = Array.ConvertAll(isomers, _ => "null");
        lines.List(isomers.Select(IdOf)).List(isomers.Select(_ => formula)).List(nulls).List(nulls);
        lines
            .List(isomers.Select(isomer => Clean(isomer.Name)))
            .List(nulls)
            .List(isomers.Select(_ => mass))
            .List(ions)
            .Number(PutativeClass);
        lines
            .Cell(MzTabMetadata.Probability)
            .Number(call.Instance >= 0 ? annotation.Instances[call.Instance].Probability : call.Probability, 6);
    }

    /// <summary>Over the samples in which the feature was detected.</summary>
    private (double Mean, double CvPercent) Summarise(int row, int[] samples)
    {
        var values = samples
            .Where(sample => sample < table.Samples.Length)
            .Select(sample => (double)table.IntensitiesOf(row)[sample])
            .Where(value => value > 0)
            .ToArray();
        var mean = values.Sum() / Math.Max(1, values.Length);
        return (
            mean,
            values.Length > 1
                ? 100 * Math.Sqrt(values.Sum(value => (value - mean) * (value - mean)) / (values.Length - 1)) / mean
                : double.NaN
        );
    }

    private void WriteAbundances(MzTabLines lines, int row)
    {
        foreach (var value in table.Samples.Length > 0 ? table.IntensitiesOf(row) : [0])
            lines.Abundance(value);
    }

    private void WriteFeatures(MzTabLines lines)
    {
        StartSection(lines, "SFH", FeatureColumns).Cells(Numbered("abundance_assay", Assays.Length)).Cell("opt_global_feature_id").End();
        for (int row = 0, nextEvidence = 1; row < table.Count; row++)
        {
            var count = EvidenceCount(row);
            var (ion, isotopologue) = IonOf(row);
            lines
                .Start("SMF")
                .Number(row + 1)
                .List(Enumerable.Range(nextEvidence, count))
                .Cell(count > 1 ? "1" : null)
                .Cell(ion >= 0 ? adducts[ion] : null);
            lines.Cell(isotopologue == IsotopeLabel.Monoisotopic ? null : $"[MS, MS:1002957, isotopomer MS peak, {isotopologue}]");

            // The charge may not be null, and is nearly always 1.
            lines.Number(table.Mz[row], 9).Number(ion >= 0 ? study.Ions[ion].Adduct.ChargeCount : 1);
            lines.Number(features.Times == GivenTimes.Real ? table.RtSeconds[row] : double.NaN, 6);
            lines.Number(features.Bounds?.RtMinSeconds[row] ?? double.NaN, 6).Number(features.Bounds?.RtMaxSeconds[row] ?? double.NaN, 6);
            WriteAbundances(lines, row);
            lines.Cell(Whole(table.Ids[row])).End();
            nextEvidence += count;
        }
    }

    private void WriteEvidence(MzTabLines lines)
    {
        var id = 0;
        var method = metadata.Method;
        for (var row = 0; row < table.Count; row++)
        {
            for (int rank = 1, count = EvidenceCount(row); rank <= count; rank++)
            {
                if (id++ == 0)
                    StartSection(lines, "SEH", EvidenceColumns).End();
                var call = ResultOf(row).Calls[rank - 1];

                // A row has room for one identity, so isomers leave only their formula.
                var only = IsomersOf(call) is [var single] ? single : null;
                lines
                    .Start("SME")
                    .Number(id)
                    .Number(row + 1)
                    .Cell(only is null ? null : IdOf(only))
                    .Cell(study.Candidates[call.Formula].Formula.ToString());
                lines.Nulls(2).Cell(only is null ? null : Clean(only.Name)).Nulls(2).Cell(adducts[call.Ion]);
                lines.Number(table.Mz[row], 9).Number(study.Ions[call.Ion].Adduct.ChargeCount).Number(call.TheoreticalMz, 6);
                lines.Cell("ms_run[1]").Cell(method).Cell("[MS, MS:1000511, ms level, 1]");
                lines.Number(call.Probability, 6).Number(call.MassOnlyProbability, 6).Number(rank).Cell(call.Isotopologue.ToString()).End();
            }
        }
    }
}
