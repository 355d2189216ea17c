using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>A formula is likelier where formulas that are one reaction away were found.</summary>
/// <param name="Odds">What the odds of a formula are multiplied by, at 0, 1, 3, 7, 15 and 31 neighbours.</param>
internal sealed record NeighbourEvidence(double[] Odds) : IDescribed
{
    private static Grid Levels => new(0, 1, 6);

    public static NeighbourEvidence Start() => new(Levels.Flat(1));

    public static GridPoint Level(double neighbours) => Levels.Locate(Math.Log2(1 + neighbours));

    /// <summary>About the formulas whose neighbours <see cref="Count"/> will ask for.</summary>
    public static IEnumerable<int> LikelyToCount(AnchorPosterior[] anchors) =>
        anchors.Where(anchor => anchor.Probability >= Tuning.Learning.MinNeighbour / 2).Select(anchor => anchor.Formula).Distinct();

    /// <summary>
    /// For each formula, the expected number of its neighbours that are present. A neighbour counts about as likely as it would be without
    /// neighbours of its own, so that two doubtful formulas cannot vouch for each other; and not at all where the two co-elute,
    /// since an adduct or an in-source loss looks like a reaction.
    /// </summary>
    public static double[] Count(Study study, LearnedModel used, AnchorPosterior[] anchors, double[] first)
    {
        if (study.Connections is not { } connections)
            return [];
        var presence = new double[study.Candidates.Count];
        var ranges = new (int First, int End)[study.Candidates.Count];
        for (var i = 0; i < anchors.Length; i++)
        {
            var formula = anchors[i].Formula;
            presence[formula] += first[i];
            ranges[formula] = (ranges[formula].End > 0 ? ranges[formula].First : i, i + 1);
        }

        var counts = new double[presence.Length];
        for (var formula = 0; formula < presence.Length; formula++)
        {
            if (presence[formula] < Tuning.Learning.MinNeighbour)
                continue;
            var factor =
                used.FormulaOdds.Length > 0
                    ? Math.Min(Tuning.Learning.MaxNeighbourDiscount, used.FormulaOdds[formula] / study.PriorOf(formula))
                    : 1;
            var unaided = presence[formula] / (presence[formula] + (Math.Max(0, 1 - presence[formula]) * factor));
            foreach (var neighbour in connections[formula])
                counts[neighbour] += unaided * (1 - CoElution(formula, neighbour));
        }

        return counts;

        // The probability that their first instances elute together, if both are present.
        double CoElution(int a, int b)
        {
            var together = 0.0;
            for (var j = ranges[b].First; j < ranges[b].End; j++)
            {
                for (var i = ranges[a].First; i < ranges[a].End; i++)
                {
                    var gap = study.Peaks.RtSeconds[anchors[i].Peak] - study.Peaks.RtSeconds[anchors[j].Peak];
                    together += Math.Abs(gap) <= study.Instrument.SameInstanceSeconds ? first[i] * first[j] : 0;
                }
            }

            return together > 0 ? Math.Min(1, together / (presence[a] * presence[b])) : 0;
        }
    }

    /// <param name="ownOdds">The formula's prior odds without its neighbours.</param>
    public double Factor(GridPoint level, double ownOdds) =>
        Math.Min(level.Read(Odds), Math.Max(1, Tuning.Laws.MaxOddsByNeighbours / ownOdds));

    /// <summary>No neighbours is the reference. Each further level is drawn towards the one before, and is never below it.</summary>
    /// <param name="present">Formulas at each level, and likewise those that the present odds expect.</param>
    public NeighbourEvidence Fit(double[] present, double[] expected, double rateChange)
    {
        var prior = Tuning.Learning.PriorNeighbours;
        var odds = Levels.Flat(1);
        for (var k = 1; k < odds.Length; k++)
            odds[k] = Math.Max(odds[k - 1], (present[k] + prior) / ((rateChange * expected[k] / Odds[k]) + (prior / odds[k - 1])));
        return new NeighbourEvidence(odds);
    }

    public void Describe(LearnedValues values, Study study)
    {
        values.Json["neighbour_odds"] = null;
        if (study.Connections is null)
            return;
        values.Column("neighbour_odds", "neighbours", Levels.Tabulate(level => Math.Pow(2, level) - 1));
        values.Column("neighbour_odds", "odds_factor", Odds);
    }
}
