using Ionweave.Chemistry;

namespace Ionweave.Inference.Data;

/// <summary>One run's peaks and candidates, as the coordinator holds them.</summary>
/// <param name="FormulaClasses">For each candidate; all 0 under a flat prior.</param>
internal sealed record Study(Peaks Peaks, Candidate[] Candidates, int[] FormulaClasses, IonType[] Ions, Instrument Instrument)
{
    private readonly Lazy<Background> background = new(() => Background.Estimate(Peaks, Instrument));

    public Peaks Peaks { get; } = Peaks;

    /// <summary>By ascending mass.</summary>
    public Candidate[] Candidates { get; } = Candidates;

    public Instrument Instrument { get; } = Instrument;

    public Formula[] Formulas { get; } = Array.ConvertAll(Candidates, candidate => candidate.Formula);

    public double[] Masses { get; } = Array.ConvertAll(Candidates, candidate => candidate.Formula.MonoisotopicMass);

    public Background Background => background.Value;

    /// <summary>Which candidates are one reaction apart.</summary>
    public Connections? Connections { get; init; }

    public ExpectedTimes? ExpectedTimes { get; init; }

    public PeakShapes? PeakShapes { get; init; }

    public PeakSpectra? Spectra { get; init; }

    /// <summary>By peak, in the study that holds both modes for their results; null in a study of one mode.</summary>
    public Polarity[]? Polarities { get; init; }

    /// <summary>
    /// For each candidate, the highest prior weight among its compounds; empty where there are none, or the prior is flat.
    /// </summary>
    public double[] PriorOdds { get; init; } = [];

    public bool HasFlatPrior { get; init; }

    /// <summary>In a decoy check, for each candidate the formula that it is to be treated as; otherwise null.</summary>
    public Formula[]? Originals { get; init; }

    public ModelParts Without { get; init; }

    /// <summary>Null if the window was given. Its offset has been taken out of <see cref="Peaks"/>.</summary>
    public MassCalibration? Calibration { get; init; }

    public static double BoundedPrior(Compound compound) => Math.Clamp(compound.Prior, 1e-6, 1e6);

    public Polarity PolarityOf(int peak) => Polarities?[peak] ?? Ions[0].Adduct.Polarity;

    public double PriorOf(int formula) => PriorOdds.Length > 0 ? PriorOdds[formula] : 1;

    public static Study Of(Peaks peaks, Candidate[] candidates, IonType[] ions, double windowPpm, double resolution, bool flatPrior) =>
        new(
            peaks,
            candidates,
            Array.ConvertAll(candidates, candidate => flatPrior ? 0 : Data.FormulaClasses.Of(candidate)),
            ions,
            InstrumentSurvey.Estimate(peaks, windowPpm, resolution)
        )
        {
            HasFlatPrior = flatPrior,
            PriorOdds =
                flatPrior
                || Array.TrueForAll(candidates, candidate => Array.TrueForAll(candidate.Compounds, compound => compound.Prior == 1))
                    ? []
                    : Array.ConvertAll(candidates, candidate => candidate.Compounds.Max(BoundedPrior)),
        };
}
