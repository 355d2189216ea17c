using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Inference.Models.Joint.Results;

/// <summary>Turns the shards' tallies into each peak's calls, and into its relation to an unknown compound.</summary>
internal sealed class PeakAssembler(Study study, double[] likelihoodTotals, Dictionary<long, int> instanceOfAnchor)
{
    private readonly PeakResult[] results = new PeakResult[study.Peaks.Count];

    // For each peak that may have a parent, its shard's tallies and its place there, until its result is begun.
    private readonly (PeakTallies? Shard, int Place)[] pending = new (PeakTallies?, int)[study.Peaks.Count];

    private DerivedCalls Inheritance => field ??= new DerivedCalls(study, ResultOf, (peak, mz) => MassOnly(peak, mz, isRare: false));

    public PeakResult[] Assemble(PeakTallies[] shards)
    {
        Parallel.ForEach(shards, shard =>
        {
            foreach (var (place, tally) in shard.Peaks.Index())
            {
                if (shard.Derived.AsSpan(tally.Derived).IsEmpty)
                    results[tally.Peak] = OfPeak(shard, tally);
                else
                    pending[tally.Peak] = (shard, place);
            }
        });
        for (var peak = 0; peak < results.Length; peak++)
            ResultOf(peak);
        NameParents();
        KeepSharedRelations();
        return results;
    }

    /// <summary>
    /// A parent is finished before what derives from it. One that is asked for while it is under way has nothing to hand on.
    /// </summary>
    private PeakResult ResultOf(int peak)
    {
        if (pending[peak] is ({ } shard, var place))
        {
            pending[peak] = default;
            results[peak] = OfPeak(shard, shard.Peaks[place]);
        }

        return results[peak] ?? new PeakResult([], false, 1, null, true);
    }

    private PeakResult OfPeak(PeakTallies shard, PeakTally tally)
    {
        var own = shard.Calls.AsSpan(tally.Calls);
        var calls = new List<PeakCall>(own.Length);
        foreach (ref readonly var call in own)
        {
            var instance = instanceOfAnchor.GetValueOrDefault(JointAnnotation.AnchorKey(call.Formula, call.Anchor), -1);
            var massOnly = MassOnly(tally.Peak, call.TheoreticalMz, call.IsRare);
            calls.Add(
                new PeakCall(
                    call.Formula,
                    call.Ion,
                    call.Isotopologue,
                    call.TheoreticalMz,
                    call.Probability,
                    massOnly,
                    instance,
                    call.Precision
                )
            );
        }

        List<Relation> relations = [];
        foreach (var relation in shard.Relations.AsSpan(tally.Relations))
            relations.Add(relation.ToRelation());
        var derived = shard.Derived.AsSpan(tally.Derived);
        foreach (ref readonly var node in derived)
            Inheritance.Add(node, calls, relations);
        var result = derived.IsEmpty
            ? Annotation.Rank(calls, tally.IsConverged, tally.NoFormula)
            : Annotation.Rank(calls, tally.IsConverged);
        return result.IsCalled ? result : result with { Relation = LikeliestRelation.Among(relations, result.NoFormulaProbability) };
    }

    /// <summary>An isotopologue too rare to be a candidate by mass alone is weighed as one more beside those that are.</summary>
    private double MassOnly(int peak, double theoreticalMz, bool isRare)
    {
        var likelihood = IonMatcher.MassLikelihood(MzIndex.ErrorPpm(study.Peaks.Mz[peak], theoreticalMz), study.Instrument.WindowPpm);
        return likelihood / Math.Max(likelihood, likelihoodTotals[peak] + (isRare ? likelihood : 0));
    }

    /// <summary>A peak that has a duplicate or a fragment is no noise, so it anchors an unknown compound if nothing else.</summary>
    private void NameParents()
    {
        foreach (var result in results)
        {
            if (
                result.Relation?.Derivation is { Role: FeatureRole.Duplicate or FeatureRole.Fragment, Parent: var peak }
                && results[peak] is { IsCalled: false, Relation: null } parent
            )
            {
                results[peak] = parent with { Relation = new Relation(peak, -1, IsotopeLabel.Monoisotopic, parent.NoFormulaProbability) };
            }
        }
    }

    /// <summary>
    /// An unknown compound with a single peak says nothing about it, and one with a single envelope says nothing about its ion.
    /// </summary>
    private void KeepSharedRelations()
    {
        int[] members = new int[results.Length];
        int[] envelopes = new int[results.Length];
        foreach (var result in results)
        {
            if (result.Relation is not { } relation)
                continue;
            members[relation.Anchor]++;
            envelopes[relation.Anchor] += relation.Isotopologue == IsotopeLabel.Monoisotopic && relation.Derivation is null ? 1 : 0;
        }

        foreach (ref var result in results.AsSpan())
        {
            if (result.Relation is { Derivation: null or { Role: FeatureRole.Duplicate } } relation)
            {
                result = result with
                {
                    Relation =
                        members[relation.Anchor] < 2 && relation.Derivation is null ? null
                        : envelopes[relation.Anchor] < 2 ? relation with { Ion = -1 }
                        : relation,
                };
            }
        }
    }
}
