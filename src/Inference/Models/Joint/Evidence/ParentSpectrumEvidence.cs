using System.Text.Json.Nodes;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>What the spectrum of a possible parent says of a lighter peak's m/z.</summary>
internal enum Sighting
{
    /// <summary>There is no spectrum that would have shown it.</summary>
    None,
    Lacked,
    Held,
}

/// <summary>
/// What breaks off an ion in the source mostly does so in the collision cell too. In a crowded run so do ions in their own right, from
/// the clusters that they form, which are heavier and weaker. So the rates are learned apart for stronger and weaker parents.
/// </summary>
/// <param name="Held">How often the parent's spectrum holds the peak; see <see cref="Place"/>.</param>
internal sealed record ParentSpectrumEvidence(double[] Held) : IDescribed
{
    public const int RateCount = 4;

    private const double MaxHeld = 0.95;

    public static int Place(bool isParentStronger, bool isFragment) => (isParentStronger ? 0 : 2) + (isFragment ? 0 : 1);

    public static ParentSpectrumEvidence Start()
    {
        var start = Tuning.Spectra;
        return new([start.HeldFragments, start.HeldOthers, start.HeldFragments, start.HeldOthers]);
    }

    public static ParentSpectrumEvidence Fit(ParentSpectrumEvidence prior, Statistics seen) =>
        seen.Spectra is { } spectra ? new(spectra.Sightings.Rates(prior.Held, Tuning.Spectra.PriorPairs, MaxHeld)) : prior;

    public double Factor(Sighting sighting, bool isParentStronger)
    {
        var ofFragments = Held[Place(isParentStronger, isFragment: true)];
        var ofOthers = Math.Min(ofFragments, Held[Place(isParentStronger, isFragment: false)]);
        return sighting switch
        {
            Sighting.Held => ofFragments / ofOthers,
            Sighting.Lacked => (1 - ofFragments) / (1 - ofOthers),
            _ => 1,
        };
    }

    public void Describe(LearnedValues values, Study study)
    {
        const string Table = "held_by_parent_spectrum";
        if (study.Spectra is null)
            return;
        bool[] isStronger = [true, false];
        values.Column(Table, "parent", isStronger.Select(stronger => (JsonNode)(stronger ? "stronger" : "weaker")));
        values.Column(Table, "fragments", isStronger.Select(stronger => Held[Place(stronger, isFragment: true)]));
        values.Column(Table, "compounds", isStronger.Select(stronger => Held[Place(stronger, isFragment: false)]));
    }
}

/// <summary>What a window's posterior says about its spectra.</summary>
/// <param name="Purities">Expected counts, as <see cref="SpectrumEvidence.Shares"/> are laid out.</param>
/// <param name="Sightings">As <see cref="ParentSpectrumEvidence.Held"/> is.</param>
internal sealed record SpectrumCounts(double[][] Purities, Tally Sightings)
{
    public static SpectrumCounts Sum(SpectrumCounts[] windows) =>
        new(
            [.. windows[0].Purities.Select((_, c) => Arrays.Add(windows.Select(window => window.Purities[c])))],
            Tally.Sum(windows.Select(window => window.Sightings))
        );
}
