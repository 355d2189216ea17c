using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Mass;

namespace Ionweave.Coordinator.Jobs;

/// <summary>What every model returns. A model adds what is its own in a derived record.</summary>
internal record AnnotationOutcome(Annotation Annotation, ShardSummary[] Shards)
{
    public bool IsConverged => Array.TrueForAll(Shards, shard => shard.IsConverged);
}

/// <summary>Annotates a study with the model that the settings name.</summary>
internal static class AnnotationJob
{
    public static Task<AnnotationOutcome> RunAsync(Study study, AnnotationSettings settings, TaskRunner runner) =>
        settings.Model switch
        {
            ModelKind.Joint => new JointJob(study, settings, runner).RunAsync(),
            ModelKind.MetAssign => new MetAssignJob(study, settings, runner).RunAsync(),
            ModelKind.Network => new NetworkJob(study, settings, runner).RunAsync(),
            _ => ByMassAsync(study, settings, runner),
        };

    private static async Task<AnnotationOutcome> ByMassAsync(Study study, AnnotationSettings settings, TaskRunner runner)
    {
        var (matches, likelihoodTotals) = await new MatchStage(study, settings, runner).ByMassAsync(listCandidates: true);
        return new AnnotationOutcome(MassAnnotation.Assemble(study, matches, likelihoodTotals), []);
    }
}
