using Ionweave.Inference.Data;

namespace Ionweave.Inference.Studies.Convergence;

/// <summary>A quantity's mean at one chain length, with its diagnostics. They are NaN where no draw differed.</summary>
/// <param name="TailEss">NaN for a yes-or-no quantity.</param>
internal readonly record struct Estimate(double Mean, double RHat, double BulkEss, double TailEss, double Mcse)
{
    public bool Varies => !double.IsNaN(BulkEss);

    public bool HasFailed => RHat > Precision.MaxRHat;

    /// <summary>Whether the chains disagree and none of them ever changed its mind.</summary>
    public bool IsStuck => double.IsPositiveInfinity(RHat);

    /// <summary>Higher is worse: disagreement first, then error.</summary>
    public (bool HasFailed, double Mcse) Badness => (HasFailed, Varies ? Mcse : 0);

    /// <summary>
    /// The length at which the error, which falls with the root of the length, would be the target. It is a lower bound
    /// where chains disagree, and infinite where they are stuck.
    /// </summary>
    public double SweepsNeeded(int sweeps, double targetMcse) =>
        IsStuck ? double.PositiveInfinity : Math.Ceiling(sweeps * Math.Pow(Mcse / targetMcse, 2));
}
