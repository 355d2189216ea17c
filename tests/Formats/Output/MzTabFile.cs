using System.Globalization;
using System.Text.RegularExpressions;
using Row = System.Collections.Generic.Dictionary<string, string>;

namespace Ionweave.Tests.Formats.Output;

/// <summary>An mzTab-M file that keeps the rules of the 2.0 specification, and the stricter ones of its reference validator.</summary>
internal sealed record MzTabFile(Row Metadata, List<Row> Molecules, List<Row> Features, List<Row> Evidence)
{
    private const string Adduct = @"^(null|\[\d*M([+-][\w\d]+)*\]\d*[+-])$";
    private const string Identity = "database_identifier chemical_formula smiles inchi chemical_name uri";

    private const string MetadataOrder =
        "mzTab-version mzTab-ID title software quantification_method ms_run-location ms_run-scan_polarity assay assay-ms_run_ref "
        + "study_variable study_variable-assay_refs study_variable-description cv-label cv-full_name cv-version cv-uri "
        + "database database-prefix database-version database-uri small_molecule-quantification_unit "
        + "small_molecule_feature-quantification_unit small_molecule-identification_reliability id_confidence_measure";
    private const string MoleculeOrder =
        $"SMH SML_ID SMF_ID_REFS {Identity} theoretical_neutral_mass adduct_ions reliability best_id_confidence_measure "
        + "best_id_confidence_value abundance_assay abundance_study_variable abundance_variation_study_variable";
    private const string FeatureOrder =
        "SFH SMF_ID SME_ID_REFS SME_ID_REF_ambiguity_code adduct_ion isotopomer exp_mass_to_charge charge retention_time_in_seconds "
        + "retention_time_in_seconds_start retention_time_in_seconds_end abundance_assay";
    private const string EvidenceOrder =
        $"SEH SME_ID evidence_input_id {Identity} derivatized_form adduct_ion exp_mass_to_charge charge theoretical_mass_to_charge "
        + "spectra_ref identification_method ms_level id_confidence_measure rank";

    public static MzTabFile Check(string text)
    {
        var lines = text.Split('\n', StringSplitOptions.RemoveEmptyEntries).Select(line => line.Split('\t')).ToList();
        Assert.Matches("^(MTD)+SMH(SML)+SFH(SMF)+(SEH(SME)+)?$", string.Concat(lines.Select(cells => cells[0])));
        Assert.All(lines.SelectMany(cells => cells).Distinct(), cell => Assert.DoesNotMatch(@"^$|^[=""]|\|=|^[\d.]+E[+-]\d+$", cell));
        var metadata = lines.FindAll(cells => cells[0] == "MTD");
        Assert.All(metadata, cells => Assert.Equal(3, cells.Length));
        Assert.Equal(MetadataOrder.Split(' '), Kinds(metadata.Select(cells => cells[1])));
        var file = new MzTabFile(
            metadata.ToDictionary(cells => cells[1], cells => cells[2]),
            Section("SML", MoleculeOrder, "SML_ID"),
            Section("SMF", FeatureOrder, "SMF_ID exp_mass_to_charge charge"),
            Section(
                "SME",
                EvidenceOrder,
                "SME_ID evidence_input_id database_identifier exp_mass_to_charge charge theoretical_mass_to_charge spectra_ref "
                    + "identification_method ms_level rank"
            )
        );
        file.CheckMetadata();
        file.CheckRows();
        return file;

        List<Row> Section(string prefix, string order, string neverNull)
        {
            if (lines.Find(cells => cells[0] == order[..3]) is not { } names)
                return [];
            Assert.Equal(
                order.Split(' '),
                Kinds(names.Reverse().SkipWhile(name => name.StartsWith("opt_", StringComparison.Ordinal)).Reverse())
            );
            var rows = lines.FindAll(cells => cells[0] == prefix);
            Assert.All(rows, cells => Assert.Equal(names.Length, cells.Length));
            var section = rows.ConvertAll(cells => names.Zip(cells).ToDictionary());
            Assert.All(section, row => Assert.DoesNotContain("null", neverNull.Split(' ').Select(column => row[column])));
            Assert.Distinct(section.Select(row => row[$"{prefix}_ID"]));
            return section;
        }
    }

    private static IEnumerable<string> Kinds(IEnumerable<string> names) =>
        names.Select(name => Regex.Replace(name, @"\[\d+\]", "")).Distinct();

    private string[] Values(string pattern) => [.. Metadata.Where(entry => Regex.IsMatch(entry.Key, pattern)).Select(entry => entry.Value)];

    private void CheckMetadata()
    {
        Assert.Equal("2.0.0-M", Metadata["mzTab-version"]);
        Assert.Equal("[MS, MS:1002896, compound identification confidence level, ]", Metadata["small_molecule-identification_reliability"]);
        Assert.All(Values("-(location|uri)$"), uri => Assert.True(Uri.IsWellFormedUriString(uri, UriKind.Absolute), uri));
        Assert.Single(Values("scan_polarity").Distinct());
        Assert.All(Values("ms_run_ref"), run => Assert.Contains($"{run}-location", Metadata));
        Assert.All(Values("assay_refs").SelectMany(list => list.Split('|')), assay => Assert.Contains(assay, Metadata));
        var assays = Values(@"^assay\[\d+\]$").Length;
        foreach (var row in new[] { Molecules[0], Features[0] })
            Assert.Equal(assays, row.Keys.Count(name => name.StartsWith("abundance_assay", StringComparison.Ordinal)));
    }

    private void CheckRows()
    {
        foreach (var row in Molecules)
        {
            Assert.Single($"{Identity} theoretical_neutral_mass".Split(' ').Select(column => row[column].Count('|')).Distinct());
            var level = row["opt_global_confidence_level"];
            Assert.Matches("^[1-5]$", level);
            Assert.Equal(
                row["chemical_formula"] == "null" ? "4"
                    : level is "1" or "2" ? level
                    : "3",
                row["reliability"]
            );
            Assert.All(row["adduct_ions"].Split('|'), adduct => Assert.Matches(Adduct, adduct));
        }

        var prefixes = Values("-prefix$");
        var ids = Molecules.Concat(Evidence).SelectMany(row => row["database_identifier"].Split('|')).Where(id => id != "null");
        Assert.All(ids, id => Assert.Contains(id.Split(':')[0], prefixes));
        Assert.Empty(Molecules.SelectMany(row => row["SMF_ID_REFS"].Split('|')).Except(Features.Select(row => row["SMF_ID"])));
        Assert.All(Features, row => Assert.Equal(row["SME_ID_REFS"].Contains('|') ? "1" : "null", row["SME_ID_REF_ambiguity_code"]));
        foreach (var row in Features.Concat(Evidence))
        {
            Assert.Matches(Adduct, row["adduct_ion"]);
            Assert.True(int.Parse(row["charge"], CultureInfo.InvariantCulture) > 0);
        }

        Assert.All(Evidence, row =>
            Assert.Contains($"{Regex.Match(row["spectra_ref"], @"^(ms_run\[\d+\]):.+").Groups[1]}-location", Metadata)
        );
        Assert.Equal(
            Evidence.Select(row => row["SME_ID"]),
            Features.SelectMany(row => row["SME_ID_REFS"].Split('|')).Where(id => id != "null")
        );
    }
}
