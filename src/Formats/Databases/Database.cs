using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Formats.Databases;

/// <summary>A formula that is searched in another form than it was written in.</summary>
internal sealed record ReducedFormula(string Name, string Written, string Neutral);

/// <summary>Every record of a file is a compound, a named ion or a skipped row.</summary>
internal sealed record Database(CompoundTable Compounds, List<SkippedRow> Skipped)
{
    public int Entries => Compounds.Count + NamedIons.Count;

    public string Format { get; init; } = "table";

    /// <summary>Null if no compound has a time.</summary>
    public TimeClaim? TimeUnit { get; init; }

    public List<ReducedFormula> Reduced { get; init; } = [];

    public List<NamedIon> NamedIons { get; init; } = [];

    public (string Role, string Name)[] Columns { get; init; } = [];

    public string[] UnusedColumns { get; init; } = [];

    /// <summary>The descriptors that were asked for, but that the file does not have.</summary>
    public string[] AbsentDescriptors { get; init; } = [];
}

/// <summary>The user's word on a database. A name is that of a column, an SDF tag or an MSP field; what is null is detected.</summary>
internal sealed record DatabaseSettings
{
    public string? IdColumn { get; init; }

    public string? NameColumn { get; init; }

    public string? FormulaColumn { get; init; }

    public string? RtColumn { get; init; }

    public TimeUnit? RtUnit { get; init; }

    /// <summary>Of the study, for entries that do not give their own.</summary>
    public Polarity? Polarity { get; init; }

    /// <summary>Whether an entry that has a name, an m/z and a time is of use without a formula.</summary>
    public bool TakesNamedIons { get; init; }

    /// <summary>Numeric columns for <see cref="Compound.Descriptors"/>.</summary>
    public string[] Descriptors { get; init; } = [];
}
