using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Data;

/// <summary>One run's peaks and candidates, as the coordinator holds them.</summary>
/// <param name="FormulaClasses">For each candidate; all 0 under a flat prior.</param>
internal sealed record Study(Peaks Peaks, CandidateTable Candidates, int[] FormulaClasses, IonType[] Ions, Instrument Instrument)
{
    private readonly Lazy<Background> background = new(() => Background.Estimate(Peaks, Instrument));

    public Peaks Peaks { get; } = Peaks;

    /// <summary>By ascending mass.</summary>
    public CandidateTable Candidates { get; } = Candidates;

    public Instrument Instrument { get; } = Instrument;

    public FormulaTable Formulas => Candidates.Formulas;

    public double[] Masses => Formulas.Masses;

    public Background Background => background.Value;

    /// <summary>Which candidates are one reaction apart.</summary>
    public INeighbours? Connections { get; init; }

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

    public static Study Of(Peaks peaks, CandidateTable candidates, IonType[] ions, double windowPpm, double resolution, bool flatPrior) =>
        new(
            peaks,
            candidates,
            flatPrior
                ? new int[candidates.Count]
                : Arrays.InParallel(candidates.Count, f => Data.FormulaClasses.Of(candidates.Formulas[f], candidates.CompoundCount(f))),
            ions,
            InstrumentSurvey.Estimate(peaks, windowPpm, resolution)
        )
        {
            HasFlatPrior = flatPrior,
            PriorOdds =
                flatPrior || candidates.Detailed.All(candidate => Array.TrueForAll(candidate.Compounds, compound => compound.Prior == 1))
                    ? []
                    : [.. candidates.Select(candidate => candidate.Compounds.Max(BoundedPrior))],
        };
}
