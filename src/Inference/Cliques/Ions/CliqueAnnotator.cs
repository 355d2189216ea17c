using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Ions;

/// <summary>Annotates a clique: isotopes first, then the best annotations of each group of members that share candidate masses.</summary>
internal sealed class CliqueAnnotator(IonModel model)
{
    public const int Ranks = 5;

    private static readonly IsotopeLabel Potassium41 = IsotopeLabel.Of(41, "K");

    private readonly double[] baseShares = MassCandidates.BaseShares(model.Ions);

    public CliqueAnnotation Annotate(Clique clique)
    {
        var isotopes = IsotopeFinder.Find(clique, model);
        var masses = new MassCandidates(clique, isotopes, model, baseShares);
        var candidatesOf = new List<MassCandidate>[clique.Count];
        var linked = new DisjointSets(clique.Count);
        foreach (var head in masses.Heads)
        {
            foreach (var candidate in candidatesOf[head] = masses.BasedOn(head))
                Array.ForEach(candidate.Others, fit => linked.Join(head, fit.Member));
        }

        var groups = new Buckets(linked.SetOfEach(), clique.Count);
        var readings = new List<Reading>();
        foreach (var head in masses.Heads)
        {
            if (groups[head].Length == 1)
                AddLoneReadings(clique, masses, head, readings);
            else if (groups[head].ToArray() is [_, ..] group)
                AddReadings(clique, masses, group, MassSearch.Best(group, candidatesOf, model.PairTolerance), readings);
        }

        readings.Sort(static (a, b) => a.Member != b.Member ? a.Member - b.Member : a.Rank - b.Rank);
        return new CliqueAnnotation(Relabel(clique, isotopes, readings), [.. readings]);
    }

    /// <summary>34S that has merged with 13C2 looks like 41K, so the best adduct decides, provided that the same peaks fit.</summary>
    private IsotopeCall[] Relabel(Clique clique, IsotopeCall[] isotopes, List<Reading> readings)
    {
        if (!Array.Exists(isotopes, call => call.Label == Potassium41))
            return isotopes;
        var without = readings
            .Where(reading => reading is { Rank: 1, Ion: >= 0 } && !MassCandidates.Carries(model.Ions[reading.Ion].Adduct, ["K"]))
            .Select(reading => reading.Member)
            .ToHashSet();
        var again = IsotopeFinder.Find(clique, model, head => !without.Contains(head));
        return
        [
            .. isotopes.Zip(again, (first, second) =>
                first.Monoisotopic == second.Monoisotopic && first.ChargeCount == second.ChargeCount ? second : first
            ),
        ];
    }

    private void AddLoneReadings(Clique clique, MassCandidates masses, int member, List<Reading> readings)
    {
        var fits = LoneFits(masses, member);
        if (fits.Length == 0)
            readings.Add(new Reading(member, member, 1, -1, 0, double.NaN, double.NaN));
        for (var i = 0; i < Math.Min(Ranks, fits.Length); i++)
            readings.Add(new Reading(member, member, i + 1, fits[i].Ion, 1, NeutralMass(clique, fits[i]), fits[i].Gain));
    }

    private void AddReadings(Clique clique, MassCandidates masses, int[] group, List<MassChoice> choices, List<Reading> readings)
    {
        var offset = 0.0;
        if (model.Score == ScoreKind.Paper)
        {
            // The paper's first mass is free, and it knows no annotation without one.
            offset = (MassCandidates.PaperLeftOut * group.Length) + MassCandidates.PaperMassPenalty;
            choices.RemoveAll(choice => Array.TrueForAll(choice.Fits, fit => fit.Mass is null));
        }

        var lone = new IonFit[]?[group.Length];
        var timesAlone = new int[group.Length];
        for (var rank = 1; rank <= Math.Min(Ranks, choices.Count); rank++)
        {
            var score = choices[rank - 1].Gain + offset;
            var fits = choices[rank - 1].Fits;
            for (var place = 0; place < group.Length; place++)
            {
                var reading = new Reading(group[place], group[0], rank, -1, 0, double.NaN, score);
                if (fits[place].Mass is { } mass)
                {
                    var (mean, count) = MeanMass(clique, fits, mass);
                    reading = reading with { Ion = fits[place].Fit.Ion, IonCount = count, NeutralMass = mean };
                }
                else if ((lone[place] ??= LoneFits(masses, group[place])) is [_, ..] own)
                {
                    // The score covers all readings of an ion that stands alone, so successive ranks show them in turn.
                    var fit = own[Math.Min(timesAlone[place]++, own.Length - 1)];
                    reading = reading with { Ion = fit.Ion, IonCount = 1, NeutralMass = NeutralMass(clique, fit) };
                }

                readings.Add(reading);
            }
        }
    }

    private IonFit[] LoneFits(MassCandidates masses, int member) => model.Score == ScoreKind.Paper ? [] : masses.Alone(member);

    /// <summary>Weighted by intensity, since strong peaks are measured best.</summary>
    private (double NeutralMass, int IonCount) MeanMass(Clique clique, (MassCandidate? Mass, IonFit Fit)[] fits, MassCandidate candidate)
    {
        var sum = 0.0;
        var weights = 0.0;
        var count = 0;
        foreach (var (mass, fit) in fits)
        {
            if (!ReferenceEquals(mass, candidate))
                continue;
            var weight = Math.Exp(clique.LogIntensity[fit.Member] - clique.LogIntensity[candidate.Base.Member]);
            sum = sum + (weight * NeutralMass(clique, fit));
            weights += weight;
            count++;
        }

        return (sum / weights, count);
    }

    private double NeutralMass(Clique clique, IonFit fit) => model.Ions[fit.Ion].Adduct.ToNeutralMass(clique.Mz[fit.Member]);
}
