namespace Ionweave.Inference.Data;

/// <summary>
/// What each kind of evidence adds to an instance's odds against background and an unknown compound, as a base-10 logarithm.
/// A kind that the run did not have is 0. Other formulas on the same peaks have sums of their own.
/// </summary>
internal readonly record struct InstanceEvidence(
    double Prior,
    double Mass,
    double Isotopes,
    double Adducts,
    double Samples,
    double PeakShape,
    double Neighbours,
    double Time
)
{
    public static (string Name, Func<InstanceEvidence, double> Of)[] Kinds { get; } =
    [
        ("Prior", evidence => evidence.Prior),
        ("Mass", evidence => evidence.Mass),
        ("Isotopes", evidence => evidence.Isotopes),
        ("Adducts", evidence => evidence.Adducts),
        ("Samples", evidence => evidence.Samples),
        ("Peak shape", evidence => evidence.PeakShape),
        ("Neighbours", evidence => evidence.Neighbours),
        ("Time", evidence => evidence.Time),
    ];
}
