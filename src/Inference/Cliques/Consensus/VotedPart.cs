using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Cliques.Search;

namespace Ionweave.Inference.Cliques.Consensus;

/// <summary>What a cohort's runs say of the peaks in one stretch of time.</summary>
/// <param name="Abundances">Null to go by the votes alone.</param>
internal sealed record VotedPart(Votes Votes, Abundances? Abundances, Elution[] Elutions)
{
    // Runs repeat each other's mistake where two compounds elute together, so no number of votes gives higher odds.
    private const double MaxOdds = 2;

    /// <summary>
    /// The likelihood of CliqueMS, with the probability of a link in place of the squared cosine. Only peaks that elute apart, and that
    /// no run joins, may not share a clique.
    /// </summary>
    public SimilarityNetwork ToNetwork(CancellationToken cancellation)
    {
        var degrees = new int[Elutions.Length];
        ForEachLink(
            (first, second, _) =>
            {
                degrees[first]++;
                degrees[second]++;
            }
        );
        var network = new SimilarityNetwork(degrees);
        ForEachLink((first, second, support) => network.Add(first, second, Math.Sqrt(1 / (1 + (1 / Odds(first, second, support))))));
        return network;

        void ForEachLink(Action<int, int, Support> visit)
        {
            for (var first = 0; first < Elutions.Length; first++)
            {
                cancellation.ThrowIfCancellationRequested();
                var (_, from, to) = Elutions[first];
                for (var second = 0; second < first; second++)
                {
                    var support = Votes.Between(first, second);
                    if (support.Together > 0 || (Elutions[second].FromSeconds <= to && Elutions[second].ToSeconds >= from))
                        visit(first, second, support);
                }
            }
        }
    }

    /// <summary>Heights can confirm or undo a link that most runs make, but never make one against them.</summary>
    private double Odds(int first, int second, Support support) =>
        support.Odds < 1 || Abundances is null ? support.Odds : Math.Min(MaxOdds, support.Odds) * Abundances.LikelihoodRatio(first, second);
}
