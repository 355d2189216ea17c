using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Reactions;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Formats.Output;

/// <summary>Glutamine with two fragments and two duplicates, a salt cluster and a side peak, strongest first.</summary>
public class DerivedFeatureTests
{
    private static readonly string[] Ids = ["loss", "ion", "odd-loss", "twin", "twin-of-loss", "salt", "side"];

    private readonly AnnotationOutput output;

    public DerivedFeatureTests()
    {
        double[] mz = [130.0499, 147.0764, 84.0444, 147.0765, 130.05, 158.964, 147.09];
        var table = new FeatureTable(Ids, mz, [.. mz.Select(_ => 60.0)], ["a"], [700, 600, 500, 400, 300, 200, 100]);
        var candidates = CandidateTable.Of([new Compound("gln", "Glutamine", Formula.Parse("C5H10N2O3"))]);
        var study = Study.Of(Peaks.From(table, out var rows), candidates, [new(Adduct.Parse("[M+H]+"), 1)], 5, 0, flatPrior: false);
        PeakResult[] peaks =
        [
            Called(0, new(FeatureRole.Fragment, 0, 1, "[M+H-NH3]+")),
            Called(1, null),
            Called(2, new(FeatureRole.Fragment, 2, 1, "loss of 63.032")),
            Called(3, new(FeatureRole.Duplicate, 3, 1, "")),
            Called(4, new(FeatureRole.Duplicate, 4, 0, "")),
            Artefact(new(FeatureRole.Cluster, 5, -1, "[(HCOONa)2+Na]+")),
            Artefact(new(FeatureRole.SidePeak, 6, 1, "")),
        ];
        var annotation = Annotation.Complete(peaks, [new(0, 1, 0.99, true)], [new(0, 0.99, 0, 1, 0, Precision.Exact)]);
        output = new AnnotationOutput(new FeatureFile(table, "plain", TimeUnit.Seconds, ""), rows, study, annotation, []);

        PeakResult Called(int peak, Derivation derivation) =>
            new(
                [new(0, 0, IsotopeLabel.Monoisotopic, mz[peak], 0.9, 0, 0, Precision.Exact) { Derivation = derivation }],
                true,
                0.1,
                null,
                true
            );

        static PeakResult Artefact(Derivation derivation) =>
            new([], false, 1, new Relation(derivation.MainPeak, -1, IsotopeLabel.Monoisotopic, 0.9) { Derivation = derivation }, true);
    }

    [Fact]
    public void InMzTab_AFragmentIsNotItsParentsIon_AndAnArtefactIsNoMolecule()
    {
        var source = InputFile.Open(Workspace.Example).Source;
        using var stream = new MemoryStream();
        new MzTabWriter(new("0", ModelKind.Joint, Polarity.Positive, source, new([source], false, null), []), output).Write(stream);
        var (_, molecules, features, evidence) = MzTabFile.Check(Encoding.UTF8.GetString(stream.ToArray()));

        var molecule = Assert.Single(molecules);
        Assert.Equal(("1|2|3|4|5", "[M+H]+", "600"), (molecule["SMF_ID_REFS"], molecule["adduct_ions"], molecule["abundance_assay[1]"]));
        string[] adducts = ["[M+H-NH3]+", "[M+H]+", "null", "[M+H]+", "[M+H-NH3]+", "null", "null"];
        Assert.Equal(adducts, features.Select(row => row["adduct_ion"]));
        Assert.Equal(adducts[..5], evidence.Select(row => row["adduct_ion"]));
        Assert.Equal(
            ["fragment ion", "null null", "fragment ion", "duplicate ion", "duplicate loss", "cluster null", "side_peak ion"],
            features.Select(row => $"{row["opt_global_derivation"]} {row["opt_global_derived_from"]}")
        );
    }

    [Fact]
    public void InTheGraph_OnlyAnIonOfTheWholeMoleculeStandsForIt()
    {
        var annotation = output.Annotation with { Instances = [.. output.Annotation.Instances, new(0, 0, 0.2, true)] };
        var beliefs = Belief.Of(annotation);
        var graph = FeatureGraph.Of(output.Study, annotation, beliefs, new TransformationRules(Transformation.Common), 10, 0.75, []);
        Assert.Equal(1, Assert.Single(graph.Nodes).Peak);
        Assert.Equal(1, Assert.Single(beliefs.SelectMany(ofPeak => ofPeak), belief => belief.IsMain).Peak);
    }
}
