using System.Text.RegularExpressions;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Reactions;

/// <summary>Finds the database's compounds for a reaction's species: by id, else by another id or a name, else by formula.</summary>
internal sealed partial class CompoundLookup(CandidateTable candidates)
{
    private readonly ILookup<string, Compound> byId = Index(candidates, compound => compound.Id);
    private readonly Lazy<ILookup<string, Compound>> byName = new(() => Index(candidates, compound => compound.ListedName));
    private readonly Lazy<Dictionary<Formula, Compound[]>> byFormula = new(() => candidates.ToDictionary(c => c.Formula, c => c.Compounds));

    public Compound[] Find(Species species)
    {
        var keys = species.Aliases.Prepend(species.Id).Select(Key).ToArray();
        var named = keys.Select(key => byId[key]).Concat(keys.Select(key => byName.Value[key])).FirstOrDefault(found => found.Any());
        return named?.ToArray() ?? (species.Formula is { } formula ? byFormula.Value.GetValueOrDefault(formula, []) : []);
    }

    private static ILookup<string, Compound> Index(CandidateTable candidates, Func<Compound, string> text) =>
        candidates.SelectMany(candidate => candidate.Compounds).ToLookup(compound => Key(text(compound)));

    /// <summary>Without case, KEGG's <c>cpd:</c>, or the zeros by which HMDB's old and new ids differ.</summary>
    private static string Key(string id) => Decoration().Replace(id.ToUpperInvariant(), "");

    [GeneratedRegex("^CPD:|(?<=^HMDB)0+")]
    private static partial Regex Decoration();
}
