using System.Collections.Concurrent;
using Ionweave.Inference.Data;

namespace Ionweave.Formats.Output;

/// <summary>A candidate's compounds in one cell. A lipid's thousands of isomers stand in many rows, so each label is made once.</summary>
internal sealed class CandidateLabels
{
    // A spreadsheet cell holds 32,767 characters.
    private const int MaxNames = 5;

    private readonly ConcurrentDictionary<Candidate, string> ids = new(ReferenceEqualityComparer.Instance);
    private readonly ConcurrentDictionary<Candidate, string> names = new(ReferenceEqualityComparer.Instance);

    public string Ids(Candidate candidate) =>
        candidate.Compounds is [var only]
            ? only.Id
            : ids.GetOrAdd(candidate, static known => string.Join(';', known.Compounds.Select(compound => compound.Id).Distinct()));

    public string Names(Candidate candidate) => candidate.Compounds is [var only] ? only.Name : names.GetOrAdd(candidate, FirstNames);

    private static string FirstNames(Candidate candidate)
    {
        var all = candidate.Compounds.Select(compound => compound.Name).Distinct().ToArray();
        return string.Join("; ", all.Take(MaxNames)) + (all.Length > MaxNames ? $"; and {all.Length - MaxNames} more" : "");
    }
}
