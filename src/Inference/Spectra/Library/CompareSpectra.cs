using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>Cleaned reference spectra, without the names that comparing them does not need.</summary>
internal sealed record ReferenceBatch(FragmentSpectrum[] Spectra, bool[] IsUnitResolution);

internal readonly record struct Comparison(int Query, int Reference, int Fragments, float Score);

/// <summary>Scores each reference of a <see cref="ReferenceBatch"/> against the <see cref="LibraryQueries"/> with its precursor.</summary>
internal sealed record CompareSpectra : ITask<InputSet, Comparison[]>
{
    public Comparison[] Run(InputSet input, CancellationToken cancellation)
    {
        var queries = input.Get<LibraryQueries>();
        var (references, isUnitResolution) = input.Get<ReferenceBatch>();
        var prepared = new Dictionary<(int Query, double ToleranceMz), (double[] Mz, double[] Weights)>();
        List<Comparison> comparisons = [];
        for (var reference = 0; reference < references.Length; reference++)
        {
            cancellation.ThrowIfCancellationRequested();
            var toleranceMz = isUnitResolution[reference] ? EntropySimilarity.UnitToleranceMz : EntropySimilarity.ToleranceMz;
            var weights = EntropySimilarity.Weights(references[reference]);
            var (first, end) = queries.Near(references[reference].PrecursorMz);
            for (var query = first; query < end; query++)
            {
                if (!prepared.TryGetValue((query, toleranceMz), out var own))
                {
                    var spectrum = EntropySimilarity.Clean(queries.Spectra[query], toleranceMz);
                    own = (spectrum.Mz, EntropySimilarity.Weights(spectrum));
                    prepared[(query, toleranceMz)] = own;
                }

                var (score, fragments) = EntropySimilarity.Of(own.Mz, own.Weights, references[reference].Mz, weights, toleranceMz);
                comparisons.Add(new Comparison(query, reference, fragments, (float)score));
            }
        }

        return [.. comparisons];
    }
}
