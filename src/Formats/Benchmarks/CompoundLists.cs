using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Benchmarks;

/// <summary>Reads the lists of compounds that decoys are made from, or kept apart from.</summary>
internal sealed class CompoundLists(InputLog inputs)
{
    /// <summary>What a made-up decoy must not be. Nearly any sample holds some common metabolites, listed or not.</summary>
    public static IEnumerable<Formula> Suspected(IEnumerable<Formula> present) => present.Concat(DatabaseReader.CommonFormulas);

    /// <summary>The first compound of each formula.</summary>
    public Compound[] Compounds(string role, string path) =>
        [.. inputs.ReadDatabase(role, InputFile.Open(path)).Compounds.DistinctBy(compound => compound.Formula)];

    public Formula[] Formulas(string role, string path) => Array.ConvertAll(Compounds(role, path), compound => compound.Formula);
}
