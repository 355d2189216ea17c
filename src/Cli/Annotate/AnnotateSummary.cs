using Ionweave.Cli.Display;
using Ionweave.Formats;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Modes;

namespace Ionweave.Cli.Annotate;

/// <summary>What <c>annotate</c> says of a model's outcome on the terminal.</summary>
internal static class AnnotateSummary
{
    public static void WarnOfDoubts(AnnotationOutcome outcome, bool isChecked, AnnotateInputs inputs, Terminal terminal)
    {
        if (!outcome.IsConverged)
        {
            var features = outcome.Annotation.Peaks.Count(peak => !peak.IsConverged);
            var compounds = outcome.Annotation.Compounds.Count(compound => !compound.Precision.IsConverged);
            var sweeps = outcome.Shards.Where(shard => !shard.IsConverged).Max(shard => shard.Sweeps);
            terminal.Warn(
                $"Some chains had not converged after up to {sweeps:N0} sweeps. "
                    + (
                        features + compounds > 0
                            ? $"{Words.Count(features, "feature")} and "
                                + $"{Words.Count(compounds, "compound")} have FALSE in their converged column. "
                            : "Every row has, but a shard's log weight has not. "
                    )
                    + "A higher --max-sweeps may settle them, and takes longer."
            );
        }

        foreach (var (mode, own) in inputs.Modes.Zip((outcome as BothModesOutcome)?.OfMode ?? [outcome]))
        {
            if (own is JointOutcome joint)
                TableFindings.WarnOfLimits(mode.Study, joint, isChecked, mode.Table.Notices);
        }
    }

    public static IEnumerable<(string Label, string Text)> Lines(
        AnnotationOutput result,
        AnnotationOutcome outcome,
        AnnotationSettings settings
    )
    {
        var (peaks, _, compounds) = result.Annotation;
        var annotated = peaks.Count(peak => peak.IsCalled);
        var related = peaks.Count(peak => peak.Relation is { IsCompound: true });
        var artefacts = peaks.Count(peak => peak.Relation is { IsCompound: false });
        var sure = compounds.Count(compound => compound.Probability >= 0.9);
        var accepted = compounds.Count(compound => compound.QValue <= 0.05);
        yield return ("Compounds", $"{sure:N0} with probability >= 0.9; {accepted:N0} at q <= 0.05");
        yield return (
            "Features",
            $"{annotated:N0} annotated, {related:N0} grouped into unknown compounds, "
                + (artefacts > 0 ? $"{artefacts:N0} in clusters and side peaks, " : "")
                + $"{peaks.Length - annotated - related - artefacts:N0} unexplained"
        );
        yield return ("Made of", new Composition(result).ToString());
        if (settings.Model != ModelKind.Mass)
        {
            yield return (
                "Chains",
                $"{settings.Chains} per shard, {Words.Count(outcome.Shards.Length, "shard")}: "
                    + $"{(outcome.IsConverged ? "converged" : "NOT all converged")}"
            );
        }
    }
}
