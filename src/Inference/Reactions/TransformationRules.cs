using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Reactions;

/// <summary>Connects formulas that differ by a transformation.</summary>
internal sealed class TransformationRules : IBiochemistry
{
    // A change and its reverse are one rule, kept as the one that adds mass.
    private readonly Dictionary<Formula, string> nameOfGain = [];

    public TransformationRules(IEnumerable<Transformation> transformations)
    {
        foreach (var (name, change) in transformations)
            nameOfGain.TryAdd(AsGain(change), name);
    }

    public int Count => nameOfGain.Count;

    public INeighbours Connect(FormulaTable formulas) => new NeighbourSearch(formulas, [.. nameOfGain.Keys]);

    public Task<long> CountPairsAsync(FormulaTable formulas, ITaskRunner runner) =>
        CountPairs.OfAllAsync(formulas, [.. nameOfGain.Keys.Select(FormulaKey.Of)], runner);

    public string Describe(Formula first, Formula second) => nameOfGain[AsGain(second - first)];

    private static Formula AsGain(Formula change) => change.MonoisotopicMass < 0 ? change * -1 : change;
}
