using System.Text;
using Ionweave.Chemistry;
using Ionweave.Chemistry.Structures;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Library;

namespace Ionweave.Tests.Inference.Mrm;

/// <summary>Made-up spectra of amides, which break at the amide bond: to the amine at low energy, and to the acylium ion at high.</summary>
internal static class ToyLibrary
{
    public const int MinStructures = 5;

    private static readonly string[] Acyls =
    [
        "C",
        "CC",
        "CCC",
        "CCCC",
        "c1ccccc1",
        "c1ccccc1C",
        "Clc1ccccc1",
        "COc1ccccc1",
        "C1CCCCC1",
        "o1cccc1",
    ];
    private static readonly string[] Amines = ["NC", "NCC", "NCCC", "NCCCC", "Nc1ccccc1", "NCc1ccccc1", "N1CCOCC1", "NCCO", "Nc1ccncc1"];

    private static readonly (string Acyl, string Amine, bool IsHeldOut)[] Amides =
    [
        .. Acyls.SelectMany((acyl, a) => Amines.Select((amine, n) => (acyl + "C(=O)", amine, (a + (2 * n)) % 5 == 0))),
    ];

    public static string Training { get; } = Msp(heldOut: false);

    public static string HeldOut { get; } = Msp(heldOut: true);

    public static string Candidates { get; } =
        "id\tname\tsmiles\n" + string.Concat(Amides.Select((amide, i) => $"A{i}\tAmide {i}\t{amide.Acyl}{amide.Amine}\n"));

    public static InputFile File(string text) => new("toy", Encoding.UTF8.GetBytes(text));

    public static IonLibrary Pool(string msp)
    {
        var reader = new LibraryReader(0.01);
        Assert.True(reader.TryAdd(File(msp)));
        return reader.Pool.ToLibrary(Polarity.Positive, MinStructures);
    }

    private static string Msp(bool heldOut) =>
        string.Concat(
            from entry in Amides.Index()
            where entry.Item.IsHeldOut == heldOut
            let smiles = entry.Item.Acyl + entry.Item.Amine
            let precursor = Molecule.Parse(smiles).Formula.MonoisotopicMass + Protocol.ProtonMass
            let amine = Molecule.Parse(entry.Item.Amine).Formula.MonoisotopicMass
            from spectrum in new[]
            {
                (Energy: 10, Mz: amine + Protocol.ProtonMass),
                (Energy: 20, Mz: precursor - 18.0106),
                (Energy: 40, Mz: precursor - amine),
            }
            select $"Name: Amide {entry.Index}\nStructure_id: A{entry.Index}\nSMILES: "
                + $"{smiles}\nPrecursor_type: [M+H]+\nCollision_energy: {spectrum.Energy} eV\n"
                + $"Num Peaks: 2\n{spectrum.Mz:0.0000} 60\n{precursor:0.0000} 40\n\n"
        );
}
