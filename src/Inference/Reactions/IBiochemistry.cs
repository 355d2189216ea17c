using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Reactions;

/// <summary>What says that two formulas are one reaction apart: kinds of transformation, or a list of known reactions.</summary>
internal interface IBiochemistry
{
    /// <param name="formulas">All different, by ascending mass.</param>
    INeighbours Connect(FormulaTable formulas);

    /// <inheritdoc cref="Connect"/>
    Task<long> CountPairsAsync(FormulaTable formulas, ITaskRunner runner);

    /// <summary>The name of what joins two connected formulas, in either order.</summary>
    string Describe(Formula first, Formula second);
}
