namespace Ionweave.Inference.Models.MetAssign;

/// <summary>
/// What a user may set in the model of Daly et al. 2014, Bioinformatics 30(19), 2764. The spread of times is the
/// paper's; the concentration and the number of isotopologues are those of the released program.
/// </summary>
/// <param name="Concentration">Alpha of the Dirichlet process.</param>
/// <param name="TimeSdSeconds">Of a peak around its cluster's time.</param>
/// <param name="IntensitySd">
/// Of a peak around its share of its adduct's intensity. The paper has 1e4, but its program draws a peak's position by mass
/// alone, which softens that. Sampled exactly, 1e4 shuts strong isotopologues out of their clusters.
/// </param>
/// <param name="Isotopologues">How many of each adduct's most abundant isotopologues a peak may be.</param>
internal sealed record MetAssignSettings(
    double Concentration = 1000,
    double TimeSdSeconds = 2,
    double IntensitySd = 1e5,
    int Isotopologues = 3
)
{
    /// <summary>A formula is supported at levels 1 up to this.</summary>
    public const int Levels = 5;

    public const int MaxIsotopologues = 16;
}
