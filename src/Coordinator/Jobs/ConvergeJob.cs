using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Studies.Convergence;
using Ionweave.Messages.Tasks;

namespace Ionweave.Coordinator.Jobs;

/// <summary>What a model offers to a convergence study: a part of its posterior that can be sampled on its own.</summary>
/// <param name="QuantityCount">Its yes-or-no quantities, which are numbered from 0.</param>
/// <param name="Describe">Called on the coordinator, for the quantities that varied.</param>
/// <param name="Chain">The task that runs one chain on <paramref name="Input"/>.</param>
internal sealed record ChainShard<TInput>(
    TInput Input,
    int QuantityCount,
    Func<int, Quantity> Describe,
    Func<ChainOrder, ITask<TInput, ChainDrawn>> Chain
)
    where TInput : class;

/// <summary>
/// Runs every chain of every shard and diagnoses them, holding only so many draws at once. Small shards go in batches.
/// A shard that is too large alone is diagnosed in blocks of quantities, each of which reads the chains back from their checkpoints.
/// </summary>
internal sealed class ConvergeJob(StudyDesign design, TaskRunner runner, long maxDrawBytes = ConvergeJob.MaxDrawBytes)
{
    public const long MaxDrawBytes = 128 << 20;

    public async Task<StudyResult> RunAsync<TInput>(IReadOnlyList<ChainShard<TInput>> shards)
        where TInput : class
    {
        var blocks = shards.SelectMany((shard, s) => Blocks(s, shard.QuantityCount)).ToArray();
        runner.Expect("sample", blocks.Length * design.Chains);
        runner.Expect("diagnose", blocks.Length);
        var collector = new StudyCollector(design);
        var cpuSeconds = 0.0;
        foreach (var batch in Batches(blocks))
        {
            foreach (var (block, done) in batch.Zip(await Task.WhenAll(batch.Select(block => DiagnoseAsync(shards[block.Shard], block)))))
            {
                collector.Add(block.Shard, shards[block.Shard].Describe, done.Diagnosis, done.LogWeights);
                cpuSeconds += block.First == 0 ? done.CpuSeconds : 0;
            }
        }

        return collector.Finish(shards.Count, cpuSeconds);
    }

    private async Task<(BlockDiagnosis Diagnosis, double[][] LogWeights, double CpuSeconds)> DiagnoseAsync<TInput>(
        ChainShard<TInput> shard,
        Block block
    )
        where TInput : class
    {
        var draws = new List<ChainDraws>();
        var cpuSeconds = 0.0;
        foreach (
            var wave in Enumerable
                .Range(0, design.Chains)
                .Chunk((int)Math.Clamp(maxDrawBytes / BytesPerChain(shard.QuantityCount), 1, design.Chains))
        )
        {
            var work = wave.Select(chain => new Work<TInput, ChainDrawn>(
                new TaskId("sample", 0, block.Shard, chain),
                shard.QuantityCount,
                shard.Input,
                shard.Chain(design.Order(chain))
            ));
            foreach (var chain in await Task.WhenAll(runner.Start(work)))
            {
                // The log weight goes with the shard's first block.
                var slice = chain.Draws.Slice(block.First, block.End);
                draws.Add(block.First == 0 ? slice : slice with { LogWeights = [] });
                cpuSeconds += chain.CpuSeconds;
            }
        }

        // Its cost puts it ahead of waiting chains, so that the batch does not end on it.
        var diagnose = new Work<ChainDraws[], BlockDiagnosis>(
            new TaskId("diagnose", block.Number, block.Shard),
            long.MaxValue,
            [.. draws],
            new DiagnoseDraws(design)
        );
        return (await runner.Start([diagnose])[0], [.. draws.Select(chain => chain.LogWeights)], cpuSeconds);
    }

    /// <summary>At most, when every quantity held in some draw.</summary>
    private long BytesPerChain(int quantities) => ((long)quantities * (sizeof(int) + (design.Draws / 8))) + (design.Draws * sizeof(double));

    private IEnumerable<Block> Blocks(int shard, int quantities)
    {
        var count = (int)(((BytesPerChain(quantities) * design.Chains) - 1) / maxDrawBytes) + 1;
        count = Math.Clamp(count, 1, Math.Max(1, quantities));
        return Enumerable
            .Range(0, count)
            .Select(i => new Block(shard, i, (int)((long)quantities * i / count), (int)((long)quantities * (i + 1) / count)));
    }

    /// <summary>Two blocks of one shard never share a batch, since they would ask for the same tasks at once.</summary>
    private IEnumerable<Block[]> Batches(Block[] blocks)
    {
        for (int start = 0, end; start < blocks.Length; start = end)
        {
            var bytes = Bytes(blocks[start]);
            end = start + 1;
            while (end < blocks.Length && blocks[end].Number == 0 && (bytes += Bytes(blocks[end])) <= maxDrawBytes)
                end++;
            yield return blocks[start..end];
        }

        long Bytes(Block block) => BytesPerChain(block.End - block.First) * design.Chains;
    }

    /// <summary>A shard's quantities from one up to another.</summary>
    private readonly record struct Block(int Shard, int Number, int First, int End);
}
