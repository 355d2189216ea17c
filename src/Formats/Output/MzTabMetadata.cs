using Ionweave.Chemistry;
using Ionweave.Formats.Cohorts;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using static Ionweave.Formats.Output.MzTabLines;

namespace Ionweave.Formats.Output;

/// <summary>What mzTab-M's first section says of a run. It holds no date and no folder, so the same job gives the same file.</summary>
/// <param name="Samples">Empty where the table has no intensities.</param>
internal sealed record MzTabMetadata(
    string Version,
    ModelKind Model,
    Polarity Polarity,
    InputSource Features,
    CandidateSources Sources,
    Sample[] Samples
)
{
    /// <summary>The files that were searched count as one database, since their compounds are pooled by formula.</summary>
    private const string ListedPrefix = "db";
    private const string EnumeratedPrefix = "dn";

    public static readonly string Probability = Parameter("posterior probability");

    public string Method => Parameter($"Ionweave {Words.Lower(Model)} model");

    /// <summary>The identifier of a formula whose compound is not known. The standard forbids a bare null.</summary>
    public string NoCompound => $"{(Sources.IsDeNovo ? EnumeratedPrefix : ListedPrefix)}:null";

    /// <summary>A bar divides the items of a list, so one within an id is escaped as in a URI.</summary>
    public string IdOf(Compound compound) =>
        $"{(Sources.IsEnumerated(compound) ? EnumeratedPrefix : ListedPrefix)}:{Whole(compound.Id).Replace("|", "%7C")}";

    /// <summary>The study variables in the order of their first sample, each with its samples.</summary>
    public (string Name, int[] Samples)[] StudyVariables(int samples) =>
        [
            .. Enumerable
                .Range(0, samples)
                .GroupBy(sample =>
                    Samples.ElementAtOrDefault(sample)?.Role switch
                    {
                        { Kind: not SampleKind.Sample and var kind } => Words.Lower(kind),
                        { Group: { Length: > 0 } group } => group,
                        _ => "undefined",
                    }
                )
                .Select(group => (group.Key, group.ToArray())),
        ];

    public void Write(MzTabLines lines, string[] samples)
    {
        lines.Metadata("mzTab-version", "2.0.0-M");
        lines.Metadata("mzTab-ID", $"ionweave-{Features.Sha256[..12]}");
        lines.Metadata("title", $"Annotation of {Clean(Path.GetFileName(Features.Path))}");
        lines.Metadata("software[1]", Parameter("Ionweave", Version));
        lines.Metadata("quantification_method", "[MS, MS:1001834, LC-MS label-free quantitation analysis, ]");
        WriteDesign(lines, samples);
        lines.Metadata("cv[1]-label", "MS");
        lines.Metadata("cv[1]-full_name", "PSI-MS controlled vocabulary");
        lines.Metadata("cv[1]-version", "4.1.192");
        lines.Metadata("cv[1]-uri", "https://www.ebi.ac.uk/ols/ontologies/ms");
        WriteDatabases(lines);
        lines.Metadata("small_molecule-quantification_unit", Parameter("intensity of the strongest feature"));
        lines.Metadata("small_molecule_feature-quantification_unit", Parameter("intensity as in the feature table"));
        lines.Metadata("small_molecule-identification_reliability", "[MS, MS:1002896, compound identification confidence level, ]");
        lines.Metadata("id_confidence_measure[1]", Probability);
        lines.Metadata("id_confidence_measure[2]", Parameter("posterior probability by mass alone"));
    }

    private void WriteDatabases(MzTabLines lines)
    {
        var count = 0;
        if (Sources.Bounds is { } bounds)
            Write(Parameter("de novo", $"enumerated within {bounds}"), EnumeratedPrefix, "urn:ionweave:enumerated");
        Write(
            Parameter(Sources.IsDeNovo ? "Ionweave's names for enumerated formulas" : Sources.DatabaseNames),
            ListedPrefix,
            $"urn:sha256:{string.Join('+', Sources.Databases.Select(source => source.Sha256))}"
        );

        void Write(string parameter, string prefix, string uri)
        {
            var key = $"database[{++count}]";
            lines.Metadata(key, parameter);
            lines.Metadata($"{key}-prefix", prefix);
            lines.Metadata($"{key}-version", "Unknown");
            lines.Metadata($"{key}-uri", uri);
        }
    }

    private void WriteDesign(MzTabLines lines, string[] samples)
    {
        var scan = Polarity == Polarity.Positive ? "[MS, MS:1000130, positive scan, ]" : "[MS, MS:1000129, negative scan, ]";
        for (var run = 1; run <= samples.Length; run++)
        {
            // The raw files are not known, and the reference validator takes no null. So this names the table that stands for the run.
            var table = Path.GetFileName(Samples.ElementAtOrDefault(run - 1)?.Path ?? Features.Path);
            lines.Metadata($"ms_run[{run}]-location", $"file:///{Uri.EscapeDataString(table)}");
            lines.Metadata($"ms_run[{run}]-scan_polarity[1]", scan);
        }

        for (var assay = 1; assay <= samples.Length; assay++)
        {
            lines.Metadata($"assay[{assay}]", Clean(samples[assay - 1]) is { Length: > 0 } name ? name : $"sample {assay}");
            lines.Metadata($"assay[{assay}]-ms_run_ref", $"ms_run[{assay}]");
        }

        foreach (var (index, (name, members)) in StudyVariables(samples.Length).Index())
        {
            lines.Metadata($"study_variable[{index + 1}]", Clean(name));
            lines.Metadata($"study_variable[{index + 1}]-assay_refs", string.Join('|', members.Select(sample => $"assay[{sample + 1}]")));
            lines.Metadata($"study_variable[{index + 1}]-description", Clean(name));
        }
    }
}
