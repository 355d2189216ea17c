using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Retention;
using Ionweave.Inference.Sharding;
using Ionweave.Tests.Inference.Models.Joint.Trees;

namespace Ionweave.Tests.Inference.Models.Joint.Evidence;

/// <summary>
/// Each factor of docs/joint.md against a weight worked out on paper. Student's t with 3 degrees of freedom has the densities
/// 0.367553, 0.206748 and 0.067510 at 0, 1 and 2 scales.
/// </summary>
public class FactorTests
{
    private static readonly Grid Levels = new(0, 10, 3);
    private static readonly GridPoint Middle = Levels.Locate(10);
    private static readonly IsotopeEvidence Isotopes = new([0, 0.5, 0.9], Levels.Flat(0.1), Levels.Flat(0.3), Levels.Flat(0.6));

    [Fact]
    public void Mass_IsWidenedByDoubtAboutTheBias()
    {
        var mass = new MassEvidence(Levels, Levels.Flat(2), Levels.Flat(0.64), Levels.Flat(0.6), Levels, Levels.Flat(-1), Levels.Flat(0.5));
        var anchor = default(AnchorSample) with { ErrorPpm = 3.5, LogMz = Middle };

        // 0.6 and 0.8 make a scale of 1 ppm, and the error is 2 ppm beyond the three parts of the bias.
        Assert.Equal(0.067510, MassEvidence.Density(mass.ResidualPpm(anchor), mass.ScalePpm(Middle, Middle)), 6);
        Assert.Equal(2 * (1 + (0.5 / 2)), MassEvidence.Widen(2, mayBeSaturated: false), 12);
        Assert.Equal(2 * (1 + (3.5 / 2)), MassEvidence.Widen(2, mayBeSaturated: true), 12);
    }

    [Fact]
    public void Isotopologue_IsDetectionTimesSpacingTimesRatio()
    {
        var slot = new IsotopeSlot(default, 1, LogRatio: -5, IsotopeClass.Major, Share: 1, RatioDoubt: 0.4, MzDoubt: 0);

        // Expected at level 15, so detected with 0.7; one scale of 1 ppm off; and two scales of 0.5 beyond the ratio and its bias.
        Assert.Equal(0.7 * 0.206748 * (0.067510 / 0.5), Isotopes.Density(slot, Levels.Locate(15), Middle, 1, 0.8, -3.9), 6);
        Assert.Equal(0.3, Isotopes.Missing(Levels, 20, slot), 12);
    }

    [Fact]
    public void UnknownsIsotopologue_IsMissingUnlessItHasTheElementAndThatIsDetected()
    {
        var slot = new IsotopeSlot(default, 2, LogRatio: -5, IsotopeClass.Major, Share: 0.1, RatioDoubt: 1, MzDoubt: 0);

        Assert.Equal(1 - (0.1 * 0.7), Isotopes.Missing(Levels, 20, slot), 12);
    }

    [Fact]
    public void Satellite_IsItsOddsOfFormingTimesTheErrorThatItDoesNotShare()
    {
        var model = new SatelliteModel([0.4], SharedError: 0.5, Levels.Flat(2));

        Assert.Equal(0.4 / (1 - 0.2) * (0.206748 / 2), model.Factor(0, visibility: 0.5, Middle, errorPpm: 3, anchorErrorPpm: 2), 6);
    }

    [Fact]
    public void MissingPrincipalIon_CostsAMinorIonMore_AndALeadingOneLess()
    {
        var ions = new IonEvidence(
            [],
            [
                [true, false, true],
            ],
            new SatelliteModel([0.8], 0, []),
            null
        );

        Assert.Equal(
            [1, 0.2, 0.5 / 0.2],
            Enumerable.Range(0, 3).Select(ion => ions.LoneFactor(IonClass.Any, ion, 0, visibility: 1)),
            (a, b) => Math.Abs(a - b) < 1e-12
        );
        Assert.Equal(1, ions.LoneFactor(IonClass.Any, 1, 0, visibility: 0), 12);
    }

    [Fact]
    public void DerivedRates_AreHitsOverTrials_WithAPriorOfTwoPeaks()
    {
        var seen = new Statistics([], [], [], [], [], null, null, null, [], [], new Tally([8, 0], [80, 0]), []);

        Assert.Equal([10 / 100.0, 0.5], DerivedModel.Fit(new DerivedModel([0.1, 0.5]), seen).Rates, (a, b) => Math.Abs(a - b) < 1e-12);
    }

    [Fact]
    public void Drop_IsAFoldedNormal_WhoseDetectedPartIsTheVisibility()
    {
        Assert.Equal(2 * 0.398942 / 2.5, IonEvidence.DropDensity(0, isPrincipal: true), 6);
        Assert.Equal((0.398942 + 0.000612) / 2.5, IonEvidence.DropDensity(4.5, isPrincipal: false), 6);
        Assert.Equal(
            0.5,
            IonEvidence.Visibility(Levels, Levels.Flat(0.5), drop => IonEvidence.DropDensity(drop, isPrincipal: false))[1],
            3
        );
    }

    [Fact]
    public void CoElution_HasASpreadForEachKindOfLink()
    {
        var model = new CoElutionEvidence([Levels.Flat(1), Levels.Flat(2)]);

        Assert.Equal(0.067510, model.Density(LinkKind.Isotopologue, Middle, 2), 6);
        Assert.Equal(0.206748 / 2, model.Density(LinkKind.Satellite, Middle, -2), 6);
    }

    [Fact]
    public void CorrelationAndShape_AreLearnedAsSharesOverChance_WithinEachStratum()
    {
        var prior = BinRatios.Start([0.4, 0.1, 0.5], _ => 0, bin => bin / 2);
        var link = new IsotopeLink(new Link(0, 0, 1, 0, 0, Likeness.Of(1, 1)), default, 0, 0, 0);
        var seen = new Statistics([], [], [], [], [], null, null, null, [.. Enumerable.Repeat(link, 15)], [], null, []);

        // The prior is 30 links by chance: 12, 3 and 15. So the first stratum has 12 and 18, where chance has 4 to 1.
        var fitted = prior.Fit(seen, one => one.Likeness.CorrelationBin);

        Assert.Equal([0.5, 3, 1], fitted.Ratios[0], (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(3, new CorrelationEvidence(fitted).Factor(LinkKind.Isotopologue, Likeness.Of(1, 0)), 12);
        Assert.Equal(0.5, new ShapeEvidence(fitted).Factor(LinkKind.Isotopologue, Likeness.Of(1, 0)), 12);
        Assert.Equal(1, new ShapeEvidence(fitted).Factor(LinkKind.Satellite, Likeness.Of(1, 1)), 12);
    }

    [Fact]
    public void Time_NeverRulesAFormulaOut()
    {
        var ratio = Isomers.TimeRatio([new(0.25, new ExpectedTime(100, 5)), new(0.75, ExpectedTime.Unknown)], 105, sharePerSecond: 0.001);

        Assert.Equal((0.25 * 206.748 / 5) + 0.75, ratio, 3);
        Assert.Equal(0.2 + (0.8 * 11), new TimeEvidence(0.8).Factor(11), 12);
        Assert.Equal(0.2, new TimeEvidence(0.8).Factor(0), 12);
    }

    [Fact]
    public void Neighbours_RaiseTheOddsAsOftenAsFormulasWereFound_AndNeverLowerThem()
    {
        var fitted = NeighbourEvidence.Start().Fit([0, 20, 0, 0, 0, 0], [9, 4, 9, 0, 0, 0], rateChange: 1);

        Assert.Equal((20 + 4) / (4 + 4.0), fitted.Factor(NeighbourEvidence.Level(1), 0.1), 12);
        Assert.Equal(3, fitted.Factor(NeighbourEvidence.Level(3), 0.1), 12);
        Assert.Equal(2, fitted.Factor(NeighbourEvidence.Level(Math.Sqrt(2) - 1), 0.1), 12);

        // They raise odds to 2 at most, and never lower them.
        Assert.Equal(2, fitted.Factor(NeighbourEvidence.Level(3), ownOdds: 1), 12);
        Assert.Equal(1, fitted.Factor(NeighbourEvidence.Level(3), ownOdds: 9), 12);
    }

    [Fact]
    public void Prior_IsTheHarmonicMeanOfAFirstAndAFurtherInstance()
    {
        var study = SmallStudies.Of([(181.0707, 60, 1e6), (181.0707, 300, 1e5)], "C6H12O6");
        var start = JointParameters.Start(study);
        var presence = new PresencePrior([0.2], FurtherRate: 0.5, start.Intensity.Flat(2), start.Intensity.Flat(4));
        var prior = new InstancePrior(
            new LearnedModel(start with { Presence = presence }, [new(0, 0, 60, 0.5)], [16], []),
            study.Instrument
        );

        // A first instance has odds of 1 to 4, times 16 for its neighbours and 2 for its intensity; a further one 0.5 times 4.
        Assert.Equal(8, prior.Weight(0, 0, Middle, 0), 12);
        Assert.Equal(1 / ((0.5 / 8) + (0.5 / 2)), prior.Weight(0, 0, Middle, prior.SeenStronger(0, 1, 300)), 12);
        Assert.Equal(4, prior.ByKind(JointDatabase.Of(study), 0, Middle, 0.5, 1)[(int)EvidenceKind.Neighbours], 12);
        Assert.Equal(0.1 * 2, prior.Unlisted(0, 0, Middle), 12);

        // Belief flows only from a stronger peak, and not from one at the same time.
        Assert.Equal(0, prior.SeenStronger(0, 0, 300));
        Assert.Equal(0, prior.SeenStronger(0, 1, 61));
    }

    [Fact]
    public void Links_AreDensitiesOverThatOfBackground()
    {
        var study = SmallStudies.Of([(200, 60, Math.Exp(15)), (201.0002, 61, Math.Exp(10))], "C6H12O6");
        var window = WindowPlan.Plan(study, ShardLimits.Default)[0] with
        {
            Background = new Background([0.002, 0.002], [0.01, 0.01], [10, 10]),
            Without = ModelParts.Saturation,
        };
        var start = JointParameters.Start(study);
        var flat = start.Intensity.Flat;
        var likelihood = new Likelihood(
            window,
            start with
            {
                Background = start.Background with
                {
                    IntensityDensity = flat(0.25),
                    Share = flat(0.5),
                    UnknownShare = flat(0.1),
                    LatticeWeight = 0.5,
                },
                Mass = start.Mass with { SpreadPpm = flat(2) },
                Isotopes = [new(flat(0.8), flat(0), flat(0.1), flat(1))],
                CoElution = new([flat(1), flat(0.5)]),
            }
        );
        var slot = new IsotopeSlot(default, 1.0002, LogRatio: -5, IsotopeClass.Major, Share: 1, RatioDoubt: 0, MzDoubt: 0);
        const double Chance = 0.002 * 0.01 * 0.25 * 0.5;

        Assert.Equal(0.367553 / 2.5 / (0.002 * 0.5), likelihood.AnchorMass(0, 200), 2);
        Assert.Equal(0.1 / 0.5 * (0.5 + (0.5 * 10)), likelihood.UnknownOdds(0), 12);
        Assert.Equal(1, 0.8 / 0.2 * 0.367553 * 3.67553 * 0.206748 / Chance / likelihood.Isotopologue(1, 0, slot, 0.2).Product(), 4);
        var satellite = likelihood.SatelliteApartFromMass(1, 0, isPrincipal: true, likelihood.Comparer.Compare(1, 0));
        Assert.Equal(1, 0.8 * (2 * 0.053991 / 2.5) * (0.067510 / 0.5) / Chance / satellite.Product(), 4);

        // A fragment takes the tighter spread in time, and drops by 5 where 2.5 is usual, with a spread of 2.
        Assert.Equal(1, 0.8 * (0.182649 / 2) * (0.067510 / 0.5) / Chance / likelihood.Derived(DerivedModel.SubFormula, 1, 0), 4);
        Assert.Equal(1, 0.8 * (2 * 0.001542 / 1.5) * 0.206748 / Chance / likelihood.Derived(DerivedModel.Duplicate, 1, 0), 3);
        Assert.Equal(1, 0.8 * (2 * 0.391043 / 2) * (0.067510 / 0.5) / Chance / likelihood.Derived(DerivedModel.SidePeak, 1, 0), 4);
    }

    [Fact]
    public void EveryNodesWeight_IsTheProductOfTheFactorsThatTheResultsShow()
    {
        var nodes = ShardingTests.Trees(ShardingTests.SmallStudy(), ShardLimits.Default);

        Assert.Equal(3, nodes.Select(node => node.Role).Distinct().Count());
        Assert.All(nodes, node =>
            Assert.Equal(Math.Log(node.Weight), Enumerable.Range(0, (int)EvidenceKind.Count).Sum(kind => (double)node.Factors[kind]), 1e-4)
        );
    }
}
