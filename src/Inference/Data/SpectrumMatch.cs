using Ionweave.Chemistry;

namespace Ionweave.Inference.Data;

/// <summary>An entry of a spectral library.</summary>
/// <param name="Id">Its accession, or else its file and line.</param>
/// <param name="Names">The first is shown; the others are synonyms.</param>
/// <param name="Formula">Of the neutral molecule; null if the entry gives only a name.</param>
/// <param name="Adduct">Null if the entry does not tell.</param>
/// <param name="Spectrum">Cleaned. With a formula, its precursor is the theoretical m/z.</param>
internal sealed record ReferenceSpectrum(string Id, string[] Names, Formula? Formula, Adduct? Adduct, FragmentSpectrum Spectrum)
{
    public string Name => Names[0];

    /// <summary>Empty if the entry has none.</summary>
    public string InchiKey { get; init; } = "";

    /// <summary>What databases call its compound.</summary>
    public string[] CompoundIds { get; init; } = [];

    public Polarity? Polarity { get; init; }

    /// <summary>From a quadrupole or an ion trap, whose fragments are good to a few tenths.</summary>
    public bool IsUnitResolution { get; init; }

    /// <summary>Computed, and not measured on a standard.</summary>
    public bool IsPredicted { get; init; }
}

/// <summary>A peak's spectrum compared with a reference.</summary>
/// <param name="Score">Their entropy similarity.</param>
/// <param name="Fragments">How many they share.</param>
internal sealed record LibraryHit(int Peak, ReferenceSpectrum Reference, double Score, int Fragments);

/// <summary>What a spectral library says of an instance.</summary>
/// <param name="Margin">Over the best other isomer; NaN if the library has none.</param>
/// <param name="Compounds">Those of the candidate that are the matched structure.</param>
/// <param name="IsLikeliest">Whether the instance is named after the matched structure, all things considered.</param>
internal sealed record SpectrumMatch(LibraryHit Hit, double Margin, int[] Compounds, bool IsLikeliest)
{
    /// <summary>Set if the likeliest isomer is one that only the library has.</summary>
    public Compound? Unlisted { get; init; }
}
