using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Network;

internal enum MassError
{
    Gaussian,
    Erfc,
}

/// <param name="Delta">
/// The count that every formula starts with. The smaller it is, the more a connection or an isotopologue counts.
/// </param>
/// <param name="IsotopeTolerance">How far an isotope ratio may lie from theory, as a share of it. 0 turns the isotope term off.</param>
/// <param name="CarbonCount">Whether a formula must fit the number of carbons that the 13C ratio implies.</param>
internal sealed record NetworkParameters(double Delta, double IsotopeTolerance, MassError MassError, bool CarbonCount, bool FlatPrior)
{
    public double PriorOf(Compound compound) => FlatPrior ? 1 : compound.Prior;
}
