using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Mass;

/// <summary>
/// The <c>mass</c> model: each peak's mass likelihood, normalised over its candidates. It has no notion of a compound,
/// so 1 - exp(-summed peak probabilities) stands in for one, at the time of its strongest likely peak.
/// </summary>
internal static class MassAnnotation
{
    public static Annotation Assemble(Study study, MassMatch[] candidates, double[] likelihoodTotals)
    {
        var votes = new double[study.Candidates.Count];
        var anchors = new int[study.Candidates.Count];
        var anchorVotes = new double[study.Candidates.Count];
        var ofPeak = new Buckets(Array.ConvertAll(candidates, candidate => candidate.Peak), study.Peaks.Count);
        var peaks = new PeakResult[study.Peaks.Count];
        var calls = new List<PeakCall>();
        for (var peak = 0; peak < peaks.Length; peak++)
        {
            calls.Clear();
            foreach (var c in ofPeak[peak])
            {
                var (_, formula, ion, isotopologue, theoreticalMz, likelihood) = candidates[c];
                var probability = likelihood / likelihoodTotals[peak];
                votes[formula] += probability;
                if (probability > anchorVotes[formula] && anchorVotes[formula] <= 0.5)
                {
                    anchors[formula] = peak;
                    anchorVotes[formula] = probability;
                }
                calls.Add(new PeakCall(formula, ion, isotopologue, theoreticalMz, probability, probability, -1, Precision.Exact));
            }

            var ranked = Annotation.Rank(calls, isConverged: true);
            peaks[peak] = ranked with { IsCalled = ranked.Calls.Length > 0 };
        }

        var compounds = votes
            .Select((vote, formula) => new CompoundResult(formula, 1 - Math.Exp(-vote), 0, anchors[formula], 0, Precision.Exact))
            .Where(compound => compound.Probability >= Annotation.MinCompound)
            .ToArray();
        InstanceResult[] instances =
        [
            .. compounds.Select(compound => new InstanceResult(compound.Formula, compound.Anchor, compound.Probability, IsConverged: true)),
        ];
        return Annotation.Complete(peaks, instances, compounds);
    }
}
