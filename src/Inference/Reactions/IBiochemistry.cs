using Ionweave.Chemistry;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Reactions;

/// <summary>What says that two formulas are one reaction apart: kinds of transformation, or a list of known reactions.</summary>
internal interface IBiochemistry
{
    /// <param name="formulas">All different.</param>
    Connections Connect(Formula[] formulas);

    /// <summary>The name of what joins two connected formulas, in either order.</summary>
    string Describe(Formula first, Formula second);
}
