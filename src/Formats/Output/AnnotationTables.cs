using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Formats.Output;

/// <summary>A column that a model or a part of the run adds to a table. It writes one cell for a row.</summary>
internal readonly record struct ExtraColumn<TRow>(string Name, Action<TableWriter, TRow> Write);

/// <summary>The result tables of <c>annotate</c>. Their columns are a contract: add to them, but never rename or remove one.</summary>
internal sealed class AnnotationTables
{
    private const int MzDecimals = 6;
    private const int TimeDecimals = 3;
    private const int ProbabilityDecimals = Annotation.ProbabilityDecimals;
    private const int PpmDecimals = 2;

    private static readonly string[] KinshipColumns = ["role", "parent_feature_id"];

    private readonly FeatureTable table;
    private readonly Study study;
    private readonly Annotation annotation;
    private readonly int[] rowOfPeak;
    private readonly int[] peakOfRow;
    private readonly GroupIds groups;
    private readonly Candidate?[] likeliest;

    public AnnotationTables(FeatureTable table, int[] rowOfPeak, Study study, Annotation annotation)
    {
        this.table = table;
        this.rowOfPeak = rowOfPeak;
        this.study = study;
        this.annotation = annotation;
        peakOfRow = Arrays.Inverse(rowOfPeak);
        likeliest = new Candidate?[annotation.Instances.Length];
        groups = new GroupIds(study.Peaks.RtSeconds, annotation);
        Lineage = new Lineage(study, annotation);
    }

    public Lineage Lineage { get; }

    /// <summary>By peak. Where there are blanks, whether they show it about as strongly as the samples do.</summary>
    public Func<int, bool> IsInBlanks { get; set; } = _ => false;

    /// <summary>By peak.</summary>
    public List<ExtraColumn<int>> FeatureColumns { get; } = [];

    public List<ExtraColumn<(int Peak, PeakCall Call)>> CallColumns { get; } = [];

    public List<ExtraColumn<CompoundResult>> CompoundColumns { get; } = [];

    /// <summary>By index into the annotation's instances.</summary>
    public List<ExtraColumn<int>> InstanceColumns { get; } = [];

    /// <summary>By peak, the name of one that has no formula.</summary>
    public Func<int, string> NameWithoutFormula { get; set; } = _ => "";

    public static void WriteSkipped(Stream stream, IEnumerable<SkippedRow> rows)
    {
        using var writer = new TableWriter(stream, ["file", "line", "id", "name", "formula", "reason"]);
        foreach (var row in rows)
            writer.Text(row.Path).Number(row.Line).Text(row.Id).Text(row.Name).Text(row.Formula).Text(row.Reason).EndRow();
    }

    public int PeakOfRow(int row) => peakOfRow[row];

    public CandidateLabels Labels { get; } = new();

    /// <summary>The <c>group_id</c> of an instance.</summary>
    public string InstanceId(int instance) => groups.OfInstance[instance];

    /// <summary>The <c>group_id</c> of the unknown compound on this anchor.</summary>
    public string UnknownId(int anchor) => groups.OfUnknownAnchor[anchor];

    /// <summary>The <c>contaminant</c> cell of a formula on this anchor.</summary>
    public string Contaminant(int formula, int anchor) =>
        Contaminants.Describe(study.Formulas[formula], study.PolarityOf(anchor), IsInBlanks(anchor));

    public void WriteFeatures(Stream stream)
    {
        using var writer = new TableWriter(
            stream,
            [
                "feature_id",
                "mz",
                "rt_seconds",
                "formula",
                "name",
                "adduct",
                "isotopologue",
                "probability",
                "ppm_error",
                "group_id",
                "neutral_mass",
                "status",
                "converged",
                .. FeatureColumns.Select(column => column.Name),
                .. KinshipColumns,
            ]
        );
        for (var row = 0; row < table.Count; row++)
        {
            var result = annotation.Peaks[peakOfRow[row]];
            var name = result.IsCalled ? "" : NameWithoutFormula(peakOfRow[row]);
            writer.Text(table.Ids[row]).Number(table.Mz[row], MzDecimals).Number(table.RtSeconds[row], TimeDecimals);
            if (result.IsCalled)
                WriteCall(writer, row, result.Calls[0]);
            else if (result.Relation is { } relation)
                WriteRelation(writer.Blank().Text(name), relation);
            else
                writer.Blank().Text(name).Blank(2).Number(result.NoFormulaProbability, ProbabilityDecimals).Blank(3).Text("unexplained");
            WriteExtras(writer.Flag(result.IsConverged), FeatureColumns, peakOfRow[row]);
            EndRow(writer, Lineage.Of(peakOfRow[row]));
        }
    }

    public void WriteAnnotations(Stream stream)
    {
        using var writer = new TableWriter(
            stream,
            [
                "feature_id",
                "rank",
                "formula",
                "adduct",
                "isotopologue",
                "probability",
                "mass_only_probability",
                "ppm_error",
                "name",
                "group_id",
                "r_hat",
                "ess",
                "mcse",
                "converged",
                .. CallColumns.Select(column => column.Name),
                .. KinshipColumns,
            ]
        );
        for (var row = 0; row < table.Count; row++)
        {
            var calls = annotation.Peaks[peakOfRow[row]].Calls;
            for (var i = 0; i < calls.Length; i++)
            {
                var call = calls[i];
                var candidate = Likeliest(call);
                writer
                    .Text(table.Ids[row])
                    .Number(i + 1)
                    .Text(candidate.Formula.ToString())
                    .Text(Lineage.IonName(call))
                    .Text(call.Isotopologue.ToString())
                    .Number(call.Probability, ProbabilityDecimals)
                    .Number(call.MassOnlyProbability, ProbabilityDecimals)
                    .Number(ErrorPpm(row, call), PpmDecimals)
                    .Text(candidate.Compounds[0].Name)
                    .Text(GroupId(call));
                WriteExtras(WritePrecision(writer, call.Precision), CallColumns, (peakOfRow[row], call));
                EndRow(writer, Lineage.Of(peakOfRow[row], i));
            }
        }
    }

    public void WriteCompounds(Stream stream)
    {
        using var writer = new TableWriter(
            stream,
            [
                "formula",
                "compound_ids",
                "name",
                "probability",
                "q_value",
                "rt_seconds",
                "feature_count",
                "r_hat",
                "ess",
                "mcse",
                "converged",
                "neutral_mass",
                .. CompoundColumns.Select(column => column.Name),
            ]
        );
        foreach (var compound in annotation.Compounds)
        {
            var candidate = study.Candidates[compound.Formula];
            writer
                .Text(candidate.Formula.ToString())
                .Text(Labels.Ids(candidate))
                .Text(Labels.Names(candidate))
                .Number(compound.Probability, ProbabilityDecimals)
                .Number(compound.QValue, ProbabilityDecimals)
                .Number(study.Peaks.RtSeconds[compound.Anchor], TimeDecimals)
                .Number(compound.PeakCount);
            WritePrecision(writer, compound.Precision).Number(candidate.Formula.MonoisotopicMass, MzDecimals);
            WriteExtras(writer, CompoundColumns, compound).EndRow();
        }
    }

    public void WriteInstances(Stream stream)
    {
        using var writer = new TableWriter(
            stream,
            [
                "group_id",
                "formula",
                "rt_seconds",
                "compound_ids",
                "name",
                "probability",
                "anchor_feature_id",
                "converged",
                "isomer_probability",
                .. InstanceEvidence.Kinds.Select(kind => $"evidence_{kind.Name.ToLowerInvariant().Replace(' ', '_')}"),
                .. InstanceColumns.Select(column => column.Name),
                "contaminant",
            ]
        );
        foreach (var i in groups.InstanceOrder)
        {
            var instance = annotation.Instances[i];
            var candidate = Likeliest(i);
            writer
                .Text(groups.OfInstance[i])
                .Text(candidate.Formula.ToString())
                .Number(study.Peaks.RtSeconds[instance.Anchor], TimeDecimals)
                .Text(Labels.Ids(candidate))
                .Text(Labels.Names(candidate))
                .Number(instance.Probability, ProbabilityDecimals)
                .Text(table.Ids[rowOfPeak[instance.Anchor]])
                .Flag(instance.IsConverged)
                .Number(instance.IsomerProbability, ProbabilityDecimals);
            foreach (var (_, value) in InstanceEvidence.Kinds)
                writer.Number(instance.Evidence is { } evidence ? value(evidence) : double.NaN, 2);
            WriteExtras(writer, InstanceColumns, i).Text(Contaminant(instance.Formula, instance.Anchor)).EndRow();
        }
    }

    private static TableWriter WriteExtras<TRow>(TableWriter writer, List<ExtraColumn<TRow>> extras, TRow row)
    {
        foreach (var column in extras)
            column.Write(writer, row);
        return writer;
    }

    private static TableWriter WritePrecision(TableWriter writer, Precision precision) =>
        writer.Number(precision.RHat, 4).Number(precision.Ess).Number(precision.Mcse, ProbabilityDecimals).Flag(precision.IsConverged);

    private void EndRow(TableWriter writer, Kinship kinship) =>
        writer.Text(kinship.Role.Label()).Text(kinship.Parent < 0 ? "" : table.Ids[rowOfPeak[kinship.Parent]]).EndRow();

    public Candidate Likeliest(int instance) =>
        likeliest[instance] ??= annotation.Instances[instance].LikeliestOf(study.Candidates[annotation.Instances[instance].Formula]);

    private Candidate Likeliest(in PeakCall call) => call.Instance < 0 ? study.Candidates[call.Formula] : Likeliest(call.Instance);

    private double ErrorPpm(int row, in PeakCall call) => MzIndex.ErrorPpm(table.Mz[row], call.TheoreticalMz);

    private string GroupId(in PeakCall call) => call.Instance < 0 ? "" : groups.OfInstance[call.Instance];

    private void WriteCall(TableWriter writer, int row, in PeakCall call)
    {
        var candidate = Likeliest(call);
        writer
            .Text(candidate.Formula.ToString())
            .Text(Labels.Names(candidate))
            .Text(Lineage.IonName(call))
            .Text(call.Isotopologue.ToString())
            .Number(call.Probability, ProbabilityDecimals)
            .Number(ErrorPpm(row, call), PpmDecimals)
            .Text(GroupId(call))
            .Number(candidate.Formula.MonoisotopicMass, MzDecimals)
            .Text("annotated");
    }

    private void WriteRelation(TableWriter writer, Relation relation)
    {
        writer
            .Text(Lineage.IonName(relation))
            .Text(relation.Isotopologue.ToString())
            .Number(relation.Probability, ProbabilityDecimals)
            .Blank()
            .Text(groups.OfUnknownAnchor[relation.Anchor]);
        var ofAnchor = annotation.Peaks[relation.Anchor].Relation;
        if (relation.Ion >= 0 && ofAnchor is { Ion: >= 0, Derivation: null } anchor && anchor.Anchor == relation.Anchor)
            writer.Number(study.Ions[anchor.Ion].Adduct.ToNeutralMass(study.Peaks.Mz[relation.Anchor]), MzDecimals);
        else
            writer.Blank();
        writer.Text("unknown");
    }
}
