using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Retention;
using Ionweave.Inference.Spectra.Library;

namespace Ionweave.Tests.Inference.Spectra.Library;

/// <summary>One instance of C6H13NO2 at 300 s, under each kind of evidence.</summary>
public class IdentificationTests
{
    private static readonly Formula Formula = Formula.Parse("C6H13NO2");
    private static readonly Adduct Protonated = Adduct.Parse("[M+H]+");
    private static readonly double Mz = Protonated.ToMz(Formula.MonoisotopicMass);
    private static readonly Compound Leucine = new("L", "L-Leucine", Formula);
    private static readonly Compound Isoleucine = new("I", "Isoleucine", Formula);

    [Theory]
    [InlineData(0.99, 2, 0, 4)]
    [InlineData(0.99, 1, 0.5, 5)]
    [InlineData(0.99, 1, 1.5, 4)]
    [InlineData(0.89, 2, 1.5, 5)]
    public void Level4_NeedsASureFormula_AndASecondPeakOrFragments(double probability, int peaks, double fragmentEvidence, int level) =>
        Assert.Equal(level, Identify([Leucine], [], probability, fragmentEvidence, peaks).ConfidenceLevel);

    [Theory]
    [InlineData(0.95, 5, 0.5, 2)]
    [InlineData(0.95, 5, 0.9, 3)]
    [InlineData(0.95, 2, 0.5, 3)]
    [InlineData(0.85, 5, 0.5, 3)]
    [InlineData(0.95, 1, 0.5, 4)]
    [InlineData(0.4, 5, 0.1, 4)]
    public void Level2_NeedsScoreFragmentsAndMargin(double score, int fragments, double rival, int level)
    {
        var instance = Identify([Isoleucine, Leucine], [Hit("leucine", score, fragments), Hit("DL-isoleucine", rival)]);
        Assert.Equal((level, 1), (instance.ConfidenceLevel, instance.Isomer));
        Assert.Equal(score - rival, instance.Match.Margin, 1e-9);
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 3)]
    public void CommonMetabolite_NeedsALowerScore_UnlessThePriorIsFlat(bool flat, int level) =>
        Assert.Equal(level, Identify([Leucine with { Grade = 5 }], [Hit("leucine", 0.85)], flat: flat).ConfidenceLevel);

    [Fact]
    public void Lipid_IsTiedByItsSumComposition_AndStaysACandidate()
    {
        var formula = Formula.Parse("C42H82NO8P");
        var hit = Hit("PC(16:0/18:1(9Z))", 0.99);
        var reference = hit.Reference with { Formula = formula };
        var instance = Identify([new("PE", "PE 37:1", formula), new("PC", "PC 34:1", formula)], [hit with { Reference = reference }]);
        Assert.Equal((3, 1), (instance.ConfidenceLevel, instance.Isomer));
    }

    [Theory]
    [InlineData("C3H6O3", "L-(+)-Lactic acid", "D-lactate", true)]
    [InlineData("C4H9NO2", "GABA", "4-Aminobutanoic acid", true)]
    [InlineData("C5H9NO4", "N-Acetylserine", "O-Acetyl-L-serine", false)]
    [InlineData("C3H7NO2", "Alanine", "beta-Alanine", false)]
    public void Names_AreOneOnlyForOneStructure(string formula, string first, string second, bool areOne) =>
        Assert.Equal(areOne, CompoundNames.KeyOf(first, Formula.Parse(formula)) == CompoundNames.KeyOf(second, Formula.Parse(formula)));

    [Fact]
    public void SpectrumOfNoise_CountsAgainstNoIsomer()
    {
        var instance = Identify([Leucine, Isoleucine], [Hit("leucine", 0)], fragments: [66.6, 88.8]);
        Assert.Equal((0, 0.0), (instance.IsomerShares.Length, instance.Match.Hit.Score));
    }

    [Fact]
    public void UnsureFormula_IsLevel5_HoweverGoodTheMatch() =>
        Assert.Equal(5, Identify([Leucine with { RtSeconds = 300 }], [Hit("leucine", 1)], probability: 0.8).ConfidenceLevel);

    [Theory]
    [InlineData(302, 0.8, 1)]
    [InlineData(302, 0.65, 3)]
    [InlineData(302, 0.1, 3)]
    [InlineData(315, 0.95, 2)]
    [InlineData(400, 0.95, 3)]
    public void Level1_NeedsTheStandardsTimeAndSpectrum_AndAWrongTimeBarsLevel2(double seconds, double score, int level) =>
        Assert.Equal(level, Identify([Leucine with { RtSeconds = seconds }], [Hit("leucine", score)]).ConfidenceLevel);

    [Theory]
    [InlineData(360, 1)]
    [InlineData(304, 3)]
    public void AlikeSpectra_AreToldApartByTime_UnlessTheStandardsCoElute(double rivalSeconds, int level)
    {
        var instance = Identify(
            [Leucine with { RtSeconds = 300 }, Isoleucine with { RtSeconds = rivalSeconds }],
            [Hit("leucine", 0.91), Hit("isoleucine", 0.92)]
        );
        Assert.Equal((level, "leucine"), (instance.ConfidenceLevel, instance.Match.Hit.Reference.Name));
    }

    [Fact]
    public void CommonCompound_IsNotNamed_WhereItsStandardDoesNotElute() =>
        Assert.Equal(1, Identify([Leucine with { Grade = 5, RtSeconds = 400 }, Isoleucine], [Hit("leucine", 0.8)]).Isomer);

    [Fact]
    public void PredictedReference_IdentifiesNothing()
    {
        var hit = Hit("leucine", 1);
        Assert.Equal(
            3,
            Identify(
                [Leucine with { RtSeconds = 300 }],
                [hit with { Reference = hit.Reference with { IsPredicted = true } }]
            ).ConfidenceLevel
        );
    }

    [Fact]
    public void StructureThatOnlyTheLibraryHas_IsNamed_IfItMatches()
    {
        var candidate = new Candidate(Formula, [Leucine]);
        var matching = Identify([Leucine], [Hit("6-aminocaproate", 0.95)]);
        Assert.Equal((2, "6-aminocaproate"), (matching.ConfidenceLevel, matching.LikeliestOf(candidate).Compounds.Single().Name));
        Assert.Equal(Leucine, Identify([Leucine], [Hit("6-aminocaproate", 0.55)]).LikeliestOf(candidate).Compounds.Single());
    }

    [Fact]
    public void PoorMatch_FavoursTheIsomerWithoutAReference_AndLeavesRoomForOneThatNobodyLists()
    {
        var instance = Identify([Leucine, Isoleucine], [Hit("leucine", 0.1)]);
        Assert.Equal((1, false), (instance.Isomer, instance.Match.IsLikeliest));
        Assert.Equal(instance.IsomerShares[1], 1 - instance.IsomerShares.Sum(), 1e-9);
    }

    [Theory]
    [InlineData(false, 0, 3)]
    [InlineData(true, 1, 2)]
    public void UbiquitousIsomerWithoutAReference_OutweighsARareMatch_UnlessThePriorIsFlat(bool flat, int isomer, int level)
    {
        var instance = Identify([Leucine with { Grade = 5 }, Isoleucine], [Hit("isoleucine", 0.9)], flat: flat);
        Assert.Equal((isomer, level), (instance.Isomer, instance.ConfidenceLevel));
    }

    [Fact]
    public void References_TieByInchiKeyOrId_AndStereoisomersAreNoRivals()
    {
        var first = Hit("2-amino-4-methylpentanoic acid", 0.95, key: "ROHFNLRQFUQHCH-YFKPBYRVSA-N");
        var second = Hit("H-D-Leu-OH", 0.94, key: "ROHFNLRQFUQHCH-RXMQYKEDSA-N");
        var byKey = Identify([Isoleucine, Leucine with { InchiKey = "ROHFNLRQFUQHCH-UHFFFAOYSA-N" }], [first, second]);
        var byId = Identify([Isoleucine, Leucine], [first, second with { Reference = second.Reference with { CompoundIds = ["l"] } }]);
        Assert.All([byKey, byId], instance =>
            Assert.Equal((2, 1, double.NaN), (instance.ConfidenceLevel, instance.Isomer, instance.Match.Margin))
        );
    }

    [Fact]
    public void StereoisomersWithTheirOwnNames_StayCandidates()
    {
        const string Key = "AGPKZVBTJJNPAG-UHFFFAOYSA-N";
        Compound[] both = [Isoleucine with { InchiKey = Key, Grade = 5 }, new("A", "Alloisoleucine", Formula) { InchiKey = Key }];
        Assert.Equal(3, Identify(both, [Hit("alloisoleucine", 0.99, key: Key)]).ConfidenceLevel);
    }

    [Fact]
    public void ReferenceOfAnotherFormulaIonOrPolarity_IsNoMatch()
    {
        var hit = Hit("leucine", 1);
        ReferenceSpectrum[] misfits =
        [
            hit.Reference with
            {
                Formula = Formula.Parse("C6H10O2"),
            },
            hit.Reference with
            {
                Polarity = Polarity.Negative,
            },
            hit.Reference with
            {
                Spectrum = hit.Reference.Spectrum with { PrecursorMz = Mz + 0.004 },
            },
            hit.Reference with
            {
                Formula = null,
                Names = ["creatine"],
            },
        ];
        Assert.All(misfits, misfit => Assert.Null(Identify([Leucine], [hit with { Reference = misfit }]).Match));
        Assert.NotNull(Identify([Leucine], [hit with { Reference = hit.Reference with { Formula = null } }]).Match);
    }

    private static LibraryHit Hit(string name, double score, int fragments = 5, string key = "") =>
        new(0, new ReferenceSpectrum(name, [name], Formula, Protonated, new(Mz, [86.096], [1])) { InchiKey = key }, score, fragments);

    private static InstanceResult Identify(
        Compound[] isomers,
        LibraryHit[] hits,
        double probability = 0.99,
        double fragmentEvidence = 0,
        int peaks = 2,
        bool flat = false,
        double[] fragments = null
    )
    {
        var candidates = CandidateTable.Of(isomers);

        // In the given order, and with no grades but the given ones.
        isomers.CopyTo(candidates[0].Compounds, 0);
        var table = new Peaks([Mz, Mz + 1.00335, 200, 300], [300, 300, 10, 1200], [9, 7, 5, 4], 0, []);
        var study = Study.Of(table, candidates, [new IonType(Protonated, 1)], 10, 100_000, flat) with
        {
            ExpectedTimes = TimeLibrary.ExpectedTimesOf(candidates, 5, null),
            Spectra = new PeakSpectra([new FragmentSpectrum(Mz, fragments ?? [69.0699, 86.0964], [1, 1]), null, null, null]),
        };
        IsotopeLabel[] labels = [IsotopeLabel.Monoisotopic, IsotopeLabel.Of(13, "C")];
        var results = table.Mz.Select(
            (mz, peak) => Annotation.Rank(peak < peaks ? [new(0, 0, labels[peak], mz, probability, 1, 0, Precision.Exact)] : [], true)
        );
        var odds = new double[(int)EvidenceKind.Count];
        odds[(int)EvidenceKind.Spectra] = fragmentEvidence;
        var annotation = new Annotation([.. results], [new InstanceResult(0, 0, probability, true) { Evidence = new(odds) }], []);
        return ConfidenceLevels.Assign(study, new IsomerRanking(study, annotation, hits.ToLookup(hit => hit.Peak)).Apply()).Instances[0];
    }
}
