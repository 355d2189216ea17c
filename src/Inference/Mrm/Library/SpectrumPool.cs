using System.Runtime.InteropServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Mrm.Library;

/// <summary>A compound of a spectral library. Its spectra share one instance.</summary>
internal sealed class LibraryCompound(string id, string smiles, Structure structure)
{
    public string Id => id;

    public string Smiles => smiles;

    public Structure Structure => structure;
}

/// <summary>Pools spectra, as they are read, into one set of nominal fragments for each ion and energy band.</summary>
internal sealed class SpectrumPool(double threshold)
{
    /// <summary>A fragment just under the threshold in one compound hints at one above it in the next.</summary>
    public const double FaintShareOfThreshold = 0.25;

    private const double Rounding = 1e-9;
    private static readonly double[] UsualEnergiesEv = [10, 20, 40];

    private readonly OrderedDictionary<(LibraryCompound Compound, Polarity Polarity), Ion> ions = [];
    private readonly List<double>[] energies =
    [
        [],
        [],
        [],
    ];

    public int SpectrumCount => energies.Sum(band => band.Count);

    public double[] MedianEnergiesEv =>
        [.. energies.Select((band, b) => band.Count > 0 ? Math.Floor(band.Sorted().Quantile(0.5)) : UsualEnergiesEv[b])];

    /// <summary>False if the spectrum has no intensity at or below its precursor.</summary>
    public bool TryAdd(LibraryCompound compound, Polarity polarity, double energyEv, List<(double Mz, double Intensity)> peaks)
    {
        var precursor = Protocol.Nominal(compound.Structure.PrecursorMz(polarity));
        var kept = peaks.FindAll(peak => peak.Mz < precursor + 0.5);
        var total = kept.Sum(peak => peak.Intensity);
        if (total <= 0 || !double.IsFinite(total))
            return false;
        if (!ions.TryGetValue((compound, polarity), out var ion))
        {
            ion = new Ion(new int[Protocol.Bands], []);
            ions[(compound, polarity)] = ion;
        }
        var band = (int)Protocol.BandOf(energyEv);
        ion.Spectra[band]++;
        energies[band].Add(energyEv);
        foreach (var (mz, intensity) in kept)
        {
            if (Protocol.Nominal(mz) is > 0 and var mass && mass <= precursor - Protocol.MinLoss)
            {
                (CollectionsMarshal.GetValueRefOrAddDefault(ion.Fragments, mass, out _) ??= new Fragment()).Add(
                    band,
                    mz,
                    intensity / total
                );
            }
        }

        return true;
    }

    /// <param name="minStructures">How many structures must show a product for it to be common.</param>
    public IonLibrary ToLibrary(Polarity polarity, int minStructures)
    {
        LibraryIon[] pooled =
        [
            .. ions.Where(ion => ion.Key.Polarity == polarity).Select(ion => Finish(ion.Key.Compound, polarity, ion.Value)),
        ];
        var common = pooled
            .SelectMany(ion => ProductsOf(ion, polarity))
            .CountBy(product => product)
            .Where(count => count.Value >= minStructures)
            .OrderBy(count => (count.Key.Band, count.Key.Kind, count.Key.Mass));
        return new IonLibrary(polarity, threshold, pooled, [.. common.Select(count => new CommonProduct(count.Key, count.Value))]);
    }

    private static IEnumerable<Product> ProductsOf(LibraryIon ion, Polarity polarity)
    {
        foreach (var peak in ion.Peaks)
        {
            for (var band = 0; band < Protocol.Bands; band++)
            {
                if (!peak.IsPresent(band))
                    continue;
                yield return new Product(polarity, (EnergyBand)band, ProductKind.Fragment, peak.Mass);
                yield return new Product(polarity, (EnergyBand)band, ProductKind.Loss, ion.NominalPrecursor - peak.Mass);
            }
        }
    }

    private LibraryIon Finish(LibraryCompound compound, Polarity polarity, Ion ion)
    {
        var formulas = new SubFormulas(compound.Structure.Ion(polarity), polarity);
        var peaks = new List<LibraryPeak>();
        foreach (var (mass, fragment) in ion.Fragments)
        {
            var shares = fragment.Shares.ToArray();
            var present = 0;
            for (var band = 0; band < Protocol.Bands; band++)
            {
                shares[band] /= Math.Max(1, ion.Spectra[band]);
                present |= shares[band] >= threshold - Rounding ? 1 << band : 0;
            }

            if (shares.Max() >= FaintShareOfThreshold * threshold)
            {
                var formula = formulas.Nearest(fragment.AccurateMz);
                peaks.Add(
                    new LibraryPeak(
                        formula,
                        mass,
                        present,
                        (float)shares[0],
                        (float)shares[1],
                        (float)shares[2],
                        (float)fragment.AccurateMz
                    )
                );
            }
        }

        peaks.Sort((a, b) => a.Mass.CompareTo(b.Mass));
        var measured = ion.Spectra.Select((spectra, band) => spectra > 0 ? 1 << band : 0).Sum();
        return new LibraryIon(compound.Id, compound.Smiles, compound.Structure.PrecursorMz(polarity), measured, [.. peaks]);
    }

    private sealed record Ion(int[] Spectra, Dictionary<int, Fragment> Fragments);

    private sealed class Fragment
    {
        private double strongest;

        public double[] Shares { get; } = new double[Protocol.Bands];

        /// <summary>Of the strongest peak that was given to three decimals or more; 0 if there is none.</summary>
        public double AccurateMz { get; private set; }

        public void Add(int band, double mz, double share)
        {
            Shares[band] += share;
            if (share > strongest && Math.Abs(mz - Math.Round(mz, 2)) > 2e-5)
            {
                strongest = share;
                AccurateMz = mz;
            }
        }
    }
}
