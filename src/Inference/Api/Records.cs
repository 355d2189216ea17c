using Ionweave.Chemistry.Api;

namespace Ionweave.Inference.Api;

/// <summary>The polarity of a run.</summary>
public enum IonMode
{
    /// <summary>Ions such as <c>[M+H]+</c>.</summary>
    Positive,

    /// <summary>Ions such as <c>[M-H]-</c>.</summary>
    Negative,
}

/// <summary>A row of a feature table.</summary>
/// <param name="Mz">As measured.</param>
/// <param name="RtSeconds">The time of its apex.</param>
/// <param name="Intensities">Heights or areas, one for each sample, with 0 where it was not detected.</param>
public sealed record Feature(double Mz, double RtSeconds, IReadOnlyList<double> Intensities);

/// <summary>What <see cref="Annotator"/> concluded.</summary>
public sealed class Findings
{
    internal Findings(FormulaFinding[] formulas, FeatureFinding[][] features, bool isConverged)
    {
        Formulas = formulas;
        Features = features;
        IsConverged = isConverged;
    }

    /// <summary>The formulas with a probability of 0.0001 or more, likeliest first.</summary>
    public IReadOnlyList<FormulaFinding> Formulas { get; }

    /// <summary>For each feature, in the order given, its explanations with a probability of 0.001 or more, likeliest first.</summary>
    public IReadOnlyList<IReadOnlyList<FeatureFinding>> Features { get; }

    /// <summary>Whether every chain converged. If not, some probabilities are less precise than the rest.</summary>
    public bool IsConverged { get; }
}

/// <summary>The belief in one formula.</summary>
public sealed class FormulaFinding
{
    internal FormulaFinding(Molecule molecule, double probability, double qValue, double rtSeconds)
    {
        Molecule = molecule;
        Probability = probability;
        QValue = qValue;
        RtSeconds = rtSeconds;
    }

    /// <summary>One of the candidates.</summary>
    public Molecule Molecule { get; }

    /// <summary>That it is in the sample and was detected.</summary>
    public double Probability { get; }

    /// <summary>The expected share of absent formulas among those at least this likely.</summary>
    public double QValue { get; }

    /// <summary>The time of its strongest instance.</summary>
    public double RtSeconds { get; }
}

/// <summary>One explanation of a feature.</summary>
public sealed class FeatureFinding
{
    internal FeatureFinding(Molecule molecule, string adduct, string isotopologue, double probability)
    {
        Molecule = molecule;
        Adduct = adduct;
        Isotopologue = isotopologue;
        Probability = probability;
    }

    /// <summary>One of the candidates.</summary>
    public Molecule Molecule { get; }

    /// <summary>Such as <c>[M+H]+</c>.</summary>
    public string Adduct { get; }

    /// <summary><c>M</c> for the monoisotopic peak, or such as <c>13C</c>.</summary>
    public string Isotopologue { get; }

    /// <summary>What a feature's explanations leave of 1 belongs to unlisted compounds and noise.</summary>
    public double Probability { get; }
}
