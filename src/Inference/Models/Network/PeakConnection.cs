using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Network;

/// <summary>That two peaks belong to formulas one reaction apart. The formulas are the likeliest such pair.</summary>
internal sealed record PeakConnection(int FirstPeak, int SecondPeak, int FirstFormula, int SecondFormula, double Probability)
{
    /// <summary>As in Rogers et al. 2009, figure 3.</summary>
    public const double MinProbability = 0.01;

    /// <summary>Takes the peaks in the order given, and stops before the one whose connections would pass the limit.</summary>
    /// <returns>Every connection among the first <c>PeaksCovered</c> peaks.</returns>
    public static (List<PeakConnection> Found, int PeaksCovered) Among(IEnumerable<Belief[]> peaks, INeighbours connections, int limit)
    {
        var found = new List<PeakConnection>();
        var covered = 0;
        var earlier = new List<Belief>?[connections.FormulaCount];
        var withPeak = new Dictionary<int, Sum>();
        foreach (var beliefs in peaks)
        {
            withPeak.Clear();
            var mains = Array.FindAll(beliefs, belief => belief.IsMain);
            foreach (var belief in mains)
            {
                foreach (var neighbour in connections[belief.Formula])
                    AddPairs(earlier[neighbour], belief, withPeak);
            }

            var before = found.Count;
            foreach (var sum in withPeak.Values.Where(sum => sum.Total >= MinProbability).OrderBy(sum => sum.First.Peak))
            {
                found.Add(
                    new PeakConnection(sum.First.Peak, sum.Second.Peak, sum.First.Formula, sum.Second.Formula, Math.Min(1, sum.Total))
                );
            }

            if (found.Count > limit)
                return (found[..before], covered);
            foreach (var belief in mains)
                (earlier[belief.Formula] ??= []).Add(belief);
            covered++;
        }

        return (found, covered);
    }

    private static void AddPairs(List<Belief>? firsts, Belief second, Dictionary<int, Sum> withPeak)
    {
        for (var i = 0; i < firsts?.Count; i++)
        {
            var both = firsts[i].And(second);
            if (!withPeak.TryGetValue(firsts[i].Peak, out var sum))
            {
                sum = new Sum(firsts[i], second);
                withPeak[firsts[i].Peak] = sum;
            }
            sum.Total += both;
            if (both > sum.Largest)
            {
                sum.First = firsts[i];
                sum.Second = second;
                sum.Largest = both;
            }
        }
    }

    private sealed class Sum(Belief first, Belief second)
    {
        public Belief First { get; set; } = first;

        public Belief Second { get; set; } = second;

        public double Largest { get; set; }

        public double Total { get; set; }
    }
}
