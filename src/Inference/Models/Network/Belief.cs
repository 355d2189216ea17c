using System.Numerics;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>That a peak belongs to a formula, with what is known of how that goes together with other beliefs.</summary>
/// <param name="IsMain">Whether as a main isotopologue, of any ion of the whole molecule.</param>
/// <param name="Group">Beliefs of different groups, or of group -1, count as independent.</param>
/// <param name="Draws">
/// A bit for each of the group's draws. Without them the group is an instance, whose peaks stand or fall together.
/// </param>
internal sealed record Belief(int Peak, int Formula, bool IsMain, double Probability, int Group, ulong[]? Draws = null, int DrawCount = 0)
{
    /// <summary>For each peak, from a model that keeps no draws.</summary>
    public static Belief[][] Of(Annotation annotation)
    {
        var beliefs = new Belief[annotation.Peaks.Length][];
        var ofPeak = new List<Belief>();
        for (var peak = 0; peak < beliefs.Length; peak++)
        {
            ofPeak.Clear();
            foreach (var call in annotation.Peaks[peak].Calls)
            {
                var isMain = call.Isotopologue == IsotopeLabel.Monoisotopic && call.Derivation is null;
                Add(ofPeak, new Belief(peak, call.Formula, isMain, call.Probability, call.Instance));
            }

            beliefs[peak] = [.. ofPeak];
        }

        return beliefs;
    }

    /// <summary>For each peak, from the network model. Each shard is a group.</summary>
    public static Belief[][] Of(int peakCount, Reading[] readings, NetworkPlan plan, NetworkPosterior[] shards)
    {
        var beliefs = Arrays.Filled<Belief[]>(peakCount, []);
        var ofPeak = new List<Belief>();
        foreach (var (s, posterior) in shards.Index())
        {
            var ofShard = readings[plan.ChoicesOf(s)];
            var starts = plan.Shards[s].ChoiceStarts;
            foreach (var (first, end) in starts.Zip(starts[1..]))
            {
                ofPeak.Clear();
                for (var r = first; r < end; r++)
                {
                    if (posterior.Probabilities[r] is >= Annotation.MinCall and var probability && ofShard[r] is var (match, isMain, _))
                    {
                        Add(
                            ofPeak,
                            new Belief(match.Peak, match.Formula, isMain, probability, s, posterior.DrawsOf(r), posterior.DrawCount)
                        );
                    }
                }

                beliefs[ofShard[first].Match.Peak] = [.. ofPeak];
            }
        }

        return beliefs;
    }

    /// <summary>The probability that both hold.</summary>
    public double And(Belief other) =>
        Group < 0 || Group != other.Group || Probability == 1 || other.Probability == 1 ? Probability * other.Probability
        : Draws is null ? Math.Min(Probability, other.Probability)
        : ShareOfDrawsWith(other);

    /// <summary>
    /// What knowing the one tells of the other, in bits. A dependence that the draws could show by chance counts as none.
    /// </summary>
    public double MutualInformation(Belief other)
    {
        // Chi-squared with one degree of freedom passes this once in 10,000 pairs.
        const double ChanceStatistic = 15;
        var (first, second) = Draws is null ? (Probability, other.Probability) : (ShareOfDrawsWith(this), other.ShareOfDrawsWith(other));
        var both = And(other);
        var bits =
            Entropy([first, 1 - first])
            + Entropy([second, 1 - second])
            - Entropy([both, first - both, second - both, 1 - first - second + both]);
        return Draws is null || 2 * DrawCount * Math.Log(2) * bits > ChanceStatistic ? bits : 0;
    }

    /// <summary>In bits.</summary>
    public static double Entropy(ReadOnlySpan<double> probabilities)
    {
        var entropy = 0.0;
        foreach (var probability in probabilities)
            entropy -= probability > 0 ? probability * Math.Log2(probability) : 0;
        return entropy;
    }

    /// <summary>Readings that differ only in their ion, or in which minor isotopologue they are, make one belief.</summary>
    private static void Add(List<Belief> ofPeak, Belief next)
    {
        for (var i = 0; i < ofPeak.Count; i++)
        {
            var known = ofPeak[i];
            if (known.Formula != next.Formula || known.IsMain != next.IsMain)
                continue;
            var draws = known.Draws?.Zip(next.Draws!, (first, second) => first | second).ToArray();
            ofPeak[i] = known with { Probability = known.Probability + next.Probability, Draws = draws };
            return;
        }

        ofPeak.Add(next);
    }

    private double ShareOfDrawsWith(Belief other)
    {
        var both = 0;
        for (var i = 0; i < Draws!.Length; i++)
            both += BitOperations.PopCount(Draws[i] & other.Draws![i]);
        return (double)both / DrawCount;
    }
}
