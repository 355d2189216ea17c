using System.Runtime.Intrinsics;
using Ionweave.Chemistry.Structures;
using Ionweave.Inference.Mrm.Library;

namespace Ionweave.Inference.Mrm.Pooled;

/// <summary>
/// For each atom environment: how often the library's ions that hold it show each light fragment and each light loss. This finds
/// a functional group's marker ions, rearranged or not, in molecules that are otherwise unalike.
/// </summary>
internal sealed class EnvironmentRates
{
    private const int MaxMass = 224;
    private const int BandLength = 2 * MaxMass;
    private const int Length = Protocol.Bands * BandLength;
    private const int MinIons = 3;
    private const float PriorTrials = 3;

    private readonly Dictionary<ulong, Tally> tallies;

    public EnvironmentRates(IonLibrary library)
    {
        var held = Array.ConvertAll(library.Structures(), structure => EnvironmentsOf(structure.Molecule));
        tallies = held.SelectMany(hashes => hashes)
            .CountBy(hash => hash)
            .Where(count => count.Value >= MinIons)
            .ToDictionary(count => count.Key, count => new Tally(count.Value, new float[Protocol.Bands], new float[Length]));
        foreach (var (ion, hashes) in library.Ions.Zip(held))
        {
            var shown = Shown(ion);
            foreach (var tally in hashes.Select(tallies.GetValueOrDefault).OfType<Tally>())
            {
                foreach (var at in shown)
                    tally.Hits[at]++;
                for (var band = 0; band < Protocol.Bands; band++)
                    tally.Trials[band] += ion.IsMeasured(band) ? 1 : 0;
            }
        }
    }

    /// <param name="own">The ion's own entry in the library, to be left out.</param>
    public void AddTo(FeatureSheet sheet, Molecule molecule, LibraryIon? own)
    {
        Span<float> ownHits = stackalloc float[Length];
        Span<float> best = stackalloc float[Length];
        Span<float> sum = stackalloc float[Length];
        foreach (var at in own is null ? [] : Shown(own))
            ownHits[at] = 1;
        var used = 0;
        foreach (var hash in EnvironmentsOf(molecule))
        {
            if (!tallies.TryGetValue(hash, out var tally) || tally.Ions - (own is null ? 0 : 1) < MinIons)
                continue;
            used++;
            for (var band = 0; band < Protocol.Bands; band++)
            {
                var scale = 1 / (tally.Trials[band] - (own?.IsMeasured(band) is true ? 1 : 0) + PriorTrials);
                var range = (band * BandLength)..((band + 1) * BandLength);
                Merge(Lanes.Of(tally.Hits.AsSpan(range)), Lanes.Of(ownHits[range]), scale, Lanes.Of(best[range]), Lanes.Of(sum[range]));
            }
        }

        for (var at = 0; at < Length && used > 0; at++)
        {
            var band = at / BandLength;
            var kind = at / MaxMass % 2;
            var mass = at % MaxMass;
            if (mass > sheet.Precursor)
                continue;
            var fragment = kind == (int)ProductKind.Fragment ? mass : sheet.Precursor - mass;
            sheet.BestEnvironment[kind][band][fragment] = best[at];
            sheet.MeanEnvironment[kind][band][fragment] = sum[at] / used;
        }
    }

    private static void Merge(
        Span<Vector256<float>> hits,
        Span<Vector256<float>> own,
        float scale,
        Span<Vector256<float>> best,
        Span<Vector256<float>> sum
    )
    {
        for (var i = 0; i < hits.Length; i++)
        {
            var rate = (hits[i] - own[i]) * scale;
            best[i] = Vector256.MaxNative(best[i], rate);
            sum[i] += rate;
        }
    }

    /// <summary>Sorted, so that sums do not depend on how the molecule was spelt.</summary>
    private static ulong[] EnvironmentsOf(Molecule molecule) =>
        [.. AtomEnvironments.Of(molecule, 2).SelectMany(layer => layer).Distinct().Order()];

    private static List<int> Shown(LibraryIon ion)
    {
        var places = new List<int>();
        foreach (var peak in ion.Peaks)
        {
            for (var band = 0; band < Protocol.Bands; band++)
            {
                if (peak.IsPresent(band) && peak.Mass < MaxMass)
                    places.Add((band * BandLength) + peak.Mass);
                if (peak.IsPresent(band) && ion.NominalPrecursor - peak.Mass < MaxMass)
                    places.Add((band * BandLength) + MaxMass + ion.NominalPrecursor - peak.Mass);
            }
        }

        return places;
    }

    private sealed record Tally(int Ions, float[] Trials, float[] Hits);
}
