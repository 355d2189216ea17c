using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The mass errors of confident annotations, with what the model learned of them, and the ions that the run forms.</summary>
internal static class ReportCalibration
{
    private const double MinProbability = 0.8;

    // More would only paint over each other.
    private const int MaxPoints = 6000;

    public static Block[] Build(ReportData data) =>
        data.Input.Modes is { } modes
            ?
            [
                .. modes
                    .Pair.Studies.Zip(modes.Outcome.OfMode)
                    .SelectMany(mode => Build(data, mode.First, (mode.Second as JointOutcome)?.Learned.Mass)),
            ]
            : Build(data, data.Study, data.Input.LearnedMass);

    private static Block[] Build(ReportData data, Study mode, MassEvidence? mass)
    {
        var results = data.Annotation.Peaks;
        var polarity = mode.PolarityOf(0);
        var heading = data.Input.Modes is null ? "" : $"{polarity} mode: ";
        var sure = Rows.Where(results.Length, peak =>
            results[peak] is { IsCalled: true, Calls: [{ Probability: >= MinProbability, Derivation: null } call, ..] }
            && call.Isotopologue == default
            && data.Study.PolarityOf(peak) == polarity
        );
        if (sure.Length == 0)
            return [new Paragraph($"{heading}No monoisotopic feature is annotated with a probability of {MinProbability} or more.")];

        var step = (sure.Length + MaxPoints - 1) / MaxPoints;
        var shown = Rows.Indices(sure.Length / step, i => sure[i * step]);
        var errors = ReportData.Of(sure, Error);
        Array.Sort(errors);

        Guide[] zero = [Guide.Horizontal(0)];
        return
        [
            new Paragraph(
                $"{heading}The {sure.Length:N0} monoisotopic features that are annotated with a probability "
                    + $"of {MinProbability} or more have a median error of {Quantile(0.5):0.00} ppm, "
                    + $"and 95% of them lie from {Quantile(0.025):0.00} to {Quantile(0.975):0.00} ppm. "
                    + $"The search window was ±{mode.Instrument.WindowPpm:0.#} ppm."
            ),
            new Panels(
                new Plot("Mass error by m/z", "m/z", ReportData.ErrorLabel, Points(peak => data.Mz[peak]), Bias(mass, data, sure))
                {
                    Guides = zero,
                },
                new Plot("Mass error by time", ReportData.TimeLabel, ReportData.ErrorLabel, Points(peak => data.Peaks.RtSeconds[peak]))
                {
                    Guides = zero,
                },
                data.Peaks.SampleCount == 0
                    ? null
                    : new Plot("Mass error by intensity", new Axis("Intensity", IsLog: true), ReportData.ErrorLabel, Points(data.Intensity))
                    {
                        Guides = zero,
                    },
                Ions(data, sure)
            ),
        ];

        double Error(int peak) => data.ErrorPpm(peak, results[peak].Calls[0]);

        double Quantile(double share) => errors[(int)Math.Round(share * (errors.Length - 1))];

        Series Points(Func<int, double> x) =>
            Series.Points("Features", ReportData.Of(shown, x), ReportData.Of(shown, peak => Math.Round(Error(peak), 2))) with
            {
                Links = new RowLinks(data.Features, shown),
            };
    }

    private static Series? Bias(MassEvidence? mass, ReportData data, int[] peaks)
    {
        const int Steps = 60;
        if (mass is null)
            return null;
        var observed = ReportData.Of(peaks, peak => data.Mz[peak]);
        Array.Sort(observed);

        // The bias was learned on masses without the table's offset, which the points still have.
        var offsetPpm = MzIndex.ErrorPpm(data.Mz[peaks[0]], data.Peaks.Mz[peaks[0]]);
        var mz = Rows.Numbers(Steps + 1, i => observed[0] + ((observed[^1] - observed[0]) * i / Steps));
        return Series.Line("Learned bias, ± 2 SD", mz, Curve(0)) with { Low = Curve(-2), High = Curve(2), Tone = Tone.Orange };

        double[] Curve(double deviations) => Rows.Numbers(mz.Length, i =>
            {
                var place = mass.LogMz.Locate(Math.Log(mz[i]));
                return offsetPpm + place.Read(mass.BiasPpm) + (deviations * Math.Sqrt(place.Read(mass.BiasVariance)));
            });
    }

    private static Plot Ions(ReportData data, int[] peaks)
    {
        var counts = new double[data.Study.Ions.Length];
        foreach (var peak in peaks)
            counts[data.Annotation.Peaks[peak].Calls[0].Ion]++;
        var seen = Rows.Where(counts.Length, ion => counts[ion] > 0);
        Array.Sort(ReportData.Of(seen, ion => -counts[ion]), seen);
        seen = seen[..Math.Min(seen.Length, 14)];
        var names = new Axis("") { Categories = Rows.Texts(seen.Length, place => data.Ion(seen[place])) };
        return new Plot("Commonest ions", "Features", names, Series.Bars("", ReportData.Of(seen, ion => counts[ion])));
    }
}
