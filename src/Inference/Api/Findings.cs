using Ionweave.Chemistry.Api;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Spectra.Library;

namespace Ionweave.Inference.Api;

/// <summary>What <see cref="Annotator"/> concluded.</summary>
public sealed class Findings
{
    internal Findings(AnnotationOutcome outcome, Study study, Molecule[] molecules, int[] rowOfPeak)
    {
        var (peaks, instances, compounds) = ConfidenceLevels.Assign(study, outcome.Annotation);
        var seconds = study.Peaks.RtSeconds;
        Formulas = Array.ConvertAll(compounds, compound => new FormulaFinding(
            molecules[compound.Formula],
            Array.ConvertAll(study.Candidates[compound.Formula].Compounds, isomer => isomer.Name),
            compound.Probability,
            compound.QValue,
            seconds[compound.Anchor]
        ));
        var found = Formulas.ToDictionary(formula => formula.Molecule);
        var members = new Buckets(Array.ConvertAll(peaks, peak => peak.IsCalled ? peak.Calls[0].Instance : -1), instances.Length);
        Instances =
        [
            .. instances
                .Index()
                .Where(one => found.ContainsKey(molecules[one.Item.Formula]))
                .Select(one => new InstanceFinding(
                    found[molecules[one.Item.Formula]],
                    one.Item.Probability,
                    seconds[one.Item.Anchor],
                    rowOfPeak.At(members[one.Index]),
                    one.Item.ConfidenceLevel
                ))
                .OrderByDescending(instance => instance.Probability),
        ];
        var lineage = new Lineage(study, outcome.Annotation);
        var peakOfRow = Arrays.Inverse(rowOfPeak);
        Features = Array.ConvertAll(peakOfRow, peak =>
            peaks[peak]
                .Calls.Select(
                    (call, rank) =>
                        new FeatureFinding(
                            molecules[call.Formula],
                            lineage.IonName(call),
                            call.Isotopologue.ToString(),
                            call.Probability,
                            InRows(lineage.Of(peak, rank))
                        )
                )
                .ToArray()
        );
        Roles = Array.ConvertAll(peakOfRow, peak => lineage.Of(peak).Role.Label());
        Parents = Array.ConvertAll(peakOfRow, peak => InRows(lineage.Of(peak)).Parent);
        IsConverged = outcome.IsConverged;

        (string Role, int? Parent) InRows(Kinship kinship) => (kinship.Role.Label(), kinship.Parent < 0 ? null : rowOfPeak[kinship.Parent]);
    }

    /// <summary>The formulas with a probability of 0.0001 or more, likeliest first.</summary>
    public IReadOnlyList<FormulaFinding> Formulas { get; }

    /// <summary>Each formula at each time where it has a probability of 0.01 or more, likeliest first.</summary>
    public IReadOnlyList<InstanceFinding> Instances { get; }

    /// <summary>For each feature, in the order given, its explanations with a probability of 0.001 or more, likeliest first.</summary>
    public IReadOnlyList<IReadOnlyList<FeatureFinding>> Features { get; }

    /// <summary>
    /// For each feature, what it is under its best explanation, which may have no listed formula: <c>ion</c>, <c>isotopologue</c>,
    /// <c>fragment</c>, <c>duplicate</c>, <c>cluster</c> or <c>side_peak</c>. Empty if it is unexplained.
    /// </summary>
    public IReadOnlyList<string> Roles { get; }

    /// <summary>For each feature, the index of the one that it comes from under its best explanation, or null.</summary>
    public IReadOnlyList<int?> Parents { get; }

    /// <summary>Whether every chain converged. If not, some probabilities are less precise than the rest.</summary>
    public bool IsConverged { get; }
}
