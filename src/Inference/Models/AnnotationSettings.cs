using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models;

internal enum ModelKind
{
    Joint,
    MetAssign,
    Network,
    Mass,
}

/// <summary>Everything, apart from the inputs, that the result tables depend on. Each default is written here alone.</summary>
internal sealed record AnnotationSettings
{
    public ModelKind Model { get; init; } = ModelKind.Joint;

    public double WindowPpm { get; init; } = 10;

    /// <summary>If not, the joint model centres and sizes its window from the table.</summary>
    public bool IsWindowGiven { get; init; }

    public ModelParts Without { get; init; }

    /// <summary>At m/z 200; 0 to estimate it from the table.</summary>
    public double Resolution { get; init; }

    public bool FlatPrior { get; init; }

    /// <summary>Whether the joint model counts biochemical neighbours as evidence.</summary>
    public bool Neighbours { get; init; }

    public int Chains { get; init; } = ChainBudget.UsualChains;

    /// <summary>Of each chain's first stretch. Each extension is four times as long as the stretch before.</summary>
    public int Sweeps { get; init; } = ChainBudget.UsualSweeps;

    /// <summary>No stretch is longer, and what has not converged by then is flagged. 0 extends as far as is cheap.</summary>
    public int MaxSweeps { get; init; }

    public long Seed { get; init; } = 1;

    /// <summary>
    /// Off where only the probabilities are used. That spares <c>metassign</c> its compounds' R-hat, and <c>joint</c> its matching.
    /// </summary>
    public bool FillsTables { get; init; } = true;

    public ChainBudget Budget => new(Seed, Chains, Sweeps, MaxSweeps);

    public ShardLimits Limits { get; init; } = ShardLimits.Default;

    public MetAssignSettings MetAssign { get; init; } = new();

    public NetworkModelSettings Network { get; init; } = new();
}
