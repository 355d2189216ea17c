using Ionweave.Inference.Models.MetAssign;

namespace Ionweave.Messages.Tasks;

internal static class MetAssignTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["metassign-match"] = typeof(MatchPositions),
        ["metassign-positions"] = typeof(Position[]),
        ["metassign-mixture"] = typeof(Mixture),
        ["metassign-chain"] = typeof(SampleMixture),
        ["metassign-trace"] = typeof(MixtureSampled),
    };
}
