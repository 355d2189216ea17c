using System.Text.Json.Nodes;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// Everything that the joint model learns: one unit for each kind of evidence, which holds its values, its factor and its fit.
/// Each curve runs over log intensity, on <paramref name="Intensity"/>.
/// </summary>
internal sealed record JointParameters(
    Grid Intensity,
    BackgroundModel Background,
    PresencePrior Presence,
    NeighbourEvidence Neighbours,
    TimeEvidence Time,
    MassEvidence Mass,
    IonEvidence Ions,
    IsotopeEvidence[] Isotopes,
    CoElutionEvidence CoElution,
    CorrelationEvidence Correlation,
    ShapeEvidence Shape,
    DerivedModel Derived,
    SpectrumEvidence Spectra,
    ParentSpectrumEvidence ParentSpectra
)
{
    /// <summary>Where learning starts. These values are also its prior, so a table too short to learn from stays near them.</summary>
    public static JointParameters Start(Study study)
    {
        var scale = IntensityScale.Of(study.Peaks);
        var ions = IonEvidence.Start(study, scale.Grid);
        return new JointParameters(
            scale.Grid,
            BackgroundModel.Start(study, scale, ions),
            PresencePrior.Start(study, scale.Grid),
            NeighbourEvidence.Start(),
            TimeEvidence.Start(),
            MassEvidence.Start(study, scale.Grid),
            ions,
            IsotopeEvidence.Start(study, scale),
            CoElutionEvidence.Start(study, scale.Grid),
            CorrelationEvidence.Start(study),
            ShapeEvidence.Start(study),
            DerivedModel.Start(),
            SpectrumEvidence.Start(),
            ParentSpectrumEvidence.Start()
        );
    }

    /// <summary>Fits what bears on a formula's anchor alone, apart from the presence rates, which <see cref="PresenceFit"/> fits.</summary>
    public JointParameters FitAnchors(JointParameters prior, AnchorSample[] anchors, Statistics seen, Study study) =>
        this with
        {
            Presence = Presence.FitInstances(prior.Presence, anchors, seen.PeakCounts),
            Time = Time.Fit(prior.Time, anchors),
            Mass = Mass.Fit(prior.Mass, anchors, study.Instrument),
            Ions = Ions.FitShares(prior.Ions, anchors),
        };

    /// <summary>Fits the rest.</summary>
    public JointParameters Fit(JointParameters prior, Statistics seen, Study study) =>
        this with
        {
            Background = BackgroundModel.Fit(prior.Background, seen),
            Ions = Ions.Fit(prior.Ions, seen, Intensity),
            Isotopes = [.. Isotopes.Select((model, c) => model.Fit(prior.Isotopes[c], seen, (IsotopeClass)c, Intensity))],
            CoElution = CoElution.Fit(prior.CoElution, seen, Intensity, study.Instrument),
            Correlation = CorrelationEvidence.Fit(prior.Correlation, seen, study),
            Shape = ShapeEvidence.Fit(prior.Shape, seen, study),
            Derived = DerivedModel.Fit(prior.Derived, seen),
            Spectra = SpectrumEvidence.Fit(prior.Spectra, seen),
            ParentSpectra = ParentSpectrumEvidence.Fit(prior.ParentSpectra, seen),
        };

    /// <summary>What <c>run.json</c> shows under <c>learned</c>.</summary>
    public JsonObject Describe(Study study)
    {
        var values = new LearnedValues();
        values.Set("resolution", Math.Round(study.Instrument.Resolution));
        values.Set("window_ppm", study.Instrument.WindowPpm);
        values.Set("offset_ppm", study.Calibration?.RemovedPpm ?? 0);
        values.Set("isotopologue_share", study.Instrument.IsotopeShare);
        values.Set("co_elution_seconds", study.Instrument.CoElutionSeconds);
        values.ByIntensity("log10_intensity", Intensity.Tabulate(knot => knot / Math.Log(10)));
        IDescribed[] units =
        [
            Background,
            Presence,
            Neighbours,
            Time,
            Mass,
            Ions,
            Isotopes[0],
            CoElution,
            Shape,
            Derived,
            Spectra,
            ParentSpectra,
        ];
        foreach (var unit in units)
            unit.Describe(values, study);
        return values.Json;
    }
}

/// <summary>The knots of every curve over log intensity, and where half of the peaks are taken to be detected before learning.</summary>
internal readonly record struct IntensityScale(Grid Grid, double HalfDetected)
{
    public static IntensityScale Of(Peaks peaks)
    {
        var start = Tuning.Start;
        var levels = peaks.LogIntensity.Sorted();
        var grid = new Grid(levels.Quantile(start.WeakestQuantile) - (2 * start.KnotStep), start.KnotStep, start.Knots);
        return new IntensityScale(grid, Math.Min(levels.Quantile(start.HalfDetectedQuantile), grid.Knot(3)));
    }

    /// <summary>From 0 to 1, and one half at this lag above <see cref="HalfDetected"/>.</summary>
    public double Rising(double level, double lag = 0) => 1 / (1 + Math.Exp((HalfDetected + lag - level) / Tuning.Start.DetectionWidth));
}
