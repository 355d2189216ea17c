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

/// <summary>A compound of the database.</summary>
/// <param name="Name">Any text.</param>
/// <param name="Molecule">Its formula.</param>
public sealed record Metabolite(string Name, Molecule Molecule);

/// <summary>The belief in one formula.</summary>
public sealed class FormulaFinding
{
    internal FormulaFinding(Molecule molecule, string[] names, double probability, double qValue, double rtSeconds)
    {
        Names = names;
        Molecule = molecule;
        Probability = probability;
        QValue = qValue;
        RtSeconds = rtSeconds;
    }

    /// <summary>One of the candidates.</summary>
    public Molecule Molecule { get; }

    /// <summary>Of the candidates with this formula, in the order given. A bare molecule is named by its formula.</summary>
    public IReadOnlyList<string> Names { get; }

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
    internal FeatureFinding(Molecule molecule, string adduct, string isotopologue, double probability, (string Role, int? Parent) kinship)
    {
        Role = kinship.Role;
        Parent = kinship.Parent;
        Molecule = molecule;
        Adduct = adduct;
        Isotopologue = isotopologue;
        Probability = probability;
    }

    /// <summary>One of the candidates.</summary>
    public Molecule Molecule { get; }

    /// <summary>Such as <c>[M+H]+</c>. That of a fragment names its loss.</summary>
    public string Adduct { get; }

    /// <summary><c>M</c> for the monoisotopic peak, or such as <c>13C</c>.</summary>
    public string Isotopologue { get; }

    /// <summary><c>ion</c>, <c>isotopologue</c>, <c>fragment</c> or <c>duplicate</c>.</summary>
    public string Role { get; }

    /// <summary>The index of the feature that it comes from; null if it has none, or that is not among the features.</summary>
    public int? Parent { get; }

    /// <summary>What a feature's explanations leave of 1 belongs to unlisted compounds and noise.</summary>
    public double Probability { get; }
}

/// <summary>A formula eluting at one time, so that isomers stand apart.</summary>
public sealed class InstanceFinding
{
    internal InstanceFinding(FormulaFinding formula, double probability, double rtSeconds, int[] features, int confidenceLevel)
    {
        Formula = formula;
        Probability = probability;
        RtSeconds = rtSeconds;
        Features = features;
        ConfidenceLevel = confidenceLevel;
    }

    /// <summary>With its names.</summary>
    public FormulaFinding Formula { get; }

    /// <summary>That the formula elutes here.</summary>
    public double Probability { get; }

    /// <summary>The time of its strongest feature.</summary>
    public double RtSeconds { get; }

    /// <summary>The indices of the features whose likeliest explanation it is, strongest first.</summary>
    public IReadOnlyList<int> Features { get; }

    /// <summary>On Schymanski's scale: 4 for a sure formula with a further ion or isotopologue, and 5 otherwise.</summary>
    public int ConfidenceLevel { get; }
}
