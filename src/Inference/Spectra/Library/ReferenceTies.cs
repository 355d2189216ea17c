using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Spectra.Library;

/// <summary>The references of one structure, by its best hit.</summary>
/// <param name="Compounds">Those of the candidate that it is; empty if only the library has it.</param>
internal sealed record MatchedStructure(LibraryHit Hit, int[] Compounds);

/// <summary>
/// Ties references to the compounds of one formula, and to each other. Stereoisomers are one structure, since their spectra are alike.
/// </summary>
internal sealed class ReferenceTies
{
    private const int SkeletonLength = 14;

    private readonly Candidate candidate;
    private readonly Dictionary<string, string> keyOfName = [];
    private readonly ILookup<string, int> compoundsOfKey;

    public ReferenceTies(Candidate candidate)
    {
        this.candidate = candidate;
        compoundsOfKey = candidate
            .Compounds.SelectMany((compound, c) => KeysOf(compound.InchiKey, [compound.Id], [compound.Name]).Select(key => (key, c)))
            .ToLookup(pair => pair.key, pair => pair.c);
    }

    /// <summary>Whether the reference is of this formula: by its own, or else by a compound that it names.</summary>
    public bool Holds(ReferenceSpectrum reference) => reference.Formula?.Equals(candidate.Formula) ?? CompoundsOf(reference).Length > 0;

    /// <summary>By descending score.</summary>
    public MatchedStructure[] Of(LibraryHit[] hits)
    {
        var compounds = Array.ConvertAll(hits, hit => CompoundsOf(hit.Reference));
        var sets = new DisjointSets(hits.Length);
        var firstWithKey = new Dictionary<string, int>();
        foreach (var (i, (_, reference, _, _)) in hits.Index())
        {
            // Synonyms and ids may be those of a whole class, so they join references only through a compound of the database.
            foreach (var key in KeysOf(reference.InchiKey, [], [reference.Name]).Concat(compounds[i].Select(c => $"compound {c}")))
            {
                if (!firstWithKey.TryAdd(key, i))
                    sets.Join(firstWithKey[key], i);
            }
        }

        return
        [
            .. Enumerable
                .Range(0, hits.Length)
                .GroupBy(sets.Find)
                .Select(set => new MatchedStructure(
                    set.Select(i => hits[i]).Min(MatchQuality.BestFirst)!,
                    [.. set.SelectMany(i => compounds[i]).Distinct()]
                ))
                .OrderByDescending(structure => structure.Hit.Score)
                .ThenBy(structure => structure.Hit, MatchQuality.BestFirst),
        ];
    }

    private static string SkeletonOf(string inchiKey) => inchiKey.Length >= SkeletonLength ? inchiKey[..SkeletonLength] : "";

    /// <summary>An id of digits alone may be a row's number, which means nothing in another file.</summary>
    private IEnumerable<string> KeysOf(string inchiKey, string[] ids, string[] names) =>
        ids.Append(SkeletonOf(inchiKey))
            .Where(id => id.Any(char.IsLetter))
            .Select(id => $"id {id.ToUpperInvariant()}")
            .Concat(names.Select(KeyOf).Where(key => key.Length > 0).Select(key => $"name {key}"));

    /// <summary>Where both have an InChIKey, that overrules a synonym.</summary>
    private int[] CompoundsOf(ReferenceSpectrum reference) =>
        [
            .. KeysOf(reference.InchiKey, reference.CompoundIds, reference.Names)
                .SelectMany(key => compoundsOfKey[key])
                .Distinct()
                .Where(c =>
                    SkeletonOf(candidate.Compounds[c].InchiKey) is var listed
                    && SkeletonOf(reference.InchiKey) is var own
                    && (listed == own || listed == "" || own == "" || KeyOf(candidate.Compounds[c].Name) == KeyOf(reference.Name))
                ),
        ];

    private string KeyOf(string name) =>
        keyOfName.TryGetValue(name, out var key) ? key : keyOfName[name] = CompoundNames.KeyOf(name, candidate.Formula);
}
