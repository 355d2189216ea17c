using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint;

namespace Ionweave.Inference.Models.Modes;

/// <summary>The annotation of <see cref="ModePair.Whole"/>.</summary>
/// <param name="OfMode">In each mode's own numbering.</param>
internal sealed record BothModesOutcome(ModePair Pair, Annotation Annotation, AnnotationOutcome[] OfMode, ModeLink Link)
    : AnnotationOutcome(Annotation, [.. OfMode.SelectMany(outcome => outcome.Shards)]);

/// <summary>The stages of a study of both modes.</summary>
internal static class BothModes
{
    /// <summary>Each mode learns by itself, and hears the other before it is weighed and sampled.</summary>
    public static async Task<BothModesOutcome> RunJointAsync(ModePair pair, JointPipeline[] pipelines)
    {
        var learned = await Task.WhenAll(pipelines.Select(pipeline => pipeline.LearnAsync()));
        LearnedMode[] modes = [.. pair.Studies.Zip(learned, (study, rounds) => new LearnedMode(study, rounds.Model, rounds.Anchors))];
        var link = new ModeLink(
            pair,
            Array.ConvertAll(modes, mode =>
                Array.ConvertAll(mode.Anchors, anchor => new ModeAnchor(anchor.Formula, anchor.Peak, anchor.Probability))
            )
        );
        var heard = Array.ConvertAll([ModePair.Positive, ModePair.Negative], mode => new ModeExchange(mode, modes, link).Hear());
        AnnotationOutcome[] outcomes =
        [
            .. await Task.WhenAll(pipelines.Select((pipeline, mode) => pipeline.SolveAsync(learned[mode], heard[mode]))),
        ];
        var annotations = Array.ConvertAll(outcomes, outcome => outcome.Annotation);
        return new BothModesOutcome(pair, new ModeMerger(pair, link, annotations, heard).Merge(), outcomes, link);
    }

    /// <summary>The published models know one mode, so their results are only put together.</summary>
    public static BothModesOutcome Combine(ModePair pair, AnnotationOutcome[] outcomes)
    {
        var annotations = Array.ConvertAll(outcomes, outcome => outcome.Annotation);
        var link = new ModeLink(
            pair,
            Array.ConvertAll(annotations, annotation =>
                Array.ConvertAll(annotation.Instances, instance => new ModeAnchor(instance.Formula, instance.Anchor, instance.Probability))
            )
        );
        return new BothModesOutcome(pair, new ModeMerger(pair, link, annotations, null).Merge(), outcomes, link);
    }
}
