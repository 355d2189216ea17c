using Ionweave.Chemistry.Structures;
using Ionweave.Inference.Mrm.Library;

namespace Ionweave.Inference.Mrm.Pooled;

/// <summary>The most similar library ions vote for their own fragments and for their own losses.</summary>
internal sealed class NeighbourVotes(IonLibrary library)
{
    public const int TraitCount = 3 * Protocol.Bands;

    private const int Neighbours = 30;

    /// <summary>The weight of a vote for a formula that this ion has not the atoms for.</summary>
    private const float MisfitWeight = 0.1f;

    private readonly Fingerprint[] prints = Array.ConvertAll(library.Structures(), structure => Print(structure));
    private readonly Composition[] wholes = Array.ConvertAll(library.Structures(), structure => structure.Ion(library.Polarity));

    /// <param name="own">The ion's own place in the library, to be left out; or -1.</param>
    /// <param name="traits">
    /// For each band: the nearest similarity, and how many fragments and how much of the intensity the neighbours give.
    /// </param>
    public void AddTo(FeatureSheet sheet, Structure structure, int own, Span<float> traits)
    {
        var nearest = Nearest(Print(structure), own);
        var whole = structure.Ion(library.Polarity);
        var faintest = (float)(library.Threshold * SpectrumPool.FaintShareOfThreshold);
        for (var band = 0; band < Protocol.Bands; band++)
        {
            var voters = nearest.FindAll(voter => library.Ions[voter.Ion].IsMeasured(band));
            var total = 0.01f + voters.Sum(voter => Cube(voter.Similarity));
            var sharpTotal = 1e-4f + voters.Sum(voter => Sharp(voter.Similarity));
            var fragments = 0f;
            var fragmented = 0f;
            foreach (var (index, similarity) in voters)
            {
                var ion = library.Ions[index];
                var weight = Cube(similarity) / total;
                var sharpWeight = Sharp(similarity) / sharpTotal;
                var offset = sheet.Precursor - ion.NominalPrecursor;
                foreach (var peak in ion.Peaks)
                {
                    if (peak.Share(band) <= faintest)
                        continue;
                    var vote = peak.IsPresent(band) ? weight : 0;
                    var sharpVote = sharpWeight * MathF.Log(peak.Share(band) / faintest) / 4;
                    fragments += vote;
                    fragmented = fragmented + (weight * peak.Share(band));
                    Cast(ProductKind.Fragment, peak.Mass, whole.Contains(peak.Formula));
                    Cast(ProductKind.Loss, peak.Mass + offset, peak.Formula.IsEmpty || whole.Contains(wholes[index] - peak.Formula));

                    void Cast(ProductKind kind, int mass, bool fits)
                    {
                        if (mass <= 0 || mass > sheet.Precursor)
                            return;
                        sheet.Votes[(int)kind][band][mass] += fits ? vote : MisfitWeight * vote;
                        sheet.SharpVotes[(int)kind][band][mass] += fits ? sharpVote : MisfitWeight * sharpVote;
                    }
                }
            }

            traits[3 * band] = voters.Count > 0 ? voters[0].Similarity : 0;
            traits[(3 * band) + 1] = MathF.Sqrt(fragments) / 4;
            traits[(3 * band) + 2] = fragmented;
        }
    }

    private static Fingerprint Print(Structure structure) => Fingerprint.Circular(structure.Molecule, withRepeats: true);

    private static float Cube(float similarity) => similarity * similarity * similarity;

    private static float Sharp(float similarity) => Cube(similarity) * Cube(similarity) * similarity;

    /// <summary>Most similar first.</summary>
    private List<(int Ion, float Similarity)> Nearest(Fingerprint print, int own)
    {
        var nearest = new List<(int Ion, float Similarity)>(Neighbours + 1);
        var bar = 0f;
        for (var ion = 0; ion < prints.Length; ion++)
        {
            // The smaller count of bits over the larger bounds the similarity.
            var fewer = Math.Min(print.Count, prints[ion].Count);
            var more = Math.Max(print.Count, prints[ion].Count);
            var similarity = fewer > bar * more ? print.Tanimoto(prints[ion]) : 0;
            if (similarity <= bar || ion == own)
                continue;
            var place = nearest.Count;
            while (place > 0 && nearest[place - 1].Similarity < similarity)
                place--;
            nearest.Insert(place, (ion, similarity));
            if (nearest.Count > Neighbours)
            {
                nearest.RemoveAt(Neighbours);
                bar = nearest[^1].Similarity;
            }
        }

        return nearest;
    }
}
