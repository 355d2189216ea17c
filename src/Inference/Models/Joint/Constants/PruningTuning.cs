namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>What is left out of the trees, all as odds unless stated. See <see cref="Tuning"/> for their origin.</summary>
internal sealed record PruningTuning(
    // Of a hypothesis against its rivals. Formulas are kept at much longer odds, because users rank even unlikely ones.
    double MinFormulaOdds = 5e-4,
    double MinUnknownOdds = 0.03,
    // The same while learning, where unlikely formulas teach nothing.
    double LearningFormulaOdds = 0.005,
    double LearningUnknownOdds = 0.1,
    // Counts for one anchor: formulas weighed in full, the same while learning, formulas for each unlisted one, and hypotheses kept.
    int MaxFormulas = 32,
    int LearningFormulas = 16,
    int FormulasPerUnlisted = 4,
    int MaxHypotheses = 48,
    // The share of the odds that it needs, below which an unlisted formula is too light to count even as a remainder.
    double NegligibleShare = 0.02,
    // Of an isotopologue against its slot being empty, and of a satellite against its peaks standing alone.
    double MinIsotopologueOdds = 0.04,
    double MinSatelliteOdds = 0.02,
    // Of an unknown's principal ion, for its other ions to be grouped. Any two peaks are some pair of rare adducts.
    double MinPrincipalOdds = 3,
    // How many times more sharply than a typical compound a formula can predict an isotope ratio.
    double FormulaSharpness = 5,
    // The share at which a peak's weight as an isotopologue prunes its hypotheses. The stronger peak's formula may expect another ratio.
    double IsotopologueShare = 0.05,
    // The power at which a peak that favours a rival counts, since other instances may take it.
    double RivalPower = 0.3,
    // The ppm by which calibration can move two m/z against each other, after pairs were looked up.
    double CalibrationPpm = 2,
    // The natural logarithm of the heaviest tree. Derived: it keeps sums and their products with prices within the range of a double.
    double MaxLogWeight = 600
);
