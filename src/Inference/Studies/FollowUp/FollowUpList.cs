using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;

namespace Ionweave.Inference.Studies.FollowUp;

/// <summary>The reasons to fragment a peak that section 6 of Rogers et al. 2009 gives.</summary>
internal enum Criterion
{
    /// <summary>The probability that its formula gained over mass alone.</summary>
    Changed,

    /// <summary>The entropy of its formula, in bits. No formula is one more outcome.</summary>
    Ambiguous,

    /// <summary>Its mutual information with each other peak, summed, in bits.</summary>
    Informative,
}

internal sealed record Suggestion(Criterion Criterion, int Rank, int Peak, double Score);

/// <summary>Ranks the peaks that are most worth an MS/MS spectrum.</summary>
internal static class FollowUpList
{
    private const double MinScore = 0.01;
    private const double Settled = 0.01;

    /// <param name="connections">Null if the model's draws do not tie connected formulas together.</param>
    /// <param name="length">Of the list for each criterion.</param>
    public static List<Suggestion> Of(Annotation annotation, Belief[][] beliefs, INeighbours? connections, int length)
    {
        // A minor isotopologue, a fragment or a duplicate makes a poor precursor, and its parent tells as much.
        var precursors = Enumerable
            .Range(0, beliefs.Length)
            .Where(peak =>
                annotation.Peaks[peak] is { IsCalled: true, Calls: [{ Derivation: null } call, ..] }
                && call.Isotopologue == IsotopeLabel.Monoisotopic
            )
            .ToArray();
        var information = InformationAboutOthers(beliefs, connections);
        return
        [
            .. Rank(Criterion.Changed, peak => Gain(annotation.Peaks[peak].Calls)),
            .. Rank(Criterion.Ambiguous, peak => Ambiguity(beliefs[peak], annotation.Peaks[peak].NoFormulaProbability)),
            .. Rank(Criterion.Informative, peak => information[peak]),
        ];

        // The sort is stable, so the stronger of two equals comes first.
        IEnumerable<Suggestion> Rank(Criterion criterion, Func<int, double> score) =>
            precursors
                .Select(peak => new Suggestion(criterion, 0, peak, score(peak)))
                .Where(suggestion => suggestion.Score >= MinScore)
                .OrderByDescending(suggestion => suggestion.Score)
                .Take(length)
                .Select((suggestion, place) => suggestion with { Rank = place + 1 });
    }

    private static double Gain(PeakCall[] calls)
    {
        var gain = 0.0;
        foreach (var call in calls)
            gain += call.Formula == calls[0].Formula ? call.Probability - call.MassOnlyProbability : 0;
        return gain;
    }

    private static double Ambiguity(Belief[] beliefs, double noFormula) =>
        Belief.Entropy([noFormula, .. beliefs.Select(belief => belief.Probability)]);

    /// <summary>
    /// Two peaks count with the pair of beliefs that tell most of each other, which is a lower bound on what the peaks do.
    /// </summary>
    private static double[] InformationAboutOthers(Belief[][] beliefs, INeighbours? connections)
    {
        var open = beliefs.SelectMany(ofPeak => ofPeak).Where(IsOpen).ToLookup(belief => Key(belief.Group, belief.Formula));
        var information = new double[beliefs.Length];
        var withPeak = new Dictionary<int, double>();
        for (var peak = 0; peak < beliefs.Length; peak++)
        {
            withPeak.Clear();
            foreach (var belief in beliefs[peak])
            {
                if (!IsOpen(belief))
                    continue;
                Compare(belief, belief.Formula);
                foreach (var neighbour in connections is null ? [] : connections[belief.Formula])
                    Compare(belief, neighbour);
            }

            foreach (var (other, bits) in withPeak)
            {
                information[peak] += bits;
                information[other] += bits;
            }
        }

        return information;

        static bool IsOpen(Belief belief) => belief.Group >= 0 && belief.Probability is > Settled and < 1 - Settled;

        static long Key(int group, int formula) => ((long)group * int.MaxValue) + formula;

        void Compare(Belief belief, int formula)
        {
            foreach (var other in open[Key(belief.Group, formula)])
            {
                if (other.Peak < belief.Peak && belief.MutualInformation(other) is > 0 and var bits)
                    withPeak[other.Peak] = Math.Max(bits, withPeak.GetValueOrDefault(other.Peak));
            }
        }
    }
}
