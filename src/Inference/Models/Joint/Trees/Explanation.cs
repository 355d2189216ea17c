using Ionweave.Chemistry;
using Ionweave.Inference.Models.Joint.Evidence;

namespace Ionweave.Inference.Models.Joint.Trees;

internal enum Role : byte
{
    /// <summary>The main peak of an instance's most intense envelope.</summary>
    Anchor,

    /// <summary>The main peak of another envelope.</summary>
    Satellite,

    Isotopologue,
}

/// <summary>
/// A node of a hypothesis tree, with its chemistry. Trees lie one after another in preorder, and refer to their nodes by
/// distance, so that they can be moved between lists.
/// </summary>
/// <param name="Formula">-1 for an unknown compound.</param>
/// <param name="Ion">-1 for an unknown compound's lone ion.</param>
/// <param name="ToParent">0 for an anchor.</param>
/// <param name="ToSlot">Back to the first option of its slot.</param>
/// <param name="Size">Of its subtree, itself included.</param>
/// <param name="IsRare">For an isotopologue that is too weak to be a candidate by mass alone.</param>
/// <param name="Factors">Of the weight, by kind of evidence; left at 0 while learning.</param>
/// <param name="Origin">For every node of an envelope that is no compound of its own.</param>
internal readonly record struct Explanation(
    int Peak,
    int Formula,
    int Ion,
    IsotopeLabel Isotopologue,
    double TheoreticalMz,
    Role Role,
    int ToParent,
    int ToSlot,
    int Size,
    double Weight,
    LogFactors Factors,
    bool IsRare = false,
    Origin Origin = default
);
