namespace Ionweave.Inference.Data;

/// <summary>Which formulas are one reaction apart. It is symmetric, and no formula is its own neighbour.</summary>
internal interface INeighbours
{
    int FormulaCount { get; }

    /// <summary>Where known reactions tell isomers apart, the formulas that each compound reacts with, by its id.</summary>
    ILookup<string, int>? NeighboursOfCompound => null;

    /// <summary>Ascending.</summary>
    ReadOnlySpan<int> this[int formula] { get; }

    /// <summary>For a model that needs those of every formula.</summary>
    Connections ListAll();
}
