using System.Reflection;
using System.Text.RegularExpressions;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Models.Joint;

/// <summary>What docs/model.md and docs/joint.md say that the model does.</summary>
public class ManualTests
{
    private const string Serine = "C3H7NO3";

    // They match nothing, and so keep the presence rate low.
    private static readonly string[] Absent = [.. Enumerable.Range(0, 300).Select(i => $"C{5 + (i % 20)}H{2 + (i / 20 * 2)}F2")];

    [Fact]
    public async Task ContaminantPickedTenTimes_CountsOnce()
    {
        var mz = SmallStudies.Mz(Serine) * (1 + 7e-6);
        var once = await BeliefAsync([(mz, 100, 9000)]);
        var tenTimes = await BeliefAsync([.. Enumerable.Range(0, 10).Select(i => (mz, 100.0 + (60 * i), 9000.0 - i))]);

        // Ten independent pieces of evidence would multiply the odds of absence ten times over.
        Assert.InRange(once, 0.1, 0.9);
        Assert.InRange(Math.Log(1 - tenTimes) / Math.Log(1 - once), 0.5, 1.5);
    }

    [Fact]
    public async Task Plain13CPeak_CountsOnlyByItsExactHeight_AndA34SPeakMore()
    {
        var mz = SmallStudies.Mz("C6H13NO2S");
        (double, double, double)[] carbon = [(mz, 100, 3e5), (mz + 1.003355, 100, 2e4)];
        var plain = await EvidenceAsync(
            [(SmallStudies.Mz("C6H13NO4"), 100, 3e5), (SmallStudies.Mz("C6H13NO4") + 1.003355, 100, 2e4)],
            "C6H13NO4"
        );
        var sulfur = await EvidenceAsync([.. carbon, (mz + 1.995796, 100, 1.35e4)], "C6H13NO2S");

        Assert.InRange(plain[(int)EvidenceKind.Isotopes], 0, 1.1);
        Assert.True(sulfur[(int)EvidenceKind.Isotopes] > plain[(int)EvidenceKind.Isotopes] + 0.7);
    }

    [Fact]
    public async Task AmmoniumAdductAlone_MayBeAnUnlistedFormula()
    {
        var alone = await BeliefAsync([(SmallStudies.Mz(Serine, "[M+NH4]+"), 100, 5e4)]);
        var sodiumAlone = await BeliefAsync([(SmallStudies.Mz(Serine, "[M+Na]+"), 100, 5e4)]);

        // Sodium adducts are twice as common, and no organic formula has their mass.
        Assert.True(alone < 0.3 && sodiumAlone / (1 - sodiumAlone) > 3 * alone / (1 - alone), $"{alone} {sodiumAlone}");
    }

    [Fact]
    public void Neighbour_CountsWithoutItsOwnHelp_AndNotWhereItCoElutes()
    {
        var study = SmallStudies.Of([(100, 60, 3), (110, 60, 2), (120, 400, 1)], "CH4", "C2H6", "C3H8") with
        {
            Connections = Connections.Of(3, [(0, 1), (0, 2)]),
        };
        AnchorPosterior[] anchors = [new(0, 0, 0, 0, 0.8, 0.8), new(1, 1, 0, 0, 1, 1), new(2, 2, 0, 0, 1, 1)];

        // Odds of 4 with a fourfold help are even odds without it.
        var counts = NeighbourEvidence.Count(study, new LearnedModel(null, [], [4, 1, 1], []), anchors, [0.8, 1, 1]);

        Assert.Equal([1, 0, 0.5], counts, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void FurtherInstancesPrior_IsTakenBackOutOfPresence()
    {
        AnchorPosterior[] anchors = [new(0, 0, 0, 0, 0.5, 0.5), new(0, 1, 0, 0, 0.9, 0.9)];

        // The second has odds of 9 under a prior nine times that of a first instance. At two times the odds add up, and at one the hazards.
        var apart = SmallStudies.Of([(100, 60, 2), (100, 400, 1)], "CH4");
        var together = SmallStudies.Of([(100, 60, 2), (100, 61, 1)], "CH4");
        Assert.Equal([0.5, (2 / 3.0) - 0.5], PresenceChain.FirstProbabilities(anchors, [1, 1 / 9.0], apart), (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
        Assert.Equal([0.5, 0.25], PresenceChain.FirstProbabilities(anchors, [1, 1 / 9.0], together), (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void PrunedHypothesis_PassesItsWeightToTheUnknownCompound()
    {
        List<Hypothesis> hypotheses = [Of(-1, 1), Of(0, 1e5), Of(1, 60), Of(2, 40)];

        new HypothesisPruner(1).Prune(hypotheses, 0);

        Assert.Equal([-1, 0, 1], hypotheses.Select(hypothesis => hypothesis.Formula));
        Assert.Equal(41, hypotheses[0].Anchor.Weight, 9);

        static Hypothesis Of(int formula, double weight) =>
            new(formula, new Envelope(0, 0, default, 0, Factors.Of(EvidenceKind.Mass, weight), [], 1), []);
    }

    [Fact]
    public void EveryTypeThatTheManualNames_Exists_AndEveryUnitOfEvidenceIsNamed()
    {
        var manual = File.ReadAllText(Path.Combine(SharedData.Repository, "docs", "joint.md"));
        var types = typeof(Study).Assembly.GetTypes().Concat(typeof(Formula).Assembly.GetTypes()).ToLookup(type => type.Name);
        var named = Regex
            .Matches(manual, @"`([A-Z][a-z]{2}\w+)(?:\.(\w+))?`")
            .Select(match => (match.Groups[1].Value, match.Groups[2].Value))
            .ToArray();
        const BindingFlags Any = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Static | BindingFlags.Instance;

        Assert.All(named, name =>
            Assert.Contains(types[name.Item1], type => name.Item2 is "" || type.GetMember(name.Item2, Any).Length > 0)
        );
        Assert.All(typeof(JointParameters).GetProperties().Skip(1), unit =>
            Assert.Contains($"`{unit.PropertyType.Name.TrimEnd('[', ']')}", manual)
        );
    }

    private static async Task<double> BeliefAsync((double, double, double)[] features)
    {
        var annotation = await SmallStudies.SolveAsync(SmallStudies.Of([.. features, .. SmallStudies.Noise], [Serine, .. Absent]));
        return annotation.Compounds.FirstOrDefault()?.Probability ?? 0;
    }

    private static async Task<double[]> EvidenceAsync((double, double, double)[] features, string formula) =>
        (await SmallStudies.SolveAsync(SmallStudies.Of([.. features, .. SmallStudies.Noise], formula)))
            .Instances[0]
            .Evidence
            .Value
            .Log10Odds;
}
