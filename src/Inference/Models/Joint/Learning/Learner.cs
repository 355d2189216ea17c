using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>The maximisation step of learning: turns the evidence of all windows into the next round's parameters.</summary>
internal sealed class Learner
{
    private const double MaxDetection = 0.98;
    private const double MinShare = 0.02;
    private const double MinSpreadPpm = 0.1;
    private const double MinRatioSpread = 0.06;

    private readonly Study study;
    private readonly JointParameters start;
    private readonly AnchorFit anchorFit;
    private readonly ChanceLikeness chance;

    public Learner(Study study)
    {
        this.study = study;
        chance = new PeakComparer(study.Peaks, study.PeakShapes, study.Instrument).ByChance();
        start = StartingParameters.For(
            study.Peaks,
            study.Instrument,
            study.Ions,
            study.Candidates.Length,
            chance,
            study.PeakShapes is not null
        );
        anchorFit = new AnchorFit(study, start);
    }

    public LearnedModel Start => new(start, [], study.PriorOdds);

    /// <param name="sources">The windows that the evidence comes from.</param>
    public LearnedModel Update(LearnedModel used, TimeWindow[] sources, IReadOnlyList<WindowStatistics> windows)
    {
        var peakCounts = StartingParameters.CountPeaks(
            sources.SelectMany(window => window.Peaks.LogIntensity.Where((_, peak) => window.IsOwned[peak])),
            start.Intensity
        );
        var sightings = windows.SelectMany(window => window.Sightings).ToArray();
        Array.Sort(sightings, PresenceChain.Compare);
        var (parameters, seen, formulaOdds) = anchorFit.Fit(used, sightings, peakCounts);

        var isotopeLinks = windows.SelectMany(window => window.IsotopeLinks).ToArray();
        var adductLinks = windows.SelectMany(window => window.AdductLinks).ToArray();
        parameters = parameters with
        {
            BackgroundShare = FitShare(Sum(window => window.BackgroundCounts), peakCounts, start.BackgroundShare),
            UnknownShare = FitShare(Sum(window => window.UnknownCounts), peakCounts, start.UnknownShare),
            Isotopes =
            [
                .. parameters.Isotopes.Select(
                    (model, c) =>
                        FitIsotopes(
                            model,
                            start.Isotopes[c],
                            SumTally(window => window.Detections[c]),
                            Array.FindAll(isotopeLinks, link => (int)link.Class == c)
                        )
                ),
            ],
            IsotopeLinks = FitLinks(
                parameters.IsotopeLinks,
                start.IsotopeLinks,
                Array.ConvertAll(isotopeLinks, link => At(link.LogIntensity, link.SecondsApart, link.Probability)),
                Array.ConvertAll(isotopeLinks, link => link.Likeness)
            ),
            AdductLinks = FitLinks(
                parameters.AdductLinks,
                start.AdductLinks,
                Array.ConvertAll(adductLinks, link => At(link.LogIntensity, link.SecondsApart, link.Probability)),
                Array.ConvertAll(adductLinks, link => link.Likeness)
            ),
            KnownAdducts = FitAdducts(
                parameters.KnownAdducts,
                start.KnownAdducts,
                SumTally(window => window.KnownIons),
                Array.FindAll(adductLinks, link => link.IsKnown)
            ),
            UnknownAdducts = FitAdducts(
                parameters.UnknownAdducts,
                start.UnknownAdducts,
                SumTally(window => window.UnknownIons),
                Array.FindAll(adductLinks, link => !link.IsKnown)
            ),
            DifferenceRates = SumTally(window => window.Differences).Rates(start.DifferenceRates, priorTrials: 30, max: 1),
        };
        return new LearnedModel(parameters, seen, formulaOdds);

        Tally SumTally(Func<WindowStatistics, Tally> part) => new(Sum(window => part(window).Hits), Sum(window => part(window).Trials));

        double[] Sum(Func<WindowStatistics, double[]> part)
        {
            var total = new double[part(windows[0]).Length];
            foreach (var window in windows)
            {
                for (var i = 0; i < total.Length; i++)
                    total[i] += part(window)[i];
            }

            return total;
        }
    }

    private Residual At(double logIntensity, double value, double probability) =>
        new(start.Intensity.Locate(logIntensity), value, probability);

    private static double[] FitShare(double[] counts, double[] peakCounts, double[] prior) =>
        Array.ConvertAll(CurveFit.Ratio(counts, peakCounts, prior, priorTrials: 5), share => Math.Max(share, MinShare));

    private IsotopeModel FitIsotopes(IsotopeModel current, IsotopeModel prior, Tally detections, IsotopeLink[] links)
    {
        var ratios = Array.ConvertAll(Array.FindAll(links, link => !float.IsNaN(link.LogRatioError)), link =>
            At(link.ExpectedLogIntensity, link.LogRatioError, link.Probability)
        );
        var bias = CurveFit.Centre(ratios, current.RatioBias, current.RatioSpread);
        return new IsotopeModel(
            Array.ConvertAll(CurveFit.Ratio(detections.Hits, detections.Trials, prior.Detection, priorTrials: 4), share =>
                Math.Min(share, MaxDetection)
            ),
            bias,
            CurveFit.Spread(
                Array.ConvertAll(ratios, ratio => ratio with { Value = ratio.Value - ratio.Level.Read(bias) }),
                current.RatioSpread,
                prior.RatioSpread,
                MinRatioSpread
            ),
            CurveFit.Spread(
                Array.ConvertAll(links, link => At(link.LogIntensity, link.SpacingErrorPpm, link.Probability)),
                current.SpacingSpreadPpm,
                prior.SpacingSpreadPpm,
                MinSpreadPpm
            )
        );
    }

    private LinkModel FitLinks(LinkModel current, LinkModel prior, Residual[] secondsApart, Likeness[] likenesses)
    {
        return new LinkModel(
            CurveFit.Spread(secondsApart, current.TimeSpreadSeconds, prior.TimeSpreadSeconds, study.Instrument.MinTimeSpreadSeconds),
            study.Peaks.SampleCount < SampleProfiles.MinSamples
                ? prior.CorrelationRatios
                : Ratios(prior.CorrelationRatios, chance.Correlations, likeness => likeness.CorrelationBin, _ => 0),
            study.PeakShapes is null
                ? prior.ShapeRatios
                : Ratios(prior.ShapeRatios, chance.Shapes, likeness => likeness.ShapeBin, PeakComparer.Stratum)
        );

        double[] Ratios(double[] priorRatios, double[] chanceShares, Func<Likeness, int> bin, Func<int, int> stratum)
        {
            const double PriorLinks = 30;
            var counts = priorRatios.Zip(chanceShares, (ratio, share) => PriorLinks * ratio * share).ToArray();
            for (var i = 0; i < secondsApart.Length; i++)
                counts[bin(likenesses[i])] += secondsApart[i].Weight;
            return LikenessRatios.Of(counts, chanceShares, stratum);
        }
    }

    private AdductModel FitAdducts(AdductModel current, AdductModel prior, Tally ions, AdductLink[] links)
    {
        const double PriorTrials = 8;
        const double MaxProbability = 0.95;

        // The prior counts as a few links whose anchors are off by 1 ppm.
        double products = 2 * prior.SharedError;
        double squares = 2;
        foreach (var link in links)
        {
            var scale = start.Intensity.Locate(link.LogIntensity).Read(current.SpreadPpm);
            var weight = link.Probability * StudentT.FitWeight(link.ErrorPpm - (current.SharedError * link.AnchorErrorPpm), scale);
            products += weight * link.ErrorPpm * link.AnchorErrorPpm;
            squares += weight * link.AnchorErrorPpm * link.AnchorErrorPpm;
        }

        var shared = Math.Clamp(products / squares, 0, 1);
        return new AdductModel(
            ions.Rates(prior.Probabilities, PriorTrials, MaxProbability),
            shared,
            CurveFit.Spread(
                Array.ConvertAll(links, link => At(link.LogIntensity, link.ErrorPpm - (shared * link.AnchorErrorPpm), link.Probability)),
                current.SpreadPpm,
                prior.SpreadPpm,
                MinSpreadPpm
            )
        );
    }
}
