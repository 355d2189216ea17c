using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Models.Pipelines;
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
            ModelKind.Joint => await job.RunAsync(OfJoint(study, await AnnotationPipeline.Joint(study, settings, runner).PlanAsync())),
            ModelKind.MetAssign => await job.RunAsync(OfMetAssign(study, await new MetAssignPipeline(study, settings, runner).PlanAsync())),
            ModelKind.Network => await job.RunAsync(
                OfNetwork(study, settings, await new NetworkPipeline(study, settings, runner).PrepareAsync())
            ),
            _ => throw new ArgumentException($"The {settings.Model} model has no chains.", nameof(settings)),
        };
    }

    /// <summary>Shards that are enumerated have no chains to study.</summary>
    private static ChainShard<Forest[]>[] OfJoint(Study study, JointPlan plan) =>
        [
            .. from shard in plan.Shards
            where !shard.IsExact
            let pieces = shard.Build()
            select new ChainShard<Forest[]>(
                Array.ConvertAll(pieces, piece => piece.Forest),
                pieces.Sum(piece => piece.Forest.IndicatorCount),
                ForestDraws.Describe(study, pieces),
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

    /// <summary>The chains start anywhere, but take the other shards' support as it was last exchanged.</summary>
    private static ChainShard<NetworkModel>[] OfNetwork(Study study, AnnotationSettings settings, NetworkPipeline.Prepared prepared)
    {
        var (readings, _, _, plan, starts) = prepared;
        var delta = settings.Network.ToParameters(settings.FlatPrior).Delta;
        return
        [
            .. plan.Shards.Select(
                (shard, s) =>
                    new ChainShard<NetworkModel>(
                        shard,
                        shard.Choices.Length,
                        choice => Describe(readings[plan.ChoicesOf(s).Start.Value + choice].Match),
                        order => new DrawNetworkChain(delta, order, starts[s][0] with { Held = null })
                    )
            ),
        ];

        Quantity Describe(MassMatch match) =>
            new(
                QuantityKind.Feature,
                match.Peak,
                $"{study.Candidates[match.Formula].Formula}",
                $"{study.Ions[match.Ion].Adduct} {match.Isotopologue}"
            );
    }
}
