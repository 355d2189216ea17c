using Ionweave.Inference.Data;

namespace Ionweave.Formats.Output;

/// <summary>Where an annotation's formulas came from, for the exports and the methods paragraph.</summary>
/// <param name="Bounds">Those of <c>--enumerate</c>; null without it.</param>
internal sealed record CandidateSources(InputSource[] Databases, bool IsBuiltIn, string? Bounds)
{
    /// <summary>Whether every formula was enumerated, so that the built-in library only lent its names.</summary>
    public bool IsDeNovo => IsBuiltIn && Bounds is not null;

    public string DatabaseNames => string.Join(" and ", Databases.Select(source => Path.GetFileName(source.Path)));

    public static CandidateSources Of(
        IEnumerable<(string Role, InputSource Source)> inputs,
        bool isBuiltIn,
        IEnumerable<Setting> settings
    ) =>
        new(
            [.. inputs.Where(input => input.Role == "database").Select(input => input.Source)],
            isBuiltIn,
            settings.FirstOrDefault(setting => setting.Name == "enumerate").Value?.ToString()
        );

    /// <summary>Such a compound has its formula for an id and a name.</summary>
    public bool IsEnumerated(Compound compound) =>
        Bounds is not null && compound.Id == compound.Name && compound.Id == compound.Formula.ToString();
}
