using Ionweave.Chemistry;
using Ionweave.Inference.Api;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Sharding;
using Ionweave.Tests.Inference.Models.Joint.Sampling;

namespace Ionweave.Tests.Inference.Models.Joint.Trees;

/// <summary>Peaks that are no compound of their own, planted in a small table.</summary>
public class DerivedPeakTests
{
    private const string Inosine = "C10H12N4O5";
    private const string Leucine = "C6H13NO2";

    private static readonly double Parent = SmallStudies.Mz(Inosine);

    public static TheoryData<string, double, double, double, string> Planted =>
        new()
        {
            { "Fragment", SmallStudies.Mz("C5H4N4O"), 300, 2e7, "[M+H-C5H8O4]+" },
            { "Fragment", SmallStudies.Mz("C7H8N4O2"), 300, 3e6, "[M+H-C3H4O3]+" },
            { "Duplicate", Parent, 303, 6e7, "[M+H]+" },
            { "SidePeak", Parent + 0.12, 300, 4e5, "" },
            { "Cluster", Parent + Formula.Parse(Leucine).MonoisotopicMass, 300, 4e5, "[A+B+H]+" },
            { "Cluster", Adduct.Bare(Polarity.Positive).MainMz(Formula.Parse("C3H3Na4O6")), 45, 5e5, "[3HCOO+4Na]+" },
        };

    [Theory]
    [MemberData(nameof(Planted))]
    public async Task PlantedPeak_GetsItsRoleAndName_AndItsPosteriorIsExact(
        string role,
        double mz,
        double seconds,
        double intensity,
        string name
    )
    {
        var study = StudyWith((mz, seconds, intensity));
        var peak = Enumerable.Range(0, study.Peaks.Count).Single(p => study.Peaks.Mz[p] == mz && study.Peaks.RtSeconds[p] == seconds);

        var result = (await SmallStudies.SolveAsync(study)).Peaks[peak];
        var plan = await new JointPipeline(
            study,
            ShardLimits.Default,
            new ChainBudget(1, 4, 256, 0),
            new ThreadPoolRunner(default)
        ).PlanAsync();

        var derivation = result.IsCalled ? result.Calls[0].Derivation : result.Relation?.Derivation;
        Assert.Equal((role, name), (derivation?.Role.ToString(), derivation?.Name));
        Assert.Equal(
            role is "Fragment" or "Duplicate" ? Inosine : null,
            result.IsCalled ? study.Formulas[result.Calls[0].Formula].ToString() : null
        );
        var piece = plan.Shards.SelectMany(shard => shard.Build()).Single(one => one.Component.Peaks.Contains(peak));
        var exact = SmallForests.BruteForce(piece.Forest);
        Assert.True(
            piece
                .Component.Nodes.Index()
                .Where(node => node.Item.Peak == peak && node.Item.Origin.Role == derivation.Role)
                .Sum(node => exact.Probability[node.Index]) > 0.5
        );
        SmallForests.AssertClose(exact, Enumeration.Solve(piece.Forest), 1e-9);
        SmallForests.AssertClose(exact, Chain.Run(piece.Forest, new ChainSettings(1, 1, 0, 64, 16_384), null).Marginals, 0.02);
    }

    [Fact]
    public async Task ListedPart_IsInDoubtUnderItsParent_AndSureAtAnotherTime()
    {
        var under = await SmallStudies.SolveAsync(StudyWith((SmallStudies.Mz("C5H4N4O"), 300, 2e7), "C5H4N4O"));
        var apart = await SmallStudies.SolveAsync(StudyWith((SmallStudies.Mz("C5H4N4O"), 200, 2e7), "C5H4N4O"));

        Assert.InRange(under.Compounds.Single(compound => compound.Anchor == 2).Probability, 0.05, 0.7);
        Assert.InRange(apart.Compounds.Single(compound => compound.Anchor == 2).Probability, 0.9, 1);
    }

    [Fact]
    public async Task PeakThatIsNoPartOfTheParent_IsNoFragment()
    {
        var result = (await SmallStudies.SolveAsync(StudyWith((SmallStudies.Mz("C5H4N2OS"), 300, 2e7)))).Peaks[2];

        Assert.False(result.IsCalled);
        Assert.Null(result.Relation);
    }

    [Fact]
    public async Task UnknownWithFourChlorines_IsOneCompound()
    {
        var ion = Adduct.Bare(Polarity.Positive);
        var pattern = new List<Isotopologue>();
        IsotopePattern.Fill(Formula.Parse("C14H11Cl4O2"), ion, 0.02, pattern);
        var study = SmallStudies.Of(
            [.. pattern.Select(peak => (ion.MzOfIonMass(peak.Mass), 500.0, 3e6 * peak.RelativeAbundance)), .. SmallStudies.Noise],
            Leucine
        );

        var peaks = (await SmallStudies.SolveAsync(study)).Peaks.Where((_, peak) => study.Peaks.RtSeconds[peak] == 500);

        Assert.Equal(pattern.Count, peaks.Count(peak => peak.Relation?.Anchor == 0));
    }

    [Theory]
    [InlineData("C10H12N4O5")]
    [InlineData("C8H20NO6P")]
    [InlineData("C9H9Cl2NO2S")]
    public void FragmentFinder_EqualsATrialOfEveryPart(string text)
    {
        var molecule = Formula.Parse(text);
        var finder = new FragmentFinder(molecule);
        var parts = molecule
            .Atoms.ToArray()
            .Aggregate<AtomCount, IEnumerable<Formula>>([Formula.Empty], (some, atom) =>
                from part in some
                from count in Enumerable.Range(0, atom.Count + 1)
                select part + Formula.Of([atom with { Count = count }])
            );

        Assert.All(parts, part =>
            Assert.Equal(IsFragment(part, molecule - part), part.Equals(finder.Nearest(part.MonoisotopicMass + 2e-6, 1e-5)))
        );

        static bool IsFragment(Formula part, Formula loss)
        {
            var carbons = loss.Count("C");
            var isHydrocarbon = loss.Atoms.ToArray().All(atom => atom.Element.Symbol is "C" or "H");
            return Twice(part) is >= 0 and var own
                && own % 2 == 0
                && Twice(loss) >= 0
                && loss.Count("H") >= Math.Max(1, carbons / 2.0)
                && (isHydrocarbon ? carbons > 4 && Twice(loss) <= 2 * carbons : Twice(loss) <= (2 * carbons) + 2);
        }

        static int Twice(Formula formula) =>
            2 + formula.Atoms.ToArray().Sum(atom => atom.Count * (Plausibility.Valence(atom.Element).Value - 2));
    }

    private static Study StudyWith((double, double, double) planted, params string[] formulas) =>
        SmallStudies.Of(
            [
                (Parent, 300, 1e8),
                (Parent + 1.003355, 300, 1.08e7),
                (SmallStudies.Mz(Leucine), 300, 5e7),
                (SmallStudies.Mz(Leucine) + 1.003355, 300, 3.2e6),
                planted,
                .. SmallStudies.Noise,
            ],
            [Inosine, Leucine, .. formulas]
        );
}
