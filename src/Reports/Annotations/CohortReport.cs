using Ionweave.Formats;
using Ionweave.Formats.Cohorts;
using Ionweave.Inference.Cohorts;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Annotations;

/// <summary>The report's section on the samples: what each shows, and how far each run had drifted.</summary>
internal static class CohortReport
{
    public static Block?[] Build(SampleSummary[] samples)
    {
        var table = new Table("Samples", samples.Length)
        {
            Columns =
            [
                Column.Text("Sample", s => samples[s].Sample.Name),
                Column.Text("Type", s => Words.Lower(samples[s].Sample.Role.Kind)),
                Column.Text("Group", s => samples[s].Sample.Role.Group),
                Column.Number("Features", s => samples[s].Features),
                Column.Magnitude("Total intensity", s => samples[s].TotalIntensity),
            ],
        };
        if (Array.Exists(samples, sample => sample.Drift is null))
            return [table];

        table.Caption = "Select a run to see the drift that was taken out of it.";
        table.Columns =
        [
            .. table.Columns,
            Column.Number("Landmarks", s => samples[s].Drift!.Matched) with
            {
                Help = "Strong features that the run shares with the others. With 0, it was not corrected.",
            },
            Column.Number("Shift (s)", s => samples[s].ShiftSeconds, decimals: 1),
            Column.Number("Shift (ppm)", s => samples[s].ShiftPpm, decimals: 2),
        ];
        table.Details =
        [
            new Panels(
                new Plot(
                    "Drift in time",
                    "Retention time (s)",
                    "Later than the cohort (s)",
                    Lines(samples, drift => drift.ShiftSeconds, (_, knot, shift) => (knot, shift))
                )
                {
                    Guides = [Guide.Horizontal(0)],
                },
                new Plot(
                    "Drift in mass",
                    "m/z",
                    "Above the cohort (ppm)",
                    Lines(
                        samples,
                        drift => drift.PpmByLogMz,
                        (drift, knot, ppm) => (Math.Exp(knot), ppm + drift.PpmByTime.Values.Average())
                    )
                )
                {
                    Guides = [Guide.Horizontal(0)],
                }
            ),
        ];
        return [table];
    }

    private static Series Lines(
        SampleSummary[] samples,
        Func<Drift, Curve> curveOf,
        Func<Drift, double, double, (double X, double Y)> place
    )
    {
        var points = samples
            .Select(sample => (Drift: sample.Drift!, Curve: curveOf(sample.Drift!)))
            .SelectMany(
                (run, s) => run.Curve.Values.Select((value, knot) => (Owner: s, At: place(run.Drift, run.Curve.Knots.Knot(knot), value)))
            )
            .ToArray();
        return Series.Line("", [.. points.Select(point => point.At.X)], [.. points.Select(point => point.At.Y)]) with
        {
            Owners = [.. points.Select(point => point.Owner)],
        };
    }
}
