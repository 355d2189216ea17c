using Ionweave.Chemistry;
using MathNet.Numerics.Distributions;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>
/// Which ions a simulated compound gives. The lists are the simulator's own, so that a model cannot do well merely by sharing them.
/// </summary>
internal sealed class IonChemistry
{
    private readonly Random random;
    private readonly bool isPositive;
    private readonly string buffer;
    private readonly (Adduct Adduct, double Chance)[] adducts;
    private readonly (Adduct Adduct, double Chance)[] usualLosses;

    public IonChemistry(Random random, Polarity polarity)
    {
        this.random = random;
        isPositive = polarity == Polarity.Positive;

        // A run has one mobile phase.
        buffer = random.Next(2) == 0 ? "FA" : "HAc";
        adducts = isPositive
            ? Parse(
                ("[M+H]+", 0.9),
                ("[M+Na]+", 0.4),
                ("[M+NH4]+", 0.15),
                ("[M+K]+", 0.08),
                ("[M+2Na-H]+", 0.04),
                ("[M+ACN+H]+", 0.04),
                ("[M+ACN+Na]+", 0.012),
                ("[M+CH3OH+H]+", 0.008),
                ("[2M+H]+", 0.12),
                ("[2M+Na]+", 0.02),
                ("[2M+NH4]+", 0.008),
                ("[M+2H]2+", 0.06),
                ("[M+H+Na]2+", 0.008),
                ("[M+Ca-H]+", 0.015),
                ("[M+Fe-2H]+", 0.01),
                ("[M+H+K]2+", 0.015),
                ("[M+C2H7N+H]+", 0.015)
            )
            : Parse(
                ("[M-H]-", 0.9),
                ("[M+Cl]-", 0.12),
                ($"[M+{buffer}-H]-", 0.15),
                ("[M+Na-2H]-", 0.08),
                ("[M+K-2H]-", 0.016),
                (buffer == "FA" ? "[M+NaFA-H]-" : "[M+NaAc-H]-", 0.04),
                ("[2M-H]-", 0.2),
                ("[2M+Na-2H]-", 0.02),
                ("[3M-H]-", 0.016),
                ("[M-2H]2-", 0.08),
                ("[M+NO3]-", 0.02),
                ("[M+NaCl-H]-", 0.015),
                ("[M+H2PO4]-", 0.01)
            );
        (string Loss, double Chance)[] losses =
        [
            ("H2O", isPositive ? 0.3 : 0.2),
            ("NH3", isPositive ? 0.12 : 0.04),
            ("CO2", isPositive ? 0.012 : 0.14),
            ("HCOOH", isPositive ? 0.06 : 0.01),
            ("2H2O", 0.025),
            ("CO", 0.015),
            ("CH4O", 0.01),
            ("C2H2O", 0.015),
            ("C5H8O4", 0.04),
            ("C6H10O5", 0.05),
            (isPositive ? "H3PO4" : "HPO3", 0.15),
            ("SO3", 0.1),
        ];
        usualLosses = Array.ConvertAll(losses, usual => (Losing(usual.Loss), usual.Chance));
    }

    /// <summary>The protonated or deprotonated molecule.</summary>
    public Adduct Principal => adducts[0].Adduct;

    /// <summary>The salts that form clusters, with the ion that charges each.</summary>
    public IEnumerable<(Formula Salt, string Carrier)> Salts =>
        from anion in (string[])[buffer == "FA" ? "CHO2" : "C2H3O2", "Cl", "NO3", "HSO4", "H2PO4"]
        from metal in (string[])["Na", "K"]
        select (Formula.Parse(metal + anion), isPositive ? metal : anion);

    /// <summary>The ion that leads, by the class of compound as far as its formula tells that.</summary>
    public Adduct DrawLeader(Formula formula)
    {
        var carbon = formula.Count("C");
        var oxygenPerCarbon = (double)formula.Count("O") / carbon;
        var isNeutral = formula.Count("N") + formula.Count("P") + formula.Count("S") == 0;
        var isSugar = isNeutral && carbon >= 5 && oxygenPerCarbon >= 0.7;
        var isNeutralLipid = isNeutral && carbon >= 19 && oxygenPerCarbon <= 0.25;
        var isPhosphocholine = formula.Count("P") == 1 && formula.Count("N") > 0 && carbon >= 20 && oxygenPerCarbon <= 0.35;
        var name = (isPositive, random.NextDouble()) switch
        {
            (true, < 0.55) when isSugar => "[M+Na]+",
            (true, < 0.8) when isSugar => "[M+NH4]+",
            (true, < 0.6) when isNeutralLipid => "[M+NH4]+",
            (true, < 0.8) when isNeutralLipid => "[M+Na]+",
            (true, < 0.15) when isNeutral => "[M+Na]+",
            (false, < 0.85) when isPhosphocholine => $"[M+{buffer}-H]-",
            (false, < 0.3) when isSugar || isNeutralLipid => $"[M+{buffer}-H]-",
            (false, < 0.4) when isSugar => "[M+Cl]-",
            _ => Principal.Name,
        };
        return Array.Find(adducts, ion => ion.Adduct.Name == name).Adduct;
    }

    /// <summary>The leader first. Where another ion leads, the principal one is often missing.</summary>
    public Adduct[] DrawAdducts(Formula formula, Adduct leader) =>
        [
            .. adducts
                .Where(ion =>
                    random.NextDouble() < (ion.Adduct == leader ? 0.97 : Math.Min(0.4, ion.Chance))
                    && ion.Adduct.CanForm(formula)
                    && (ion.Adduct.ChargeCount == 1 || formula.MonoisotopicMass >= 300)
                )
                .Select(ion => ion.Adduct)
                .OrderBy(adduct => adduct != leader),
        ];

    /// <summary>Most compounds break little, and a few break into many pieces.</summary>
    public Adduct[] DrawFragments(Formula formula)
    {
        var fragility = Gamma.Sample(random, 1.5, 1.5);
        var fragments = usualLosses.Where(loss => random.NextDouble() < fragility * loss.Chance).Select(loss => loss.Adduct).ToList();
        for (var left = Poisson.Sample(random, 0.001 + (0.25 * fragility * fragility)); left > 0; left--)
        {
            if (formula - DrawPiece(formula) is { IsEmpty: false, HasNegativeCount: false } loss)
                fragments.Add(Losing(loss.ToString()));
        }

        return [.. fragments.Where(ion => ion.CanForm(formula) && ion.IonFormula(formula).Count("C") > 0).DistinctBy(ion => ion.Change)];
    }

    private static (Adduct, double)[] Parse(params (string Name, double Chance)[] ions) =>
        Array.ConvertAll(ions, ion => (Adduct.Parse(ion.Name), ion.Chance));

    private static int SaturatedHydrogens(Formula formula) =>
        (2 * formula.Count("C")) + 2 + formula.Count("N") + formula.Count("P") - formula.Count("Cl") - formula.Count("Br");

    private Adduct Losing(string loss) => Adduct.Parse(isPositive ? $"[M+H-{loss}]+" : $"[M-H-{loss}]-");

    /// <summary>A closed-shell molecule with a random share of the heavy atoms, and of the rings and double bonds.</summary>
    private Formula DrawPiece(Formula whole)
    {
        var share = ContinuousUniform.Sample(random, 0.3, 0.85);
        var atoms = Array.ConvertAll(whole.Atoms.ToArray(), atom =>
            atom with
            {
                Count = atom.Element == PeriodicTable.Hydrogen ? 0 : Binomial.Sample(random, share, atom.Count),
            }
        );
        var skeleton = Formula.Of(atoms);
        var unsaturation = Binomial.Sample(random, share, Math.Max(0, (SaturatedHydrogens(whole) - whole.Count("H")) / 2)) + random.Next(2);
        var hydrogens = SaturatedHydrogens(skeleton) - (2 * unsaturation);
        return hydrogens < 2 ? whole : skeleton + (Formula.Hydrogen * hydrogens);
    }
}
