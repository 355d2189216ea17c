using Ionweave.Chemistry;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Results;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Reactions;
using Ionweave.Inference.Sharding;

namespace Ionweave.Messages.Tasks;

internal static class AnnotationTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["match"] = typeof(MatchIons),
        ["match-range"] = typeof(MatchRange),
        ["formulas"] = typeof(FormulaTable),
        ["matches"] = typeof(MatchResult),
        ["count-pairs"] = typeof(CountPairs),
        ["pairs"] = typeof(PairsCounted),
        ["find-neighbours"] = typeof(FindNeighbours),
        ["neighbours"] = typeof(NeighbourLists),
        ["learn"] = typeof(CollectStatistics),
        ["window"] = typeof(TimeWindow),
        ["database"] = typeof(JointDatabase),
        ["model"] = typeof(LearnedModel),
        ["statistics"] = typeof(Statistics),
        ["build"] = typeof(BuildTrees),
        ["trees"] = typeof(WindowTrees),
        ["shard"] = typeof(SamplingShard),
        ["solve"] = typeof(SolveShard),
        ["shard-report"] = typeof(ShardReport),
        ["forests"] = typeof(Forest[]),

        ["foci"] = typeof(Focus[]),
        ["chain"] = typeof(RunChain),
        ["traces"] = typeof(ChainCompleted),
    };
}
