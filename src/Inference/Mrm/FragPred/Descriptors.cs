using Ionweave.Chemistry.Structures;
using Ionweave.Inference.Mrm.Library;

namespace Ionweave.Inference.Mrm.FragPred;

/// <summary>
/// FragPred's predictors, in the order in which stored weights name them: circular bits, path bits, structural
/// keys, and then the similarity to each library structure.
/// </summary>
internal static class Descriptors
{
    public const int BitCount = FirstKey + KeyBits;

    private const int FirstPath = Fingerprint.CircularBits;
    private const int FirstKey = FirstPath + Fingerprint.PathBits;
    private const int KeyBits = 1024;

    private static readonly int[] CountSteps = [1, 2, 3, 4, 6, 8, 12, 16, 20, 24, 32];

    private static readonly Substructure[] Groups = Array.ConvertAll(
        (
            "C=O C(=O)O C(=O)OC C(=O)N NC(=O)N NC(=O)O NC(=N)N C#N C=N C=C COC CNC CN(C)C CSC OCO NCC(=O)O OCCO OCCN CC(C)C CC(C)(C)C "
            + "CCCCCCCC [N+](=O)[O-] S(=O)=O NS(=O)=O OS(=O)=O OP(=O)O OP=S FC(F)F c1ccccc1 Cc1ccccc1 Oc1ccccc1 Nc1ccccc1 COc1ccccc1 "
            + "O=Cc1ccccc1 Clc1ccccc1 c1ccncc1 c1cncnc1 c1ncncn1 c1cnc[nH]1 c1cc[nH]c1 C1CCCCC1 C1CCNCC1 C1CCOCC1 C1CCOC1"
        ).Split(' '),
        smiles => new Substructure(Molecule.Parse(smiles))
    );

    private static readonly PerLibrary<Fingerprint[]> Prints = new(library =>
        Array.ConvertAll(library.Structures(), structure => Fingerprint.Circular(structure.Molecule))
    );

    /// <summary>The binary predictors that are 1, in ascending order.</summary>
    public static int[] BitsOf(Molecule molecule) =>
        [
            .. Fingerprint.Circular(molecule).SetBits,
            .. Fingerprint.Paths(molecule).SetBits.Select(bit => FirstPath + bit),
            .. Keys(molecule).Select(hash => FirstKey + (int)(hash % KeyBits)).Distinct().Order(),
        ];

    public static void FillSimilarities(IonLibrary library, Molecule molecule, Span<float> similarities)
    {
        var print = Fingerprint.Circular(molecule);
        var prints = Prints.For(library);
        for (var i = 0; i < prints.Length; i++)
            similarities[i] = print.Tanimoto(prints[i]);
    }

    /// <summary>
    /// In place of the paper's MACCS and OpenBabel keys: functional groups, and counts of elements, atom types and rings.
    /// </summary>
    private static IEnumerable<ulong> Keys(Molecule molecule)
    {
        ulong[] things =
        [
            .. molecule.Atoms.Select(atom => StableHash.OfNumbers(0, atom.MassNumber)),
            .. molecule.Atoms.Select(atom => StableHash.OfNumbers(1, atom.MassNumber, atom.Hydrogens, atom.IsAromatic ? 1 : 0)),
            .. Rings.Shortest(molecule, _ => true).Select(ring => StableHash.OfNumbers(2, ring.Length)),
            .. Enumerable.Range(0, Groups.Length).Where(g => Groups[g].IsIn(molecule)).Select(g => StableHash.OfNumbers(3, g)),
        ];
        return things
            .CountBy(thing => thing)
            .SelectMany(count => CountSteps.TakeWhile(step => step <= count.Value), (count, step) => StableHash.Of(count.Key, (ulong)step));
    }
}
