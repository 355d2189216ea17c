using System.Text.Json;
using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Spectra.Library;
using static Ionweave.Formats.Output.MzTabLines;

namespace Ionweave.Formats.Output;

/// <summary>
/// Writes an annotation as mzTab-M 2.0: an SML row for each group of ions, an SMF row for each feature, and an SME row for each
/// explanation.
/// </summary>
/// <param name="mode">In a study of both modes, the table of the one that is written.</param>
/// <param name="firstRow">Where that table begins in the study's.</param>
internal sealed class MzTabWriter(MzTabMetadata metadata, AnnotationOutput output, FeatureFile? mode = null, int firstRow = 0)
{
    public const string FileName = "results.mztab";
    public const double MinEvidence = 0.01;

    // A lipid formula can have thousands of isomers.
    public const int MaxIsomers = 20;

    // The Metabolomics Standards Initiative's levels. Its first two are Schymanski's, and MS1 supports only a formula.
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

    private readonly FeatureFile features = mode ?? output.Features;
    private readonly FeatureTable table = (mode ?? output.Features).Table;
    private readonly Study study = output.Study;
    private readonly Annotation annotation = output.Annotation;
    private readonly AnnotationTables tables = output.Tables;
    private readonly MzTabIons ions = new(output.Study, output.Annotation);

    // The format needs an assay even where the table has no intensities.
    private string[] Assays => table.Samples.Length > 0 ? table.Samples : ["unquantified"];

    public void Write(Stream stream)
    {
        using var lines = new MzTabLines(stream);
        metadata.Write(lines, Assays);
        WriteMolecules(lines);
        WriteFeatures(lines);
        WriteEvidence(lines);
    }

    private static IEnumerable<string> Numbered(string column, int count) => Enumerable.Range(1, count).Select(n => $"{column}[{n}]");

    private static MzTabLines StartSection(MzTabLines lines, string prefix, string columns)
    {
        lines.End();
        return lines.Start(prefix).Cells(columns.Split(' '));
    }

    private int PeakOf(int row) => tables.PeakOfRow(firstRow + row);

    private PeakResult ResultOf(int row) => annotation.Peaks[PeakOf(row)];

    private int EvidenceCount(int row)
    {
        var (calls, isCalled, _, _, _) = ResultOf(row);
        var count = isCalled ? 1 : 0;
        while (count < calls.Length && calls[count].Probability >= MinEvidence)
            count++;
        return count;
    }

    private MzTabIon IonOf(int row) => ions.Of(PeakOf(row));

    /// <summary>The <c>group_id</c> of the result tables, or null under a model that forms no groups.</summary>
    private string? GroupOf(int row) =>
        ResultOf(row) switch
        {
            { IsCalled: true, Calls: [var call, ..] } => call.Instance >= 0 ? tables.InstanceId(call.Instance) : null,
            { Relation: { } relation } => tables.UnknownId(relation.Anchor),
            _ => null,
        };

    private Compound[] IsomersOf(in PeakCall call)
    {
        var candidate = study.Candidates[call.Formula];
        var instance = call.Instance >= 0 ? annotation.Instances[call.Instance] : null;
        Compound[] isomers =
            instance is { IsomerProbability: >= 0.95 } or { ConfidenceLevel: <= ConfidenceLevels.Probable }
                ? tables.Likeliest(call.Instance).Compounds
            : instance?.Match?.Unlisted is { } unlisted ? [unlisted, .. candidate.Compounds]
            : candidate.Compounds;
        return isomers.Length == 1 ? isomers : [.. isomers.DistinctBy(compound => compound.Id).Take(MaxIsomers)];
    }

    /// <summary>A structure that only a spectral library has is in none of the file's databases.</summary>
    private string IdOf(Compound compound, int instance) =>
        instance >= 0 && annotation.Instances[instance].Match?.Unlisted == compound ? metadata.NoCompound : metadata.IdOf(compound);

    private void WriteMolecules(MzTabLines lines)
    {
        var variables = metadata.StudyVariables(Assays.Length);
        StartSection(lines, "SMH", MoleculeColumns)
            .Cells(Numbered("abundance_assay", Assays.Length))
            .Cells(Numbered("abundance_study_variable", variables.Length))
            .Cells(Numbered("abundance_variation_study_variable", variables.Length))
            .Cells(["opt_global_group_id", "opt_global_confidence_level"])
            .End();

        // The section may not be empty, so where nothing was explained the first feature stands as an unknown.
        var ofMolecules = Enumerable.Range(0, table.Count).Where(row => !IonOf(row).IsOfNoMolecule);
        var explained = ofMolecules
            .Where(row => ResultOf(row) is { IsCalled: true } or { Relation: not null })
            .DefaultIfEmpty(ofMolecules.FirstOrDefault());
        foreach (var (index, rows) in explained.GroupBy(MoleculeOf).Index())
        {
            // Peaks are numbered from the strongest. A fragment may be stronger than the ions of the whole molecule.
            var strongest = rows.MinBy(row => (IonOf(row).Derivation is not null, PeakOf(row)));
            lines.Start("SML").Number(index + 1).List(rows.Select(row => row + 1));
            MzTabIon[] whole = [.. rows.Select(IonOf).Where(ion => ion.Derivation is null)];
            WriteIdentity(lines, strongest, whole.Select(ion => ion.Adduct).OfType<string>().Distinct());
            WriteAbundances(lines, strongest);
            var summaries = Array.ConvertAll(variables, variable => Summarise(strongest, variable.Samples));
            Array.ForEach(summaries, summary => lines.Abundance((float)summary.Mean));
            Array.ForEach(summaries, summary => lines.Number(summary.CvPercent, 3));
            lines.Cell(GroupOf(strongest)).Number(ConfidenceLevels.OfPeak(annotation, PeakOf(strongest))).End();
        }

        string MoleculeOf(int row) =>
            GroupOf(row)
            ?? (
                IonOf(row).Derivation is { Parent: >= 0 and var peak }
                    ? GroupOf(output.RowOfPeak[peak] - firstRow) ?? $"{peak}"
                    : $"{PeakOf(row)}"
            );
    }

    /// <summary>The other models give an instance only a score, so there the feature's probability stands for it.</summary>
    private double ProbabilityOf(in PeakCall call) =>
        metadata.Model == ModelKind.Joint && call.Instance >= 0 ? annotation.Instances[call.Instance].Probability : call.Probability;

    private void WriteIdentity(MzTabLines lines, int row, IEnumerable<string> adducts)
    {
        if (ResultOf(row) is not { IsCalled: true, Calls: [var call, ..] })
        {
            lines.Nulls(7).List(adducts).Number(Unknown).Nulls(2);
            return;
        }

        var isomers = IsomersOf(call);
        var formula = study.Candidates[call.Formula].Formula;
        var mass = FormattableString.Invariant($"{formula.MonoisotopicMass:F6}");
        var nulls = Array.ConvertAll(isomers, _ => "null");
        lines.List(isomers.Select(isomer => IdOf(isomer, call.Instance))).List(isomers.Select(_ => formula)).List(nulls).List(nulls);
        lines
            .List(isomers.Select(isomer => isomer.Name.Length > 0 ? Clean(isomer.Name) : "null"))
            .List(nulls)
            .List(isomers.Select(_ => mass));
        var reliability = Math.Min(PutativeClass, ConfidenceLevels.OfPeak(annotation, PeakOf(row)));
        lines.List(adducts).Number(reliability).Cell(MzTabMetadata.Probability).Number(ProbabilityOf(call), 6);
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
        StartSection(lines, "SFH", FeatureColumns)
            .Cells(Numbered("abundance_assay", Assays.Length))
            .Cells(["opt_global_feature_id", "opt_global_derivation", "opt_global_derived_from"])
            .End();
        for (int row = 0, nextEvidence = 1; row < table.Count; row++)
        {
            var count = EvidenceCount(row);
            var (adduct, chargeCount, isotopologue, derivation) = IonOf(row);
            lines.Start("SMF").Number(row + 1).List(Enumerable.Range(nextEvidence, count)).Cell(count > 1 ? "1" : null).Cell(adduct);
            lines.Cell(isotopologue == IsotopeLabel.Monoisotopic ? null : $"[MS, MS:1002957, isotopomer MS peak, {isotopologue}]");
            lines.Number(table.Mz[row], 9).Number(chargeCount);
            lines.Number(features.Times == GivenTimes.Real ? table.RtSeconds[row] : double.NaN, 6);
            lines.Number(features.Bounds?.RtMinSeconds[row] ?? double.NaN, 6).Number(features.Bounds?.RtMaxSeconds[row] ?? double.NaN, 6);
            WriteAbundances(lines, row);
            lines.Cell(table.Ids[row]).Cell(derivation is null ? null : JsonNamingPolicy.SnakeCaseLower.ConvertName($"{derivation.Role}"));
            lines.Cell(derivation is { Parent: >= 0 and var parent } ? output.FeatureIds[parent] : null).End();
            nextEvidence += count;
        }
    }

    /// <summary>A feature table names no spectrum, so this names the feature, in the run that shows it most strongly.</summary>
    private string SpectraRef(int row)
    {
        var intensities = table.IntensitiesOf(row);
        var strongest = 0;
        for (var sample = 1; sample < intensities.Length; sample++)
            strongest = intensities[sample] > intensities[strongest] ? sample : strongest;
        return $"ms_run[{strongest + 1}]:feature={row + 1}";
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
                var ion = ions.Of(call);

                // A row has room for one identity, so isomers leave only their formula.
                var only = IsomersOf(call) is [var single] ? single : null;
                lines
                    .Start("SME")
                    .Number(id)
                    .Number(row + 1)
                    .Cell(only is null ? metadata.NoCompound : IdOf(only, call.Instance))
                    .Cell(study.Candidates[call.Formula].Formula.ToString());
                lines.Nulls(2).Cell(only is null ? null : Clean(only.Name)).Nulls(2).Cell(ion.Adduct);
                lines.Number(table.Mz[row], 9).Number(ion.ChargeCount).Number(call.TheoreticalMz, 6);
                lines.Cell(SpectraRef(row)).Cell(method).Cell("[MS, MS:1000511, ms level, 1]");
                lines.Number(call.Probability, 6).Number(call.MassOnlyProbability, 6).Number(rank).Cell(call.Isotopologue.ToString()).End();
            }
        }
    }
}
