using System.Text.RegularExpressions;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

public sealed class MzTabTests : IDisposable
{
    private const string AdductPattern = @"^\[\d*M([+-][\w\d]+)*\]\d*[+-]$";

    private readonly Workspace space = new();

    [Fact]
    public async Task Export_KeepsTheStandardsRules_AgreesWithTheTables_AndReadsBack()
    {
        var outcome = await space.AnnotateExampleAsync();
        var (molecules, features, evidence) = Check(outcome);
        var given = Read(Workspace.Example);
        var back = Read(Path.Combine(outcome.Folder, MzTabWriter.FileName));
        Assert.Equal(given.Table.Ids, back.Table.Ids);
        Assert.Equal(given.Table.Mz, back.Table.Mz);
        Assert.Equal(given.Table.RtSeconds, back.Table.RtSeconds, (a, b) => Math.Abs(a - b) < 1e-6);
        Assert.Equal(given.Table.Intensities, back.Table.Intensities);

        var moleculeOf = molecules.SelectMany(row => row["SMF_ID_REFS"].Split('|').Select(id => (id, row))).ToDictionary();
        foreach (var (row, feature) in outcome.Rows("features.tsv").Zip(features).Where(pair => pair.First["status"] == "annotated"))
        {
            var best = evidence[int.Parse(feature["SME_ID_REFS"].Split('|')[0], null) - 1];
            Assert.Equal(
                (row["formula"], row["adduct"], row["probability"]),
                (best["chemical_formula"], best["adduct_ion"], best["id_confidence_measure[1]"])
            );
            Assert.Equal(row["formula"], moleculeOf[feature["SMF_ID"]]["chemical_formula"].Split('|')[0]);
            Assert.Equal(row["isotopologue"] == "M", feature["isotopomer"] == "null");
        }

        Assert.True(evidence.Count > 100);
    }

    [Theory]
    [InlineData("mz,rt (s),a\n181.0707,3.5,1e12\n900.5,4,1e-7\n")]
    [InlineData("mz\n181.0707\n")]
    [InlineData("mz,rt\n900.5,300\n")]
    public async Task OddStudy_StillGivesASoundFile(string table)
    {
        var database = space.Write("a, [b].tsv", "id\tname\tformula\nx|1\t=cmd()|y\tC6H12O6\nz\t\"\"\"q\"\tC6H12O6\n");
        var outcome = await space.RunAsync(
            "annotate",
            space.Write("t.csv", table),
            "--polarity",
            "positive",
            "--model",
            "mass",
            "--db",
            database
        );
        Check(outcome);
        var given = Read(space.At("t.csv"));
        var back = Read(Path.Combine(outcome.Folder, MzTabWriter.FileName));
        Assert.Equal(given.Table.RtSeconds, back.Table.RtSeconds);
        Assert.Equal(given.Table.Intensities.Sum(), back.Table.Intensities.Sum());
    }

    [Theory]
    [InlineData("on", true)]
    [InlineData("off", false)]
    public async Task Flag_DecidesWhetherItIsWritten(string choice, bool isWritten)
    {
        var outcome = await space.RunAsync(
            "annotate",
            space.Write("t.csv", "mz\n181.0707\n"),
            "--polarity",
            "positive",
            "--model",
            "mass",
            "--mztab",
            choice
        );
        Assert.Equal(isWritten, File.Exists(Path.Combine(outcome.Folder, MzTabWriter.FileName)));
    }

    [Fact]
    public void AdductWithBrackets_IsSpeltInElements() =>
        Assert.Equal("[M+C2+H7+O+S]+", MzTabWriter.NameOf(Adduct.Parse("[M+(CH3)2SO+H]+")));

    public void Dispose() => space.Dispose();

    private static FeatureFile Read(string path) => FeatureReader.Read(InputFile.Open(path));

    private static (List<Dictionary<string, string>>, List<Dictionary<string, string>>, List<Dictionary<string, string>>) Check(
        Outcome outcome
    )
    {
        var lines = File.ReadLines(Path.Combine(outcome.Folder, MzTabWriter.FileName))
            .Where(line => line != "")
            .Select(line => line.Split('\t'))
            .ToList();
        Assert.Matches("^(MTD)+SMH(SML)+SFH(SMF)+(SEH(SME)+)?$", string.Concat(lines.Select(cells => cells[0])));
        Assert.All(lines.SelectMany(cells => cells).Distinct(), cell => Assert.DoesNotMatch(@"^$|^[=""]|\|=|^[\d.]+E[+-]\d+$", cell));
        var keys = lines.Where(cells => cells[0] == "MTD").Select(cells => Regex.Replace(cells[1], @"\[\d+\]", "")).ToHashSet();
        var mandatory =
            "mzTab-version mzTab-ID software quantification_method ms_run-location "
            + "ms_run-scan_polarity assay assay-ms_run_ref study_variable "
            + "study_variable-assay_refs study_variable-description cv-label "
            + "cv-full_name cv-version cv-uri database database-prefix database-version "
            + "database-uri small_molecule-quantification_unit small_molecule_feature-quantification_unit id_confidence_measure";
        Assert.Empty(mandatory.Split(' ').Except(keys));

        var molecules = Section("SMH", "SML", "SML_ID");
        var features = Section("SFH", "SMF", "SMF_ID exp_mass_to_charge charge");
        var evidence = Section(
            "SEH",
            "SME",
            "SME_ID evidence_input_id exp_mass_to_charge charge theoretical_mass_to_charge spectra_ref identification_method ms_level rank"
        );
        foreach (var row in molecules)
        {
            var lists = "database_identifier chemical_formula smiles inchi chemical_name uri theoretical_neutral_mass".Split(' ');
            Assert.Single(lists.Select(column => row[column].Count('|')).Distinct());
        }

        Assert.Empty(molecules.SelectMany(row => row["SMF_ID_REFS"].Split('|')).Except(features.Select(row => row["SMF_ID"])));
        Assert.All(features, row => Assert.Equal(row["SME_ID_REFS"].Contains('|'), row["SME_ID_REF_ambiguity_code"] == "1"));
        Assert.All(evidence, row => Assert.Matches(AdductPattern, row["adduct_ion"]));
        Assert.Equal(
            evidence.Select(row => row["SME_ID"]),
            features.SelectMany(row => row["SME_ID_REFS"].Split('|')).Where(id => id != "null")
        );
        return (molecules, features, evidence);

        List<Dictionary<string, string>> Section(string header, string prefix, string neverNull)
        {
            var names = lines.Find(cells => cells[0] == header);
            var rows = lines.FindAll(cells => cells[0] == prefix);
            Assert.All(rows, cells => Assert.Equal(names.Length, cells.Length));
            var section = rows.ConvertAll(cells => names.Zip(cells).ToDictionary());
            Assert.All(section, row => Assert.DoesNotContain("null", neverNull.Split(' ').Select(column => row[column])));
            return section;
        }
    }
}
