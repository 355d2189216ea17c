namespace Ionweave.Inference.Mrm.Library;

/// <summary>One nominal fragment of an ion, with its pooled share of the intensity in each band.</summary>
/// <param name="Formula">Empty where no accurate mass gave one.</param>
/// <param name="PresentBands">A bit for each band in which the share reaches the threshold.</param>
/// <param name="Mz">As measured; 0 where no spectrum gave it to three decimals.</param>
internal readonly record struct LibraryPeak(Composition Formula, int Mass, int PresentBands, float Low, float Mid, float High, float Mz)
{
    public bool IsPresent(int band) => (PresentBands & (1 << band)) != 0;

    public float Share(int band) =>
        band switch
        {
            0 => Low,
            1 => Mid,
            _ => High,
        };
}

/// <summary>One structure in one polarity, with its spectra pooled by energy band.</summary>
/// <param name="Id">The library's own id for the structure, or an empty string.</param>
/// <param name="MeasuredBands">A bit for each band with a spectrum. In the others a product is neither present nor absent.</param>
/// <param name="Peaks">By mass, with some that stay under the threshold.</param>
internal sealed record LibraryIon(string Id, string Smiles, double PrecursorMz, int MeasuredBands, LibraryPeak[] Peaks)
{
    public int NominalPrecursor => Protocol.Nominal(PrecursorMz);

    public bool HasFragment => Array.Exists(Peaks, peak => peak.PresentBands != 0);

    public bool IsMeasured(int band) => (MeasuredBands & (1 << band)) != 0;

    /// <summary>Null if the product's band was not measured.</summary>
    public bool? Shows(Product product)
    {
        if (!IsMeasured((int)product.Band))
            return null;
        var mass = product.FragmentOf(NominalPrecursor);
        foreach (var peak in Peaks)
        {
            if (peak.Mass >= mass)
                return peak.Mass == mass && peak.IsPresent((int)product.Band);
        }

        return false;
    }
}
