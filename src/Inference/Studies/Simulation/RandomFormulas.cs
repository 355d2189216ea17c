using Ionweave.Chemistry;
using MathNet.Numerics.Distributions;

namespace Ionweave.Inference.Studies.Simulation;

/// <summary>Draws distinct formulas with the element ratios of metabolites and a whole number of rings and double bonds.</summary>
internal sealed class RandomFormulas(Random random, IEnumerable<Formula> taken)
{
    private readonly HashSet<Formula> used = [.. taken];

    /// <param name="isHalogenated">With two to five atoms of chlorine, bromine or both, as pesticides and flame retardants have.</param>
    public Formula Next(bool isHalogenated = false)
    {
        while (true)
        {
            var carbon = (int)Math.Clamp(LogNormal.Sample(random, Math.Log(15), 0.55), 3, 70);
            var nitrogen = Math.Min(Poisson.Sample(random, 1.2), carbon / 2);
            var phosphorus = random.NextDouble() < 0.15 ? 1 + Poisson.Sample(random, 0.3) : 0;
            var sulfur = random.NextDouble() < 0.12 ? 1 + Poisson.Sample(random, 0.2) : 0;
            var halogens =
                isHalogenated ? random.Next(2, 6)
                : random.NextDouble() < 0.03 ? 1 + Poisson.Sample(random, 0.4)
                : 0;
            var bromine = isHalogenated ? Binomial.Sample(random, 0.3, halogens) : 0;
            var oxygen = (3 * phosphorus) + 1 + Poisson.Sample(random, Math.Sqrt(carbon));
            var unsaturation = Binomial.Sample(random, 0.6 * random.NextDouble(), carbon);
            var hydrogen = (2 * carbon) + 2 + nitrogen + phosphorus - halogens - (2 * unsaturation);
            var formula = Formula.Parse(
                $"C{carbon}H{Math.Max(hydrogen, 0)}N{nitrogen}O{oxygen}P{phosphorus}S{sulfur}Cl{halogens - bromine}Br{bromine}"
            );
            if (hydrogen >= 4 && used.Add(formula))
                return formula;
        }
    }
}
