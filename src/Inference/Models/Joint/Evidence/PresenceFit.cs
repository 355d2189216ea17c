using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// Fits how likely a formula is to be present: a rate for each class, times the user's weight, times a factor that follows
/// the number of its biochemical neighbours that were found. It is a logistic regression, solved by proportional fitting.
/// </summary>
internal sealed class PresenceFit
{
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
        var principal = study.Ions[IonList.Principal(study.Ions)].Adduct;
        firstInRange = study.Masses.LowerBound(principal.ToNeutralMass(study.Peaks.Mz.Min()) - 1);
        endOfRange = study.Masses.LowerBound(principal.ToNeutralMass(study.Peaks.Mz.Max()) + 1);
        for (var f = firstInRange; f < endOfRange; f++)
            formulasInRange[study.FormulaClasses[f]]++;
    }

    /// <summary>The formulas in range whose odds differ from their class's, each with its place on the curve of neighbours.</summary>
    public (int Formula, GridPoint Level)[] Exceptions(double[] neighbourCounts)
    {
        var exceptions = new List<(int, GridPoint)>();
        for (var f = firstInRange; f < endOfRange && neighbourCounts.Length + study.PriorOdds.Length > 0; f++)
        {
            var count = neighbourCounts.Length > 0 ? neighbourCounts[f] : 0;
            if (count > 0 || study.PriorOf(f) != 1)
                exceptions.Add((f, NeighbourEvidence.Level(count)));
        }

        return [.. exceptions];
    }

    /// <param name="share">Of the run's peaks, that the anchors come from.</param>
    public JointParameters Fit(
        JointParameters current,
        (int Formula, GridPoint Level)[] exceptions,
        double[] neighbourCounts,
        AnchorSample[] anchors,
        double share
    )
    {
        var present = new double[FormulaClasses.Count];
        var presentByLevel = new double[current.Neighbours.Odds.Length];
        foreach (var anchor in anchors)
        {
            present[study.FormulaClasses[anchor.Posterior.Formula]] += anchor.First;
            if (neighbourCounts.Length > 0)
                NeighbourEvidence.Level(neighbourCounts[anchor.Posterior.Formula]).Add(presentByLevel, anchor.First);
        }

        var rates = current.Presence.Rates;
        var neighbours = current.Neighbours;
        for (var pass = 0; pass < (exceptions.Length > 0 ? Tuning.Learning.FittingPasses : 1); pass++)
        {
            // A formula with twice its class's rate counts as two.
            var formulas = Array.ConvertAll(formulasInRange, count => share * count);
            var expectedByLevel = new double[presentByLevel.Length];
            foreach (var (formula, level) in exceptions)
            {
                var rate = rates[study.FormulaClasses[formula]];
                var odds = InstancePrior.Odds(
                    rate / (1 - rate),
                    study.PriorOf(formula) * neighbours.Factor(level, OwnOdds(rates, formula))
                );
                formulas[study.FormulaClasses[formula]] += share * ((odds / (1 + odds) / rate) - 1);
                level.Add(expectedByLevel, share * odds / (1 + odds));
            }

            var overall = Rate(present.Sum(), formulas.Sum(), usualRate);
            var fitted = present.Zip(formulas, (count, all) => Rate(count, all, overall)).ToArray();
            var rateChange =
                fitted.Zip(formulas, (rate, all) => rate * all).Sum()
                / Math.Max(1e-9, rates.Zip(formulas, (rate, all) => rate * all).Sum());
            rates = fitted;
            if (neighbourCounts.Length > 0)
                neighbours = neighbours.Fit(presentByLevel, expectedByLevel, rateChange);
        }

        return current with
        {
            Presence = current.Presence with { Rates = rates },
            Neighbours = neighbours,
        };
    }

    /// <summary>See <see cref="LearnedModel.FormulaOdds"/>.</summary>
    /// <param name="earlier">Null, or what it returned for the same exceptions, which is then overwritten.</param>
    public double[] FormulaOdds(JointParameters parameters, (int Formula, GridPoint Level)[] exceptions, double[]? earlier)
    {
        if (exceptions.Length == 0)
            return study.PriorOdds;
        var odds = earlier ?? (study.PriorOdds.Length > 0 ? (double[])study.PriorOdds.Clone() : Arrays.Filled(study.Candidates.Count, 1.0));
        foreach (var (formula, level) in exceptions)
            odds[formula] = study.PriorOf(formula) * parameters.Neighbours.Factor(level, OwnOdds(parameters.Presence.Rates, formula));
        return odds;
    }

    private double OwnOdds(double[] rates, int formula) => study.PriorOf(formula) / ((1 / rates[study.FormulaClasses[formula]]) - 1);

    private static double Rate(double count, double formulas, double prior) =>
        Math.Min(
            Tuning.Learning.MaxPresence,
            (count + Tuning.Learning.PriorCompounds) / (formulas + (Tuning.Learning.PriorCompounds / prior))
        );
}
