using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>Streams references through tasks, and keeps for each peak the best spectrum of each of the library's compounds.</summary>
internal static class LibrarySearch
{
    private const string Stage = "library";
    private const int BatchSize = 4000;

    // Reading waits for the tasks, so that a library is never held whole.
    private const int MaxOpenBatches = 8;

    /// <returns>By peak, best first.</returns>
    public static async Task<ILookup<int, LibraryHit>> RunAsync(
        LibraryQueries queries,
        IEnumerable<ReferenceSpectrum> references,
        ITaskRunner runner
    )
    {
        var best = new Dictionary<(int Peak, string Name, string InchiKey, Formula? Formula, Polarity? Polarity), LibraryHit>();
        var open = new Queue<(ReferenceSpectrum[] Batch, Task<Comparison[][]> Result)>();
        foreach (var (shard, batch) in references.Chunk(BatchSize).Index())
        {
            var spectra = new ReferenceBatch(
                Array.ConvertAll(batch, reference => reference.Spectrum),
                Array.ConvertAll(batch, reference => reference.IsUnitResolution)
            );
            Work<InputSet, Comparison[]> work = new(
                new TaskId(Stage, 0, shard),
                batch.Length,
                new([queries, spectra]),
                new CompareSpectra()
            );
            open.Enqueue((batch, runner.RunAsync(Stage, [work])));
            if (open.Count == MaxOpenBatches)
                await MergeAsync();
        }

        while (open.Count > 0)
            await MergeAsync();
        return best.Values.Order(MatchQuality.BestFirst).ToLookup(hit => hit.Peak);

        async Task MergeAsync()
        {
            var (batch, result) = open.Dequeue();
            foreach (var (query, index, fragments, score) in (await result)[0])
            {
                var reference = batch[index];
                var hit = new LibraryHit(queries.Peaks[query], reference, score, fragments);
                var key = (hit.Peak, reference.Name, reference.InchiKey, reference.Formula, reference.Polarity);
                if (!best.TryGetValue(key, out var known) || MatchQuality.BestFirst.Compare(hit, known) < 0)
                    best[key] = hit;
            }
        }
    }
}
