using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>Sums up what the posterior of a window's own peaks says about their spectra.</summary>
internal sealed class SpectrumCounter(TimeWindow window, SpectrumFactors factors, ParentSpectrumEvidence parents)
{
    private readonly double[][] purities = [.. SpectrumEvidence.Start().Shares.Select(shares => new double[shares.Length])];
    private readonly Dictionary<(int Peak, int Parent), double> asFragment = [];
    private readonly double[] asCompound = new double[window.Peaks.Count];

    public void Add(in Explanation node, double probability)
    {
        if (!window.IsOwned[node.Peak] || node.Role == Role.Isotopologue)
            return;
        if (node.Origin.Role == FeatureRole.Fragment)
            asFragment[(node.Peak, node.Origin.Source)] = asFragment.GetValueOrDefault((node.Peak, node.Origin.Source)) + probability;
        if (node.Formula < 0 || probability < Tuning.Learning.MinAnchor)
            return;
        asCompound[node.Peak] += node.Role == Role.Anchor ? probability : 0;
        factors.Count(node.Peak, node.Formula, node.Ion, probability, purities);
    }

    /// <summary>
    /// A peak counts as what it would be without its sightings. Otherwise whatever is held would be called a fragment, and so confirm
    /// that only fragments are held.
    /// </summary>
    /// <param name="pairs">See <see cref="DerivedPeaks.Sightings"/>.</param>
    public SpectrumCounts Finish(IReadOnlyDictionary<(int Peak, int Parent), Sighting> pairs)
    {
        var totals = Arrays.Filled(window.Peaks.Count, 1.0);
        foreach (var (pair, sighting) in pairs)
            totals[pair.Peak] += Unsighted(pair, sighting) - asFragment.GetValueOrDefault(pair);
        var sightings = Tally.Zero(ParentSpectrumEvidence.RateCount);
        foreach (var (pair, sighting) in pairs)
        {
            Count(pair, sighting, isFragment: true, Unsighted(pair, sighting));
            Count(pair, sighting, isFragment: false, asCompound[pair.Peak]);
        }

        return new SpectrumCounts(purities, sightings);

        void Count((int Peak, int Parent) pair, Sighting sighting, bool isFragment, double weight)
        {
            var place = ParentSpectrumEvidence.Place(pair.Parent < pair.Peak, isFragment);
            sightings.Trials[place] += weight / totals[pair.Peak];
            sightings.Hits[place] += sighting == Sighting.Held ? weight / totals[pair.Peak] : 0;
        }
    }

    private double Unsighted((int Peak, int Parent) pair, Sighting sighting) =>
        asFragment.GetValueOrDefault(pair) / parents.Factor(sighting, pair.Parent < pair.Peak);
}
