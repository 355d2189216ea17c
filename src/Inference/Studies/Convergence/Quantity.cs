namespace Ionweave.Inference.Studies.Convergence;

internal enum QuantityKind
{
    /// <summary>A shard's log posterior weight.</summary>
    LogWeight,

    /// <summary>That a formula is present.</summary>
    Compound,

    /// <summary>That a peak has one explanation.</summary>
    Feature,
}

/// <summary>What a quantity means, in a user's terms.</summary>
/// <param name="Peak">The peak that it is about, or one that places a compound in time; -1 for none.</param>
/// <param name="Formula">Empty for an unknown compound.</param>
/// <param name="Detail">Such as <c>[M+H]+ 13C</c> or <c>level 2</c>.</param>
internal sealed record Quantity(QuantityKind Kind, int Peak, string Formula, string Detail);
