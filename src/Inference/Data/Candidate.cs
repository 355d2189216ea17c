using Ionweave.Chemistry;

namespace Ionweave.Inference.Data;

/// <summary>A database entry, with its neutral formula.</summary>
internal sealed record Compound(string Id, string Name, Formula Formula);

/// <summary>The compounds that share a formula, which mass spectra cannot tell apart, in the order of the database.</summary>
internal sealed record Candidate(Formula Formula, Compound[] Compounds)
{
    /// <summary>Sorted by mass, so that nothing downstream depends on the order of the database.</summary>
    public static Candidate[] Group(IEnumerable<Compound> compounds)
    {
        var candidates = compounds.GroupBy(compound => compound.Formula).Select(group => new Candidate(group.Key, [.. group])).ToArray();
        Array.Sort(
            candidates,
            (a, b) =>
                a.Formula.MonoisotopicMass.CompareTo(b.Formula.MonoisotopicMass) is not 0 and var order
                    ? order
                    : string.CompareOrdinal(a.Formula.ToString(), b.Formula.ToString())
        );
        return candidates;
    }
}
