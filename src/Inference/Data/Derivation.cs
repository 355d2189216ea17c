namespace Ionweave.Inference.Data;

/// <summary>What a feature is to the rest of the table, as the <c>role</c> column says it.</summary>
internal enum FeatureRole : byte
{
    None,
    Ion,
    Isotopologue,

    /// <summary>Another pick of its parent.</summary>
    Duplicate,

    /// <summary>Formed from its parent in the source.</summary>
    Fragment,

    /// <summary>Salt or solvent alone, or a dimer of two different compounds.</summary>
    Cluster,

    /// <summary>An artefact beside a very strong peak.</summary>
    SidePeak,
}

/// <summary>Says that an envelope is no ion of a compound of its own, but a duplicate, a fragment, a cluster or a side peak.</summary>
/// <param name="MainPeak">Of the envelope. Its other peaks are isotopologues of this one.</param>
/// <param name="Parent">The peak that it comes from; the stronger of a dimer's two; -1 for salt.</param>
/// <param name="Name">For the <c>adduct</c> column: an ion with its loss, or what a cluster is made of. It may be empty.</param>
internal sealed record Derivation(FeatureRole Role, int MainPeak, int Parent, string Name);
