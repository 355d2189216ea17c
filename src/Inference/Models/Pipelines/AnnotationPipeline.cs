using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Mass;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Pipelines;

/// <summary>Annotates a study with the model that the settings name.</summary>
internal static class AnnotationPipeline
{
    public static async Task<AnnotationOutcome> RunAsync(Study study, AnnotationSettings settings, ITaskRunner runner) =>
        settings.Model switch
        {
            ModelKind.Joint => await Joint(study, settings, runner).RunAsync(),
            ModelKind.MetAssign => await new MetAssignPipeline(study, settings, runner).RunAsync(),
            ModelKind.Network => await new NetworkPipeline(study, settings, runner).RunAsync(),
            _ => await ByMassAsync(study, settings, runner),
        };

    public static JointPipeline Joint(Study study, AnnotationSettings settings, ITaskRunner runner) =>
        new(settings.Neighbours ? study : study with { Connections = null }, settings.Limits, settings.Budget, runner)
        {
            WeighsMassAlone = settings.FillsTables,
        };

    private static async Task<AnnotationOutcome> ByMassAsync(Study study, AnnotationSettings settings, ITaskRunner runner)
    {
        var (matches, likelihoodTotals) = await new MatchStage(study, settings.Limits, runner).ByMassAsync(listCandidates: true);
        return new AnnotationOutcome(MassAnnotation.Assemble(study, matches, likelihoodTotals), []);
    }
}
