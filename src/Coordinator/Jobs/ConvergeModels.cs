using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Studies.Convergence;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Prepares a model as <c>annotate</c> does, and hands its shards to a convergence study.</summary>
internal static class ConvergeModels
{
    public static async Task<StudyResult> RunAsync(Study study, AnnotationSettings settings, StudyDesign design, TaskRunner runner)
    {
        var job = new ConvergeJob(design, runner.Within("study"));
        return settings.Model switch
        {
            ModelKind.Joint => await job.RunAsync(OfJoint(study, await AnnotationJob.Joint(study, settings, runner).PlanAsync())),
            ModelKind.MetAssign => await job.RunAsync(OfMetAssign(study, await new MetAssignJob(study, settings, runner).PlanAsync())),
            ModelKind.Network => await job.RunAsync(await new NetworkJob(study, settings, runner).ChainShardsAsync()),
            _ => throw new ArgumentException($"The {settings.Model} model has no chains.", nameof(settings)),
        };
    }

    /// <summary>Shards that are enumerated have no chains to study.</summary>
    private static ChainShard<Forest[]>[] OfJoint(Study study, JointPlan plan) =>
        [
            .. from shard in plan.Shards
            where !shard.IsExact
            select new ChainShard<Forest[]>(
                Array.ConvertAll(shard.Pieces, piece => piece.Forest),
                shard.Pieces.Sum(piece => piece.Forest.IndicatorCount),
                ForestDraws.Describe(study, shard.Pieces),
                order => new DrawForests(order)
            ),
        ];

    private static ChainShard<Mixture>[] OfMetAssign(Study study, MixturePlan plan) =>
        [
            .. from peaks in plan.Shards
            let mixture = plan.ToMixture(peaks)
            select new ChainShard<Mixture>(
                mixture,
                MixtureDraws.CountQuantities(mixture),
                MixtureDraws.Describe(study, mixture, plan.Positions, plan.PositionsOf(peaks)),
                order => new DrawMixture(order)
            ),
        ];
}
