using Ionweave.Chemistry;

namespace Ionweave.Formats.Databases;

/// <summary>The adducts of one file. Few spellings fill all its rows, so each is parsed once.</summary>
internal sealed class AdductSpellings
{
    private const int MaxKept = 20_000;

    private readonly Dictionary<string, Adduct?> adducts = [];

    /// <summary>Null for a spelling that is not understood, since the formula or the m/z may be sound all the same.</summary>
    public Adduct? Find(string written)
    {
        if (written.Length == 0)
            return null;
        if (adducts.TryGetValue(written, out var adduct))
            return adduct;
        try
        {
            adduct = Adduct.Parse(written);
        }
        catch (FormatException)
        {
            adduct = null;
        }

        if (adducts.Count == MaxKept)
            adducts.Clear();
        return adducts[written] = adduct;
    }
}
