using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Spectra;

namespace Ionweave.Tests.Inference.Spectra;

public class SubFormulaTests
{
    [Fact]
    public void Fragments_AreNamedByThePartsOfTheIon()
    {
        var spectrum = new FragmentSpectrum(760.5851, [86.0964, 124.9998, 150.5, 184.0733, 760.5851], [1, 1, 1, 1, 1]);

        var parts = SubFormulas.Explain(spectrum, Formula.Parse("C42H82NO8P"), Adduct.Parse("[M+H]+"), 10);

        Assert.Equal(["C5H12N", "C2H6O4P", null, "C5H15NO4P", "C42H83NO8P"], parts.Select(part => part?.ToString()));
    }

    [Theory]
    [InlineData(10, 14, 5, 7, Polarity.Negative)]
    [InlineData(70, 141, 1, 4, Polarity.Positive)]
    internal void Search_AgreesWithTryingEveryPart(int carbons, int hydrogens, int nitrogens, int oxygens, Polarity polarity)
    {
        var ion = Formula.Parse($"C{carbons}H{hydrogens}N{nitrogens}O{oxygens}");
        var masses = (
            from c in Enumerable.Range(0, carbons + 1)
            from h in Enumerable.Range(0, hydrogens + 1)
            from n in Enumerable.Range(0, nitrogens + 1)
            from o in Enumerable.Range(0, oxygens + 1)
            let lost = nitrogens - n + oxygens - o
            where h <= (2 * c) + n + 3 && c <= (2 * (h + n + o)) + 2
            where hydrogens - h <= (2 * (carbons - c)) + (3 * lost) + 2 && carbons - c <= 2 * (hydrogens - h + lost)
            select (12 * c) + (1.00782503207 * h) + (14.0030740048 * n) + (15.9949146196 * o) - ((int)polarity * Element.ElectronMass)
        ).ToArray();
        var parts = new SubFormulas(ion, polarity);
        var random = new Random(1);
        var hits = 0;
        for (var trial = 0; trial < 400; trial++)
        {
            var mz = masses[random.Next(masses.Length)] + random.Next(3) + (0.02 * (random.NextDouble() - 0.5));
            var isPart = Array.Exists(masses, mass => Math.Abs(mass - mz) <= 0.003);
            Assert.Equal(isPart, parts.Has(mz, 0.003));
            Assert.Equal(isPart, parts.Nearest(mz, 0.003) is not null);
            hits += isPart ? 1 : 0;
        }

        Assert.InRange(hits, 40, 360);
    }
}
