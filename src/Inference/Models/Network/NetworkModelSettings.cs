namespace Ionweave.Inference.Models.Network;

/// <summary>The user's choices among the <see cref="NetworkParameters"/>. The defaults are the papers'.</summary>
internal sealed record NetworkModelSettings(
    double Delta = 1,
    double IsotopeTolerance = 0.1,
    MassError MassError = MassError.Gaussian,
    bool CarbonCount = true
)
{
    public NetworkParameters ToParameters(bool flatPrior) => new(Delta, IsotopeTolerance, MassError, CarbonCount, flatPrior);
}
