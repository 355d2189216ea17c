using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>
/// Fits how likely a formula is to be present: a rate for each class, times the user's weight, times a factor that follows
/// the number of its biochemical neighbours that were found. It is a logistic regression, solved by proportional fitting.
/// </summary>
internal sealed class PresenceFit
{
    private const double MaxRate = 0.95;
    private const double PriorCompounds = 2;

    // The factor at one count of neighbours is drawn towards that at the count before, as strongly as by this many formulas.
    private const double PriorNeighbours = 4;

    private readonly Study study;
    private readonly double usualRate;
    private readonly int[] formulasInRange = new int[FormulaClasses.Count];
    private readonly int firstInRange;
    private readonly int endOfRange;

    public PresenceFit(Study study, double usualRate)
    {
        this.study = study;
        this.usualRate = usualRate;

        // A formula outside the scanned range could not have been seen, and says nothing about the rate.
        var principal = study.Ions[Chemistry.IonList.Principal(study.Ions)].Adduct;
        firstInRange = study.Masses.LowerBound(principal.ToNeutralMass(study.Peaks.Mz.Min()) - 1);
        endOfRange = study.Masses.LowerBound(principal.ToNeutralMass(study.Peaks.Mz.Max()) + 1);
        for (var f = firstInRange; f < endOfRange; f++)
            formulasInRange[study.FormulaClasses[f]]++;
    }

    /// <summary>
    /// For each formula, the expected number of its neighbours that are present. A neighbour counts about as likely as it would be without
    /// neighbours of its own, so that two doubtful formulas cannot vouch for each other; and not at all where the two co-elute,
    /// since an adduct or an in-source loss looks like a reaction.
    /// </summary>
    public double[] CountNeighbours(LearnedModel used, Sighting[] sightings, double[] first)
    {
        // Near certainty a short chain says little of how near, so only this much of a neighbour's own help is taken back.
        const double MinPresence = 0.02;
        const double MaxDiscount = 10;
        if (study.Connections is not { } connections)
            return [];
        var presence = new double[study.Candidates.Length];
        var ranges = new (int First, int End)[study.Candidates.Length];
        for (var i = 0; i < sightings.Length; i++)
        {
            var formula = sightings[i].Formula;
            presence[formula] += first[i];
            ranges[formula] = (ranges[formula].End > 0 ? ranges[formula].First : i, i + 1);
        }

        var counts = new double[presence.Length];
        for (var formula = 0; formula < presence.Length; formula++)
        {
            if (presence[formula] < MinPresence)
                continue;
            var factor = used.FormulaOdds.Length > 0 ? Math.Min(MaxDiscount, used.FormulaOdds[formula] / study.PriorOf(formula)) : 1;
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
                    var gap = study.Peaks.RtSeconds[sightings[i].Peak] - study.Peaks.RtSeconds[sightings[j].Peak];
                    together += Math.Abs(gap) <= study.Instrument.SameInstanceSeconds ? first[i] * first[j] : 0;
                }
            }

            return together > 0 ? Math.Min(1, together / (presence[a] * presence[b])) : 0;
        }
    }

    /// <summary>The formulas in range whose odds differ from their class's, each with its place on the curve of neighbours.</summary>
    public (int Formula, GridPoint Level)[] Singled(double[] neighbourCounts)
    {
        var singled = new List<(int, GridPoint)>();
        for (var f = firstInRange; f < endOfRange && neighbourCounts.Length + study.PriorOdds.Length > 0; f++)
        {
            var count = neighbourCounts.Length > 0 ? neighbourCounts[f] : 0;
            if (count > 0 || study.PriorOf(f) != 1)
                singled.Add((f, PresenceModel.NeighbourLevel(count)));
        }

        return [.. singled];
    }

    /// <param name="share">Of the run's peaks, that the sightings come from.</param>
    public PresenceModel Fit(
        PresenceModel current,
        (int Formula, GridPoint Level)[] singled,
        double[] neighbourCounts,
        Sighting[] sightings,
        double[] first,
        double share
    )
    {
        var present = new double[FormulaClasses.Count];
        var presentByLevel = new double[current.NeighbourOdds.Length];
        for (var i = 0; i < sightings.Length; i++)
        {
            present[study.FormulaClasses[sightings[i].Formula]] += first[i];
            if (neighbourCounts.Length > 0)
                PresenceModel.NeighbourLevel(neighbourCounts[sightings[i].Formula]).Add(presentByLevel, first[i]);
        }

        var rates = current.Rates;
        var factors = current.NeighbourOdds;
        for (var pass = 0; pass < (singled.Length > 0 ? 3 : 1); pass++)
        {
            // A formula with twice its class's rate counts as two.
            var formulas = Array.ConvertAll(formulasInRange, count => share * count);
            var expectedByLevel = new double[factors.Length];
            foreach (var (formula, level) in singled)
            {
                var rate = rates[study.FormulaClasses[formula]];
                var odds = InstancePrior.Odds(rate / (1 - rate), study.PriorOf(formula) * level.Read(factors));
                formulas[study.FormulaClasses[formula]] += share * ((odds / (1 + odds) / rate) - 1);
                level.Add(expectedByLevel, share * odds / (1 + odds));
            }

            var overall = Rate(present.Sum(), formulas.Sum(), usualRate);
            var fitted = present.Zip(formulas, (count, all) => Rate(count, all, overall)).ToArray();
            var rateChange =
                fitted.Zip(formulas, (rate, all) => rate * all).Sum()
                / Math.Max(1e-9, rates.Zip(formulas, (rate, all) => rate * all).Sum());
            rates = fitted;
            factors = neighbourCounts.Length > 0 ? FitFactors(factors, presentByLevel, expectedByLevel, rateChange) : factors;
        }

        return current with
        {
            Rates = rates,
            NeighbourOdds = factors,
        };
    }

    /// <summary>See <see cref="LearnedModel.FormulaOdds"/>.</summary>
    public double[] FormulaOdds(PresenceModel presence, (int Formula, GridPoint Level)[] singled)
    {
        if (singled.Length == 0)
            return study.PriorOdds;
        var odds = study.PriorOdds.Length > 0 ? (double[])study.PriorOdds.Clone() : Arrays.Filled(study.Candidates.Length, 1.0);
        foreach (var (formula, level) in singled)
            odds[formula] *= level.Read(presence.NeighbourOdds);
        return odds;
    }

    private static double Rate(double count, double formulas, double prior) =>
        Math.Min(MaxRate, (count + PriorCompounds) / (formulas + (PriorCompounds / prior)));

    /// <summary>No neighbours is the reference, and more of them never count against a formula.</summary>
    private static double[] FitFactors(double[] current, double[] present, double[] expected, double rateChange)
    {
        var factors = Arrays.Filled(current.Length, 1.0);
        for (var k = 1; k < factors.Length; k++)
        {
            factors[k] = Math.Max(
                factors[k - 1],
                (present[k] + PriorNeighbours) / ((rateChange * expected[k] / current[k]) + (PriorNeighbours / factors[k - 1]))
            );
        }

        return factors;
    }
}
