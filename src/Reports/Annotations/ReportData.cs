using Ionweave.Chemistry;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>What the sections of the report share: the result, and the two tables that everything links to.</summary>
internal sealed class ReportData
{
    public const double MaxQValue = 0.05;

    public const string TimeLabel = "Time (s)";
    public const string ErrorLabel = "Error (ppm)";

    private const int PrintedDecimals = 3;

    // A compound and its details take about a kilobyte of the page.
    private const int MaxWholeCompounds = 40_000;
    private const int RowsAmongMore = 10_000;

    private readonly int[] rowOfFormula;

    public ReportData(AnnotationReport input)
    {
        Input = input;

        // The page prints fewer decimals than the tables, so more compounds tie on it.
        var compounds = Result
            .Annotation.Compounds.OrderByDescending(compound => Math.Round(compound.Probability, PrintedDecimals))
            .ThenBy(compound => compound.Anchor)
            .ToArray();
        Annotation = Result.Annotation with { Compounds = compounds };
        rowOfFormula = Rows.Indices(Study.Candidates.Count, _ => -1);
        for (var row = 0; row < compounds.Length; row++)
            rowOfFormula[compounds[row].Formula] = row;
        Compounds = new Table("Formulas, likeliest first", compounds.Length) { WholeIn = "compounds.tsv" };
        Features = new Table("Features, strongest first", Peaks.Count) { WholeIn = "features.tsv" };
        Accepted = Array.FindAll(compounds, compound => compound.QValue <= MaxQValue).Length;
        Called = Rows.Where(Peaks.Count, peak => Annotation.Peaks[peak].IsCalled);
    }

    public AnnotationReport Input { get; }

    public AnnotationOutput Result => Input.Output;

    public Study Study => Result.Study;

    public Peaks Peaks => Study.Peaks;

    /// <summary>With its compounds in the order of the page.</summary>
    public Annotation Annotation { get; }

    public Lineage Lineage => Result.Tables.Lineage;

    /// <summary>By peak, as the table has them.</summary>
    public double[] Mz => Result.MeasuredMz;

    public AnnotationSettings Settings => Input.Settings;

    /// <summary>Its rows are those of <see cref="Annotation.Compounds"/>.</summary>
    public Table Compounds { get; }

    /// <summary>Its rows are peaks.</summary>
    public Table Features { get; }

    /// <inheritdoc cref="ReportPage.MaxRows"/>
    public int MaxRows => Annotation.Compounds.Length > MaxWholeCompounds ? RowsAmongMore : int.MaxValue;

    /// <summary>How many compounds are within <see cref="MaxQValue"/>.</summary>
    public int Accepted { get; }

    /// <summary>The peaks that a formula explains.</summary>
    public int[] Called { get; }

    /// <summary>How many of a table's rows the page may show.</summary>
    public int Shown(int rows) => Math.Min(rows, MaxRows);

    /// <summary>-1 for no formula, or one too unlikely to be listed.</summary>
    public int CompoundRow(int formula) => formula < 0 ? -1 : rowOfFormula[formula];

    public string Name(int formula) =>
        Result.Tables.Labels.Names(Study.Candidates[formula]) is { Length: > 0 } name ? name : Formula(formula);

    public string Formula(int formula) => Study.Candidates[formula].Formula.ToString();

    public string Ion(int ion) => ion < 0 ? "" : Study.Ions[ion].Adduct.Name;

    /// <summary>The call's ion, with the loss of a fragment or the mark of a duplicate.</summary>
    public string Label(in PeakCall call) => Lineage.IonName(call) + (call.Derivation?.Role == FeatureRole.Duplicate ? " duplicate" : "");

    public static string Role(FeatureRole role) => role.Label().Replace('_', ' ');

    /// <summary>With its sign where both modes may have the id.</summary>
    public string FeatureId(int peak) =>
        Study.Polarities?[peak] switch
        {
            null => Result.FeatureIds[peak],
            Polarity.Positive => $"{Result.FeatureIds[peak]} (+)",
            _ => $"{Result.FeatureIds[peak]} (−)",
        };

    /// <summary>The mean over the samples; NaN in a table without intensities.</summary>
    public double Intensity(int peak) => Peaks.SampleCount == 0 ? double.NaN : Math.Exp(Peaks.LogIntensity[peak]);

    /// <summary>From 0 for the weakest peak to 1 for the strongest, on a logarithmic scale.</summary>
    public double Strength(int peak) =>
        Peaks.LogIntensity is [var strongest, .., var weakest] && strongest > weakest
            ? (Peaks.LogIntensity[peak] - weakest) / (strongest - weakest)
            : 0.5;

    /// <summary>Whether the blanks show the peak about as strongly as the samples do.</summary>
    public bool IsInBlank(int peak) => Input.Samples is { Quality: var quality } && quality[Result.RowOfPeak[peak]].IsBlank;

    public double ErrorPpm(int peak, in PeakCall call) => MzIndex.ErrorPpm(Mz[peak], call.TheoreticalMz);

    public static double[] Of(int[] items, Func<int, double> value) => Rows.Numbers(items.Length, i => value(items[i]));
}
