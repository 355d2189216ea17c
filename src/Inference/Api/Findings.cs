using Ionweave.Chemistry.Api;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Api;

/// <summary>What <see cref="Annotator"/> concluded.</summary>
public sealed class Findings
{
    internal Findings(AnnotationOutcome outcome, Study study, Molecule[] molecules, int[] rowOfPeak)
    {
        var (peaks, instances, compounds) = outcome.Annotation;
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
                    rowOfPeak.At(members[one.Index])
                ))
                .OrderByDescending(instance => instance.Probability),
        ];
        Features = Array.ConvertAll(peaks.At(Arrays.Inverse(rowOfPeak)), peak =>
            Array.ConvertAll(peak.Calls, call => new FeatureFinding(
                molecules[call.Formula],
                study.Ions[call.Ion].Adduct.Name,
                call.Isotopologue.ToString(),
                call.Probability
            ))
        );
        IsConverged = outcome.IsConverged;
    }

    /// <summary>The formulas with a probability of 0.0001 or more, likeliest first.</summary>
    public IReadOnlyList<FormulaFinding> Formulas { get; }

    /// <summary>Each formula at each time where it has a probability of 0.01 or more, likeliest first.</summary>
    public IReadOnlyList<InstanceFinding> Instances { get; }

    /// <summary>For each feature, in the order given, its explanations with a probability of 0.001 or more, likeliest first.</summary>
    public IReadOnlyList<IReadOnlyList<FeatureFinding>> Features { get; }

    /// <summary>Whether every chain converged. If not, some probabilities are less precise than the rest.</summary>
    public bool IsConverged { get; }
}
