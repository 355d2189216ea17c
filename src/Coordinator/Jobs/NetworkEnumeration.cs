using Ionweave.Chemistry;
using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Enumerates candidate formulas, in shards of neutral mass.</summary>
internal static class NetworkEnumeration
{
    private const string Stage = "enumerate";
    private const int WindowsPerShard = 500;

    public static async Task<Formula[]> RunAsync(MassWindow[] windows, ElementBounds bounds, TaskRunner runner)
    {
        var shards = ShardLimits.Divide([.. Enumerable.Range(0, windows.Length)], WindowsPerShard);
        var task = new EnumerateFormulas(bounds.ToString());

        // Heavier windows hold more formulas, so a shard's number serves as its cost.
        var work = shards.Select(
            (shard, s) => new Work<MassWindow[], FormulasEnumerated>(new TaskId(Stage, 0, s), s + 1, windows.At(shard), task)
        );
        return Arrays.Join(await runner.RunAsync(Stage, work), part => part.Formulas);
    }
}
