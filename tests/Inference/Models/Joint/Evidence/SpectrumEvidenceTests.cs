using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Tests.Inference.Models.Joint.Evidence;

public class SpectrumEvidenceTests
{
    private const string Methionine = "C5H11NO2S";
    private const string Phlorizin = "C21H24O10";
    private const string Phloretin = "C15H14O5";

    // 1.7 ppm from methionine's formula, and without sulfur.
    private const string Rival = "C3H5F2N5";

    private static readonly double[] OfMethionine = [56.0495, 61.0106, 87.0263, 104.0528];

    [Fact]
    public void Fit_IsAProductOverFragments_AgainstWhatTheIonExplainsOfTheRun()
    {
        // Of the three that stand in, methionine explains the first, so the chance is (1 + 1) / (3 + 1).
        var spectra = new WindowSpectra(
            [
                [new(61.0106, 1), new(70.5, 0.5)],
            ],
            10,
            [56.0495, 60.5, 65.5],
            [18.0106],
            []
        );

        var fits = new SpectrumFits(spectra, Polarity.Positive).Of(0, Formula.Parse("C5H12NO2S"));

        Assert.Equal([1, 1.35 * 0.825, 1.7 * 0.65, 1.95 * 0.525], fits, (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(
            0.5 + (0.5 * 1.7 * 0.65),
            new SpectrumEvidence([
                [0.5, 0, 0.5, 0],
            ]).Ratio(0, fits),
            12
        );
    }

    [Fact]
    public void Precursor_Noise_And13CPeaks_AreNoFragments()
    {
        var study = SmallStudies.Of([(132.0768, 100, 1e5)], Methionine) with
        {
            Spectra = new([new(132.0768, [60.05, 78.44, 87.055, 90.055, 91.0584, 131.07, 132.0768], [0.5f, 80, 10, 100, 4, 50, 90])]),
        };

        Assert.Equal([90.055, 87.055], WindowSpectra.Of(study).Fragments[0].Select(fragment => fragment.Mz));
    }

    [Fact]
    public void Factor_IsBoundedAgainstAnUnknown_ButNotAgainstAFormula()
    {
        Assert.Equal(10, SpectrumEvidence.Factor(1e9, 1e9), 6);
        Assert.Equal(1e6, SpectrumEvidence.Factor(1e9, 1e9) / SpectrumEvidence.Factor(1e3, 1e9), 3);
        Assert.Equal(0.2, SpectrumEvidence.Factor(0.2, 1), 12);
    }

    [Fact]
    public void RunOfChimericSpectra_AndOfHeldCompounds_IsLearnedToSayLittle()
    {
        var counts = new SpectrumCounts(
            [
                [990, 0, 0, 0],
                [0, 0, 0, 0],
                [0, 0, 0, 0],
            ],
            new Tally([0, 790, 0, 0], [0, 980, 0, 0])
        );
        var seen = new Statistics([], [], [], [], [], null, null, null, [], [], null, [], counts);

        var own = SpectrumEvidence.Fit(SpectrumEvidence.Start(), seen);
        var parents = ParentSpectrumEvidence.Fit(ParentSpectrumEvidence.Start(), seen);

        Assert.Equal(0.9915, own.Ratio(0, [1, 0, 0, 0]), 12);
        Assert.Equal(0.15, own.Ratio(1, [1, 0, 0, 0]), 12);
        Assert.Equal(0.8 / 0.792, parents.Factor(Sighting.Held, isParentStronger: true), 12);
        Assert.Equal(8, parents.Factor(Sighting.Held, isParentStronger: false), 12);
    }

    [Fact]
    public async Task Fragments_ChooseBetweenTwoFormulasOfOneMass()
    {
        var between = (SmallStudies.Mz(Methionine) + SmallStudies.Mz(Rival)) / 2;
        var study = WithSpectrum(
            SmallStudies.Of([(between, 100, 3e5), (between + 1.003355, 100, 1.4e4), .. SmallStudies.Noise], Methionine, Rival),
            OfMethionine
        );

        var with = await SmallStudies.SolveAsync(study);
        var without = await SmallStudies.SolveAsync(study with { Without = ModelParts.Spectra });

        Assert.True(Odds(with) > 30 * Odds(without), $"{Odds(with)} {Odds(without)}");
        Assert.InRange(with.Instances.MaxBy(one => one.Probability).Evidence.Value.Log10Odds[(int)EvidenceKind.Spectra], 0.5, 1);
        Assert.All(without.Instances, one => Assert.Equal(0, one.Evidence.Value.Log10Odds[(int)EvidenceKind.Spectra]));
        Assert.Same(study.Spectra, Entrapment.Of(study, DecoyKind.Adducts, [], 1).Study.Spectra);

        double Odds(Annotation annotation) => Belief(study, annotation, Methionine) / (1e-4 + Belief(study, annotation, Rival));
    }

    [Fact]
    public async Task ParentsSpectrum_TellsAFragmentFromACoElutingCompound()
    {
        var study = SmallStudies.Of(
            [
                (SmallStudies.Mz(Phlorizin), 100, 9e5),
                (SmallStudies.Mz(Phlorizin) + 1.003355, 100, 2.05e5),
                (SmallStudies.Mz(Phloretin), 100, 1e5),
                (SmallStudies.Mz(Phloretin) + 1.003355, 100, 1.6e4),
                .. SmallStudies.Noise,
            ],
            Phlorizin,
            Phloretin
        );
        double[] others = [107.0491, 149.0597, 169.0495];

        var held = await PhloretinAsync(WithSpectrum(study, [.. others.Append(SmallStudies.Mz(Phloretin)).Order()]));
        var unseen = await PhloretinAsync(study);
        var lacked = await PhloretinAsync(WithSpectrum(study, others));

        Assert.True(held + 0.1 < unseen && unseen + 0.05 < lacked, $"{held} {unseen} {lacked}");

        static async Task<double> PhloretinAsync(Study study) => Belief(study, await SmallStudies.SolveAsync(study), Phloretin);
    }

    private static double Belief(Study study, Annotation annotation, string formula) =>
        annotation.Compounds.Where(one => study.Formulas[one.Formula].ToString() == formula).Sum(one => one.Probability);

    /// <summary>On the strongest peak. The others get fragments that nothing explains, as the run's background.</summary>
    private static Study WithSpectrum(Study study, double[] fragments) =>
        study with
        {
            Spectra = new PeakSpectra([
                .. study.Peaks.Mz.Select(
                    (mz, peak) =>
                        peak == 0 ? new FragmentSpectrum(mz, fragments, Arrays.Filled(fragments.Length, 1f))
                        : peak > 1 ? new FragmentSpectrum(mz, [49.94 + peak], [1])
                        : null
                ),
            ]),
        };
}
