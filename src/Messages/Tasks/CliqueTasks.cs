using Ionweave.Inference.Cliques.Ions;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Sharding;

namespace Ionweave.Messages.Tasks;

internal static class CliqueTasks
{
    public static readonly Dictionary<string, Type> Types = new(RawRunTasks.Types)
    {
        ["clique-search"] = typeof(SearchCliques),
        ["clique-shard"] = typeof(CliqueShard),
        ["clique-partitions"] = typeof(CliquePartitions),
        ["clique-annotate"] = typeof(AnnotateCliques),
        ["clique-members"] = typeof(Clique[]),
        ["clique-annotations"] = typeof(CliqueAnnotation[]),
    };
}

/// <summary>One of the independent searches of a shard.</summary>
internal sealed record SearchCliques(long Seed, int Round, int Search) : ITask<CliqueShard, CliquePartitions>
{
    public CliquePartitions Run(CliqueShard input, CancellationToken cancellation) =>
        new(CliqueRounds.Search(input, Seed, Round, Search, cancellation));
}

/// <param name="Cliques">For each block and node.</param>
internal sealed record CliquePartitions(int[][] Cliques);

internal sealed record AnnotateCliques(IonModel Model) : ITask<Clique[], CliqueAnnotation[]>
{
    public CliqueAnnotation[] Run(Clique[] input, CancellationToken cancellation)
    {
        var annotator = new CliqueAnnotator(Model);
        return Array.ConvertAll(input, clique =>
        {
            cancellation.ThrowIfCancellationRequested();
            return annotator.Annotate(clique);
        });
    }
}
