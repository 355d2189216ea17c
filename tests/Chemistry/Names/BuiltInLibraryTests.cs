using Ionweave.Chemistry;
using Ionweave.Chemistry.Lipids;
using Ionweave.Chemistry.Names;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Data;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Chemistry.Names;

public class BuiltInLibraryTests
{
    private static readonly Lazy<Compound[]> Known = new(() =>
        [
            .. new[] { "hmdb", "kegg" }.SelectMany(name =>
                DatabaseReader.Read(InputFile.Open(SharedData.At($"libraries/{name}.tsv.gz"))).Compounds
            ),
        ]
    );

    private static LibraryEntry[] Metabolites =>
        [.. BuiltInLibrary.Entries.Where(entry => SumComposition.Of(entry.Name, entry.Formula) is null)];

    [Theory]
    [InlineData("Succinate", "C4H6O4", 5)]
    [InlineData("SUCCINIC ACID", "C4H6O4", 5)]
    [InlineData("succinate(2-)", "C4H6O4", 5)]
    [InlineData("Succinic acid disodium salt", "C4H6O4", 5)]
    [InlineData("Amber acid; Butanedioate", "C4H6O4", 5)]
    [InlineData("Methylmalonate", "C4H6O4", 3)]
    [InlineData("Methyl oxalate", "C4H6O4", 0)]
    [InlineData("Methyl nicotinate", "C7H7NO2", 1)]
    [InlineData("N-Methylnicotinate", "C7H7NO2", 4)]
    [InlineData("Succinic acid", "C4H6O5", 0)]
    [InlineData("(S)-Malate", "C4H6O5", 5)]
    [InlineData("(R)-Malate", "C4H6O5", 1)]
    [InlineData("alanine", "C3H7NO2", 5)]
    [InlineData("DL-Alanine", "C3H7NO2", 5)]
    [InlineData("D-Alanine", "C3H7NO2", 1)]
    [InlineData("β-Alanine", "C3H7NO2", 3)]
    [InlineData("D-Ornithine", "C5H12N2O2", 1)]
    [InlineData("alpha-D-Glucopyranose", "C6H12O6", 5)]
    [InlineData("α-Ketoglutarate", "C5H6O5", 5)]
    [InlineData("4-Aminobutanoate", "C4H9NO2", 4)]
    [InlineData("N-Acetyl-L-serine", "C5H9NO4", 3)]
    [InlineData("O-Acetyl-L-serine", "C5H9NO4", 2)]
    [InlineData("cis-9-Octadecenoic acid", "C18H34O2", 5)]
    [InlineData("(9E)-Octadecenoic acid", "C18H34O2", 1)]
    [InlineData("(6Z)-Octadecenoic acid", "C18H34O2", 0)]
    [InlineData("Niacinamide (vitamin B3)", "C6H6N2O", 5)]
    [InlineData("Dibutyl phthalate", "C16H22O4", 3)]
    [InlineData("", "C6H6N2O", 0)]
    public void AName_IsGraded_HoweverItIsSpelled(string name, string formula, int grade) =>
        Assert.Equal(grade, BuiltInLibrary.GradeOf(name, Formula.Parse(formula)));

    [Fact]
    public void TheLibrary_IsReadWhole_WithItsOwnGrades_AndNoCompoundTwice()
    {
        var library = DatabaseReader.Read(DatabaseReader.BuiltIn());
        var compounds = library.Compounds.Select(compound => compound.Recognised()).ToList();

        Assert.Empty(library.Skipped);
        Assert.Distinct(compounds.Select(compound => compound.Id));
        Assert.Distinct(compounds.Select(compound => compound.Name));
        Assert.All(compounds, compound => Assert.InRange(compound.Grade, 1, 5));
        Assert.DoesNotContain(BuiltInLibrary.Entries.Zip(compounds), pair => pair.First.Grade > 0 && pair.First.Grade != pair.Second.Grade);
    }

    [Fact]
    public void NoMetabolite_LendsItsNameToAContaminant()
    {
        var contaminants = Contaminants.All.Where(one => !one.IsAlsoMetabolite).Select(one => one.Formula).ToHashSet();
        Assert.Empty(Metabolites.Where(entry => contaminants.Contains(entry.Formula)).Select(entry => entry.Name));
    }

    [DataFact]
    public void Metabolites_HaveTheFormulasThatHmdbAndKeggGiveTheirNames()
    {
        // HMDB has pyrophosphate as a bare anion, some glutamyl peptides as their amides, and the others an atom or two off.
        string[] wrongThere = ["Pyrophosphate", "gamma-Glutamyl", "14-HDoHE", "gamma-CEHC", "Urobilinogen"];
        var formulas = Known.Value.Select(compound => compound.Formula).ToHashSet();
        var byName = Known.Value.ToLookup(compound => NameKey.Of(compound.Name).Text, compound => compound.Formula);
        var listed = Metabolites;
        var named = Array.FindAll(listed, entry => entry.Keys.Any(key => byName.Contains(key.Text)));

        var differing = named.Where(entry => !entry.Keys.Any(key => byName[key.Text].Contains(entry.Formula))).Select(entry => entry.Name);
        Assert.Equal([], differing.Where(name => !wrongThere.Any(start => name.StartsWith(start, StringComparison.Ordinal))));
        Assert.InRange(named.Length, 0.85 * listed.Length, listed.Length);
        Assert.InRange(listed.Count(entry => !formulas.Contains(entry.Formula)), 0, 25);
        Assert.All(CommonMetabolites.All.Where(entry => entry.Name != "Pyrophosphate"), entry => Assert.Contains(entry.Formula, formulas));
    }

    /// <summary>A name is read only if the rule for its class gives the database's formula.</summary>
    [DataTheory]
    [InlineData("TG(", "DG(", "MG(", "CE(", "CL(", "PA(", "PC(", "PE(", "PG(", "PI(", "PS(", "PIP(", "PIP2(", "PGP(", "CDP-DG(")]
    [InlineData("LysoPC(", "LysoPE(", "LPA(", "SM(", "Cer(", "CerP(", "Glucosylceramide (", "Lactosylceramide (", "Trihexosylceramide (")]
    [InlineData("3-O-Sulfogalactosylceramide (", "Ganglioside GM3 (", "PE-NMe(", "PE-NMe2(")]
    public void LipidRules_GiveTheFormulasOfHmdb(params string[] classes) => Assert.All(classes, start =>
        {
            var lipids = Array.FindAll(Known.Value, compound => compound.Name.StartsWith(start, StringComparison.Ordinal));

            // Many of HMDB's cardiolipins have a CH2 too many for each linoleic acid.
            lipids = start == "CL(" ? Array.FindAll(lipids, lipid => !lipid.Name.Contains("18:2", StringComparison.Ordinal)) : lipids;
            var read = lipids.Count(lipid => SumComposition.Of(lipid.Name, lipid.Formula) is not null);
            Assert.True(read > 0.8 * lipids.Length, $"{start} {read} of {lipids.Length}");
        });
}
