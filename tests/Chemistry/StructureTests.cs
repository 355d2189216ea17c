using Ionweave.Chemistry.Structures;
using Ionweave.Tests.Support;
using Xunit.Abstractions;

namespace Ionweave.Tests.Chemistry;

public sealed class StructureTests(ITestOutputHelper output)
{
    private static readonly string[] Small =
    [
        "CCO",
        "CC(=O)O",
        "C1CC1",
        "CCC",
        "c1ccccc1",
        "c1ccncc1",
        "CC(C)C",
        "C1CC1C(=O)O",
        "Oc1ccccc1",
        "C1CC2CC12",
        "NCC(=O)O",
        "C=CC=O",
        "O.O",
        "C1CCC1",
    ];

    [Theory]
    [InlineData("Cn1cnc2c1c(=O)n(C)c(=O)n2C", "C8H10N4O2", 0, 2, 9)]
    [InlineData("C1=CC=C2C=CC=C2C=C1", "C10H8", 0, 2, 10)]
    [InlineData("O=C1C=CC(=O)C=C1", "C6H4O2", 0, 1, 0)]
    [InlineData("[H]n1cccc1", "C4H5N", 0, 1, 5)]
    [InlineData("c1ccccc1c1ccccc1 biphenyl", "C12H10", 0, 2, 12)]
    [InlineData("C[N+](C)(C)CCO", "C5H14NO", 1, 0, 0)]
    [InlineData("[2H]C([2H])([2H])S(=O)(=O)[O-].[Na+]", "C[2H]3NaO3S", 0, 0, 0)]
    [InlineData("F/C=C\\[C@@H]%12CC%12", "C5H7F", 0, 1, 0)]
    public void Smiles_GivesFormulaChargeRingsAndAromaticAtoms(string smiles, string formula, int charge, int rings, int aromatic)
    {
        var molecule = Molecule.Parse(smiles);
        Assert.Equal(
            (formula, charge, rings, aromatic),
            (molecule.Formula.ToString(), molecule.Charge, molecule.CycleRank, molecule.Atoms.Count(atom => atom.IsAromatic))
        );
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("C1CC", "ring 1 is not closed")]
    [InlineData("CC(C", "( is not closed")]
    [InlineData("CC)C", "character 3")]
    [InlineData("CC=", "middle of a bond")]
    [InlineData("C11", "fewer than three")]
    [InlineData("C=1CC#1", "different bonds")]
    [InlineData("c1ccnc1", "[nH]")]
    [InlineData("C(C)(C)(C)(C)C", "too many bonds")]
    [InlineData("CN(C)(C)C", "lacks its charge")]
    [InlineData("*CC", "wildcard")]
    [InlineData("C[Xx]", "Xx is not a known")]
    [InlineData("C[C", "brackets")]
    public void InvalidSmiles_SaysWhy(string smiles, string reason) =>
        Assert.Contains(reason, Assert.Throws<FormatException>(() => Molecule.Parse(smiles)).Message);

    [Fact]
    public void HugeSmiles_IsRefused() =>
        Assert.Contains(
            "limit",
            Assert.Throws<FormatException>(() => Molecule.Parse(string.Concat(Enumerable.Repeat("C(", 4000)))).Message
        );

    [Fact]
    public void MangledSmiles_IsReadOrRefused()
    {
        const string Marks = "CcNn[]()=#12%.H+-@O:";
        var random = new Random(1);
        var refused = 0;
        for (var i = 0; i < 3000; i++)
        {
            var text = "[H]OC(=O)c1cc2[nH]cnc2cc1[N+](=O)[O-]".ToCharArray();
            text[random.Next(text.Length)] = Marks[random.Next(Marks.Length)];
            var error = Record.Exception(() => Tautomers.PreferAmides(Molecule.Parse(new string(text))));
            Assert.True(error is null or FormatException, $"{new string(text)}: {error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 1, 2999);
    }

    [Theory]
    [InlineData("CC(O)=NC", "CC(=O)NC", true)]
    [InlineData("Oc1ccnc(O)n1", "O=c1cc[nH]c(=O)[nH]1", true)]
    [InlineData("N=c1cccc[nH]1", "Nc1ccccn1", true)]
    [InlineData("CN(=O)=O", "[O-][N+](C)=O", true)]
    [InlineData("C1CCC2CCCCC2C1", "C1CCCC1C1CCCC1", false)]
    [InlineData("Cc1ccccc1O", "Cc1cccc(O)c1", false)]
    public void StructureKey_IgnoresSpellingAndAmideTautomers(string first, string second, bool isSame)
    {
        static ulong Key(string smiles) => AtomEnvironments.StructureKey(Tautomers.PreferAmides(Molecule.Parse(smiles)));
        Assert.Equal(isSame, Key(first) == Key(second));
    }

    [Fact]
    public void Tanimoto_EqualsTheRatioOfSets()
    {
        var prints = Array.ConvertAll(Small, smiles => Fingerprint.Circular(Molecule.Parse(smiles)));
        foreach (var (a, b) in prints.SelectMany(a => prints.Select(b => (a, b))))
            Assert.Equal((float)a.SetBits.Intersect(b.SetBits).Count() / a.SetBits.Union(b.SetBits).Count(), a.Tanimoto(b));
    }

    [Fact]
    public void SubstructureSearch_EqualsTryingEveryMapping()
    {
        var molecules = Array.ConvertAll(Small, smiles => Molecule.Parse(smiles));
        foreach (var (query, target) in molecules.SelectMany(a => molecules.Select(b => (a, b))))
            Assert.Equal(HasMapping(query, target, []), new Substructure(query).IsIn(target));
    }

    [DataFact]
    public void MassBankSmiles_AgreeWithRdkit_AndWithTheirOtherSpelling()
    {
        var rows = SharedData.Rows(SharedData.At("spectra/smiles-facts.tsv.gz"));
        var formulas = 0;
        var graphs = 0;
        var aromatic = 0;
        var prints = 0;
        foreach (var row in rows)
        {
            // RDKit's formulas leave labels out, and end in the charge.
            var first = Molecule.Parse(SmilesParser.WithoutIsotopes(row["smiles"]));
            var second = Molecule.Parse(SmilesParser.WithoutIsotopes(row["smiles2"]));
            var charge = first.Charge == 0 ? "" : first.Charge.ToString("+0;-0", null).Replace("1", "");
            formulas += $"{first.Formula}{charge}" == row["formula"] ? 1 : 0;
            graphs += first.Atoms.Length == row.Number("heavy_atoms") && first.CycleRank == row.Number("cycle_rank") ? 1 : 0;
            aromatic += first.Atoms.Count(atom => atom.IsAromatic) == row.Number("aromatic_atoms") ? 1 : 0;
            prints += Bits(first).SequenceEqual(Bits(second)) ? 1 : 0;
        }

        output.WriteLine($"Of {rows.Count}: formula {formulas}, graph {graphs}, aromatic atoms {aromatic}, one fingerprint {prints}");
        Assert.All([formulas, graphs], count => Assert.True(count >= 0.999 * rows.Count));
        Assert.All([aromatic, prints], count => Assert.True(count >= 0.99 * rows.Count));

        static IEnumerable<int> Bits(Molecule molecule) =>
            Fingerprint.Circular(molecule).SetBits.Concat(Fingerprint.Paths(molecule).SetBits);
    }

    private static bool HasMapping(Molecule query, Molecule target, int[] images) =>
        images.Length < query.Atoms.Length
            ? Enumerable.Range(0, target.Atoms.Length).Except(images).Any(next => HasMapping(query, target, [.. images, next]))
            : query
                .Atoms.Select((atom, a) => atom with { Hydrogens = 0 } == target.Atoms[images[a]] with { Hydrogens = 0 })
                .All(same => same)
                && query.Bonds.All(bond =>
                    target.Bonds.Contains(new Bond(images[bond.From], images[bond.To], bond.Order))
                    || target.Bonds.Contains(new Bond(images[bond.To], images[bond.From], bond.Order))
                );
}
