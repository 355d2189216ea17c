using Ionweave.Chemistry;

namespace Ionweave.Inference.Mrm.Library;

/// <param name="Structures">How many of the library's show it.</param>
internal readonly record struct CommonProduct(Product Product, int Structures);

/// <summary>A library's ions of one polarity.</summary>
internal sealed record IonLibrary(Polarity Polarity, double Threshold, LibraryIon[] Ions, CommonProduct[] Common)
{
    private static readonly PerLibrary<Structure[]> Parsed = new(library =>
        Array.ConvertAll(library.Ions, ion => Structure.Parse(ion.Smiles))
    );

    public Structure[] Structures() => Parsed.For(this);
}
