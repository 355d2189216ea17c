using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Ions;

/// <summary>
/// Finds the isotope patterns of a clique, from the lightest peak up. Spacing and intensity ratio must both be plausible.
/// </summary>
internal sealed class IsotopeFinder
{
    private const int MaxCarbons = 6;
    private const double CarbonRatio = 0.0108;

    // Mass shift, abundance relative to the lightest isotope, and the most atoms that are considered.
    private static readonly Heavy[] Heavies =
    [
        new(34, "S", 1.99579590, 0.0447, 4),
        new(37, "Cl", 1.99704992, 0.320, 6),
        new(81, "Br", 1.99795210, 0.973, 4),
        new(41, "K", 1.99811877, 0.0722, 2),
        new(15, "N", 0.99703489, 0.00365, 0),
        new(18, "O", 2.00424499, 0.00205, 0),
    ];

    private readonly Clique clique;
    private readonly IonModel model;
    private readonly Predicate<int>? mayHoldPotassium;
    private readonly int[] byMz;
    private readonly double[] sortedMz;
    private readonly IsotopeCall[] calls;

    private IsotopeFinder(Clique clique, IonModel model, Predicate<int>? mayHoldPotassium)
    {
        this.mayHoldPotassium = mayHoldPotassium;
        this.clique = clique;
        this.model = model;
        byMz = Arrays.SortOrder(clique.Mz);
        sortedMz = clique.Mz.At(byMz);
        calls = new IsotopeCall[clique.Count];
        for (var member = 0; member < calls.Length; member++)
            calls[member] = new IsotopeCall(member, IsotopeLabel.Monoisotopic, 0);
    }

    /// <param name="mayHoldPotassium">For a monoisotopic member; null while no adduct is known.</param>
    public static IsotopeCall[] Find(Clique clique, IonModel model, Predicate<int>? mayHoldPotassium = null)
    {
        var finder = new IsotopeFinder(clique, model, mayHoldPotassium);
        var maxCharge = Math.Max(3, model.Ions.Max(ion => ion.Adduct.ChargeCount));
        foreach (var member in finder.byMz)
        {
            if (finder.calls[member].Monoisotopic != member)
                continue;
            var best = finder.Pattern(member, 1);
            var bestCharge = 1;
            for (var charge = 2; charge <= maxCharge; charge++)
            {
                if (finder.Pattern(member, charge) is var pattern && pattern.Count > 1 && pattern.Count >= best.Count)
                {
                    best = pattern;
                    bestCharge = charge;
                }
            }

            if (best.Count > 1)
                best.ForEach(found => finder.calls[found.Member] = new IsotopeCall(member, found.Slot.Label, bestCharge));
        }

        return finder.calls;
    }

    /// <summary>The scale of mass errors, from the spacing of 13C peaks. Null if there are too few.</summary>
    public static double? SpreadPpm(Clique[] cliques, double tolerancePpm)
    {
        const double MedianOfLaw = 0.765;
        var errors = new List<double>();
        foreach (var clique in cliques)
        {
            var byMz = Arrays.SortOrder(clique.Mz);
            var mz = clique.Mz.At(byMz);
            for (var i = 0; i < mz.Length; i++)
            {
                var expected = mz[i] + Element.Carbon13Shift;
                var reach = mz[i] * Math.Sqrt(2) * tolerancePpm * 1e-6;
                for (var j = mz.LowerBound(expected - reach); j < mz.Length && mz[j] <= expected + reach; j++)
                {
                    if (byMz[j] > byMz[i])
                        errors.Add(Math.Abs(MzIndex.ErrorPpm(mz[j], expected)));
                }
            }
        }

        return errors.Count >= 10 ? errors.Sorted().Quantile(0.5) / MedianOfLaw : null;
    }

    /// <summary>Grows a pattern from its monoisotopic peak. Each peak that is found makes room for heavier ones.</summary>
    private List<Found> Pattern(int head, int charge)
    {
        var mass = clique.Mz[head] * charge;
        var pattern = new List<Found> { new(head, default, 1) };

        // Carbon makes up between about a tenth and nearly all of an organic ion's mass.
        var carbon = new Slot(
            IsotopeLabel.Of(13, "C"),
            Element.Carbon13Shift,
            CarbonRatio * mass / 150,
            CarbonRatio * mass / 12 * 1.4,
            Carbons: 1
        );
        List<Slot> open = [carbon];
        var heavy = HeavySlots(head, mass);

        // A higher charge needs 13C to show it, and 15N or 18O is never seen without 13C.
        bool NeedsCarbon(Slot slot) => charge > 1 || slot.Heavy!.MaxAtoms == 0;
        open.AddRange(heavy.Where(slot => !NeedsCarbon(slot)));
        while (BestFit(head, charge, open, pattern) is { } found)
        {
            pattern.Add(found);
            open.Remove(found.Slot);
            if (found.Slot == carbon)
                open.AddRange(heavy.Where(NeedsCarbon));
            AddFollowers(found, pattern, open);
        }

        return pattern;
    }

    private IEnumerable<Slot> HeavySlots(int head, double mass) =>
        Heavies
            .Where(heavy => heavy.Symbol != "K" || mayHoldPotassium?.Invoke(head) != false)
            .Select(heavy => new Slot(
                IsotopeLabel.Of(heavy.MassNumber, heavy.Symbol),
                heavy.Shift,
                heavy.Ratio * 0.6,
                heavy.Ratio
                    * 1.5
                    * (heavy.MaxAtoms > 0 ? Math.Min(heavy.MaxAtoms, mass / heavy.MassNumber) : mass / (2 * heavy.MassNumber)),
                Heavy: heavy,
                HeavyAtoms: 1
            ));

    private static void AddFollowers(Found found, List<Found> pattern, List<Slot> open)
    {
        var slot = found.Slot;
        var firstCarbon = pattern.Find(other => other.Slot is { Carbons: 1, HeavyAtoms: 0 });
        if (slot.Heavy is null && slot.Carbons < MaxCarbons)
        {
            // Where 18O and 13C2 are not resolved, they add up.
            var expected = found.Ratio * firstCarbon.Ratio / (slot.Carbons + 1);
            open.Add(
                new Slot(
                    IsotopeLabel.Of(13, "C", slot.Carbons + 1),
                    slot.Shift + Element.Carbon13Shift,
                    expected / 4,
                    (expected * 2.5) + (0.02 * found.Ratio / firstCarbon.Ratio),
                    slot.Carbons + 1
                )
            );
        }

        if (slot is { Heavy: { Ratio: > 0.3 } halogen, Carbons: 0 } && slot.HeavyAtoms < halogen.MaxAtoms)
        {
            var atoms = Math.Round(pattern.Find(other => other.Slot.Heavy == halogen).Ratio / halogen.Ratio);
            var expected = found.Ratio * halogen.Ratio * (atoms - slot.HeavyAtoms) / (slot.HeavyAtoms + 1);
            var label = IsotopeLabel.Of(halogen.MassNumber, halogen.Symbol, slot.HeavyAtoms + 1);
            if (expected > 0)
                open.Add(new Slot(label, slot.Shift + halogen.Shift, expected / 2.5, expected * 2.5, 0, halogen, slot.HeavyAtoms + 1));
        }

        foreach (var heavy in pattern)
        {
            // The later of the two to be found brings their combination.
            if (heavy.Slot is { Heavy.MaxAtoms: > 0, Carbons: 0 } && firstCarbon.Ratio > 0 && (found == heavy || found == firstCarbon))
            {
                var expected = heavy.Ratio * firstCarbon.Ratio;
                open.Add(
                    heavy.Slot with
                    {
                        Label = firstCarbon.Slot.Label + heavy.Slot.Label,
                        Shift = heavy.Slot.Shift + Element.Carbon13Shift,
                        MinRatio = expected / 3,
                        MaxRatio = expected * 3,
                        Carbons = 1,
                    }
                );
            }
        }
    }

    /// <summary>The lightest nominal shift is filled first, so that 13C2 can compete with 34S for a peak.</summary>
    private Found? BestFit(int head, int charge, List<Slot> open, List<Found> pattern)
    {
        var best = default(Found?);
        var bestFit = double.NegativeInfinity;
        foreach (var slot in open)
        {
            var expected = clique.Mz[head] + (slot.Shift / charge);
            var reach = expected * model.PairTolerance;
            for (var i = sortedMz.LowerBound(expected - reach); i < sortedMz.Length && sortedMz[i] <= expected + reach; i++)
            {
                var member = byMz[i];
                var ratio = Math.Exp(clique.LogIntensity[member] - clique.LogIntensity[head]);
                if (
                    ratio < slot.MinRatio
                    || ratio > slot.MaxRatio
                    || calls[member].ChargeCount > 0
                    || pattern.Exists(found => found.Member == member)
                )
                {
                    continue;
                }
                var density = StudentT.Density(MzIndex.ErrorPpm(sortedMz[i], expected), model.SpreadPpm);

                // Every ion has carbon, and few have the other elements. 13C also outweighs 15N and 18O where they merge.
                var fit =
                    Math.Log(
                        density
                            * (
                                slot.Heavy is null ? 1
                                : slot.Heavy.MaxAtoms > 0 ? 0.2
                                : 0.02
                            )
                    ) - (1000 * Math.Round(slot.Shift));
                if (fit > bestFit)
                {
                    best = new Found(member, slot, ratio);
                    bestFit = fit;
                }
            }
        }

        return best;
    }

    /// <param name="MaxAtoms">0 for an element whose atoms are limited only by the ion's mass.</param>
    private sealed record Heavy(int MassNumber, string Symbol, double Shift, double Ratio, int MaxAtoms);

    /// <summary>An isotopologue that may be present, with the bounds of its intensity relative to the monoisotopic peak.</summary>
    private readonly record struct Slot(
        IsotopeLabel Label,
        double Shift,
        double MinRatio,
        double MaxRatio,
        int Carbons = 0,
        Heavy? Heavy = null,
        int HeavyAtoms = 0
    );

    private readonly record struct Found(int Member, Slot Slot, double Ratio);
}
