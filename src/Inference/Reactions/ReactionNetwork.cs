using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Reactions;

/// <summary>A compound as a reaction names it.</summary>
/// <param name="Aliases">Its ids in other databases, and its name.</param>
/// <param name="Formula">Neutral; null if the file gives none.</param>
internal sealed record Species(string Id, string[] Aliases, Formula? Formula = null);

/// <param name="IsEquation">Whether cofactors may be among its species, which they are not in a chosen pair.</param>
internal sealed record Reaction(string Name, Species[] Substrates, Species[] Products, bool IsEquation);

/// <summary>Connects each substrate of a known reaction with each of its products.</summary>
internal sealed class ReactionNetwork : IBiochemistry
{
    // Water, CO2, ammonia, O2, peroxide, phosphate, diphosphate, AMP, ADP, ATP, NAD(H), NADP(H), FAD(H2) and CoA take part in so many
    // reactions that they would connect everything.
    private static readonly HashSet<Formula> Cofactors =
    [
        .. (
            "H2O CO2 H3N O2 H2O2 H3O4P H4O7P2 C10H14N5O7P C10H15N5O10P2 C10H16N5O13P3 C21H27N7O14P2 C21H29N7O14P2 "
            + "C21H28N7O17P3 C21H30N7O17P3 C27H33N9O15P2 C27H35N9O15P2 C21H36N7O16P3S H"
        )
            .Split(' ')
            .Select(Formula.Parse),
    ];

    private readonly Dictionary<(Formula, Formula), string> names = [];
    private readonly HashSet<(string Id, Formula Partner)> partners = [];

    public ReactionNetwork(IReadOnlyList<Reaction> reactions, CandidateTable candidates)
    {
        var lookup = new CompoundLookup(candidates);
        var found = new Dictionary<string, Compound[]>();
        foreach (var reaction in reactions)
        {
            var substrates = Side(reaction.Substrates, reaction.IsEquation);
            var products = Side(reaction.Products, reaction.IsEquation);
            foreach (var substrate in substrates)
            {
                foreach (var product in products.Where(product => !product.Formula.Equals(substrate.Formula)))
                    Join(substrate, product, reaction.Name);
            }
        }

        SpeciesCount = found.Count;
        Unmatched = [.. found.Where(species => species.Value.Length == 0).Select(species => species.Key)];

        // A side of nothing but cofactors keeps them: they are then what the reaction is about.
        Compound[] Side(Species[] side, bool isEquation)
        {
            var compounds = Array.ConvertAll(side, Find);
            var isCofactor = side.Select((species, s) => isEquation && IsCofactor(species, compounds[s])).ToArray();
            return [.. compounds.Where((_, s) => !isCofactor[s] || !isCofactor.Contains(false)).SelectMany(matches => matches)];
        }

        Compound[] Find(Species species) => found.TryGetValue(species.Id, out var known) ? known : found[species.Id] = lookup.Find(species);
    }

    public int SpeciesCount { get; }

    /// <summary>The ids that match no compound, in the order of the reactions.</summary>
    public string[] Unmatched { get; }

    public INeighbours Connect(FormulaTable formulas) => Among(formulas);

    public Task<long> CountPairsAsync(FormulaTable formulas, ITaskRunner runner) =>
        Task.FromResult(Among(formulas).Neighbours.LongLength / 2);

    private Connections Among(FormulaTable formulas)
    {
        var reacting = names.Keys.Select(pair => pair.Item1).ToHashSet();
        var places = formulas.Index().Where(item => reacting.Contains(item.Item)).ToDictionary(item => item.Item, item => item.Index);
        var pairs = new List<(int, int)>();
        foreach (var (first, second) in names.Keys)
        {
            if (places.TryGetValue(first, out var a) && places.TryGetValue(second, out var b) && a < b)
                pairs.Add((a, b));
        }

        return Connections.Of(formulas.Count, [.. pairs]) with
        {
            NeighboursOfCompound = partners
                .Where(pair => places.ContainsKey(pair.Partner))
                .ToLookup(pair => pair.Id, pair => places[pair.Partner]),
        };
    }

    public string Describe(Formula first, Formula second) => names[(first, second)];

    private static bool IsCofactor(Species species, Compound[] matches) =>
        (matches is [var match, ..] ? match.Formula : species.Formula) is { } formula && Cofactors.Contains(formula);

    private void Join(Compound substrate, Compound product, string reaction)
    {
        var name = reaction.Length > 0 ? reaction : $"{substrate.Id} - {product.Id}";
        names.TryAdd((substrate.Formula, product.Formula), name);
        names.TryAdd((product.Formula, substrate.Formula), name);
        partners.Add((substrate.Id, product.Formula));
        partners.Add((product.Id, substrate.Formula));
    }
}
