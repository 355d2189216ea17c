using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Reactions;

/// <summary>
/// Connects formulas that differ by a transformation, in one walk along the ascending masses for each. A formula's hash is
/// linear in its atoms, so the hash of a product is a sum, and no product is built.
/// </summary>
internal sealed class TransformationRules : IBiochemistry
{
    private const double SameMassDa = 1e-7;

    // A change and its reverse are one rule, kept as the one that adds mass.
    private readonly Dictionary<Formula, string> nameOfGain = [];

    public TransformationRules(IEnumerable<Transformation> transformations)
    {
        foreach (var (name, change) in transformations)
            nameOfGain.TryAdd(AsGain(change), name);
    }

    public int Count => nameOfGain.Count;

    public Connections Connect(Formula[] formulas)
    {
        var masses = Array.ConvertAll(formulas, formula => formula.MonoisotopicMass);
        var order = Arrays.SortOrder(masses);
        var sortedMasses = masses.At(order);
        var hashes = Array.ConvertAll(formulas, Hash).At(order);
        var gains = nameOfGain.Keys.ToArray();
        var pairs = new (int, int)[gains.Length][];
        Parallel.For(0, gains.Length, g => pairs[g] = Products(gains[g].MonoisotopicMass, Hash(gains[g]), sortedMasses, hashes, order));
        return Connections.Of(formulas.Length, Arrays.Join(pairs, part => part));
    }

    public string Describe(Formula first, Formula second) => nameOfGain[AsGain(second - first)];

    private static (int, int)[] Products(double gainedMass, long gainedHash, double[] masses, long[] hashes, int[] ids)
    {
        var pairs = new List<(int, int)>();
        for (int f = 0, first = 0; f < masses.Length; f++)
        {
            while (first < masses.Length && masses[first] < masses[f] + gainedMass - SameMassDa)
                first++;
            for (var product = first; product < masses.Length && masses[product] < masses[f] + gainedMass + SameMassDa; product++)
            {
                if (hashes[product] == hashes[f] + gainedHash)
                    pairs.Add((ids[f], ids[product]));
            }
        }

        return [.. pairs];
    }

    private static Formula AsGain(Formula change) => change.MonoisotopicMass < 0 ? change * -1 : change;

    private static long Hash(Formula formula)
    {
        var hash = 0L;
        foreach (var (element, count) in formula.Atoms)
            hash += count * (long)(new RandomStream(element.HillRank).NextDouble() * long.MaxValue);
        return hash;
    }
}
