using Ionweave.Chemistry;
using Ionweave.Inference.Cliques.Search;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Ions;

/// <summary>The peaks of one clique, strongest first. A <em>member</em> is an index into them.</summary>
/// <param name="Gains">The <see cref="Link.Gain"/> of each member with each stronger one, row after row.</param>
internal sealed record Clique(int[] Peaks, double[] Mz, double[] LogIntensity, float[] Gains)
{
    public int Count => Peaks.Length;

    /// <summary>In the order of their strongest peaks.</summary>
    public static Clique[] All(Peaks peaks, SimilarityNetwork network, int[] cliqueOfPeak)
    {
        var members = new Buckets(cliqueOfPeak, peaks.Count);
        var memberOfPeak = new int[peaks.Count];
        var cliques = new List<Clique>();
        for (var name = 0; name < members.Count; name++)
        {
            if (members[name].IsEmpty)
                continue;
            var own = members[name].ToArray();
            var gains = new float[Place(own.Length, 0)];
            for (var member = 0; member < own.Length; member++)
            {
                memberOfPeak[own[member]] = member;
                foreach (var link in network[own[member]])
                {
                    if (link.Peak < own[member] && cliqueOfPeak[link.Peak] == name)
                        gains[Place(member, memberOfPeak[link.Peak])] = link.Gain;
                }
            }

            cliques.Add(new Clique(own, peaks.Mz.At(own), peaks.LogIntensity.At(own), gains));
        }

        return [.. cliques];
    }

    /// <summary>Runs of cliques that hold about so many peaks.</summary>
    public static IEnumerable<Range> Batches(Clique[] cliques, int usualPeaks)
    {
        for (int start = 0, end = 0; start < cliques.Length; start = end)
        {
            var size = 0;
            while (end < cliques.Length && size < usualPeaks)
                size += cliques[end++].Count;
            yield return start..end;
        }
    }

    public double Cosine(int first, int second) =>
        first == second ? 1 : new Link(0, Gains[Place(Math.Max(first, second), Math.Min(first, second))]).Cosine;

    private static int Place(int weaker, int stronger) => (weaker * (weaker - 1) / 2) + stronger;
}

/// <summary>A member's place in an isotope pattern.</summary>
/// <param name="Monoisotopic">The member that heads the pattern, which may be itself.</param>
/// <param name="ChargeCount">0 if no isotope shows it.</param>
internal readonly record struct IsotopeCall(int Monoisotopic, IsotopeLabel Label, int ChargeCount);

/// <summary>What one annotation says of a monoisotopic member.</summary>
/// <param name="Group">The strongest of the members that are annotated together. Scores compare only within a group.</param>
/// <param name="Ion">Index into the model's ions, or -1 if the annotation leaves the member out.</param>
/// <param name="IonCount">The adducts that point to this mass; with 1 the reading is only the likeliest guess.</param>
internal readonly record struct Reading(int Member, int Group, int Rank, int Ion, int IonCount, double NeutralMass, double Score);

/// <param name="Readings">By member, then rank.</param>
internal sealed record CliqueAnnotation(IsotopeCall[] Isotopes, Reading[] Readings);
