using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Network;

/// <summary>One way to read a peak, as the sampler sees it.</summary>
/// <param name="IsMain">Whether it is its ion's most abundant isotopologue. Only those count as a connection for other formulas.</param>
/// <param name="Likelihood">Everything that does not depend on other peaks.</param>
internal readonly record struct Choice(int Formula, bool IsMain, double Likelihood);

/// <summary>What holding one choice adds to the counts of another, beyond what the connections of their formulas add.</summary>
internal readonly record struct Link(int Target, short Connections, short Isotopes)
{
    /// <summary>Whether the two are ions of one compound, and not rivals for one peak.</summary>
    public bool JoinsPartners => Connections > 0;
}

/// <summary>The counts beta and omega of Rogers et al. 2009 for one choice, or their expected values.</summary>
internal readonly record struct SupportCounts(double Connections, double Isotopes);

/// <summary>Peaks with their choices, and how the choices bear on each other. A shard is a model of its own.</summary>
/// <param name="ChoiceStarts">Where each peak's choices begin, and at last their total. Every peak has a choice.</param>
/// <param name="LinkStarts">Likewise for each choice's links.</param>
internal sealed record NetworkModel(int[] ChoiceStarts, Choice[] Choices, int[] LinkStarts, Link[] Links, Connections Connections)
{
    public int PeakCount => ChoiceStarts.Length - 1;

    public ReadOnlySpan<Link> LinksOf(int choice) => Links.AsSpan(LinkStarts[choice], LinkStarts[choice + 1] - LinkStarts[choice]);

    /// <summary>The model of a range of peaks, which knows nothing of the rest.</summary>
    public NetworkModel Slice(int firstPeak, int endPeak)
    {
        var first = ChoiceStarts[firstPeak];
        var end = ChoiceStarts[endPeak];
        int[] formulas = [.. Choices[first..end].Select(choice => choice.Formula).Distinct().Order()];
        var choices = Choices[first..end];
        var linkStarts = new int[end - first + 1];
        var links = new List<Link>();
        for (var c = 0; c < choices.Length; c++)
        {
            choices[c] = choices[c] with { Formula = Array.BinarySearch(formulas, choices[c].Formula) };
            foreach (var link in LinksOf(first + c))
            {
                if (link.Target >= first && link.Target < end)
                    links.Add(link with { Target = link.Target - first });
            }

            linkStarts[c + 1] = links.Count;
        }

        var choiceStarts = Array.ConvertAll(ChoiceStarts[firstPeak..(endPeak + 1)], start => start - first);
        return new NetworkModel(choiceStarts, choices, linkStarts, [.. links], Connections.Among(Connections, formulas));
    }

    /// <summary>Each peak's likelihoods, normalised: the probabilities before any peak has a say in another.</summary>
    public double[] IndependentProbabilities()
    {
        var probabilities = Array.ConvertAll(Choices, choice => choice.Likelihood);
        for (var peak = 0; peak < PeakCount; peak++)
        {
            var ofPeak = probabilities.AsSpan(ChoiceStarts[peak]..ChoiceStarts[peak + 1]);
            var total = 0.0;
            foreach (var likelihood in ofPeak)
                total += likelihood;
            foreach (ref var likelihood in ofPeak)
                likelihood /= total;
        }

        return probabilities;
    }

    /// <summary>What the other peaks give each choice on average, when the choices are held with these probabilities.</summary>
    public SupportCounts[] ExpectedSupport(ReadOnlySpan<double> probabilities)
    {
        var held = new double[Connections.FormulaCount];
        var fromNeighbours = new double[Connections.FormulaCount];
        var connections = new double[Choices.Length];
        var isotopes = new double[Choices.Length];
        for (var c = 0; c < Choices.Length; c++)
        {
            held[Choices[c].Formula] += Choices[c].IsMain ? probabilities[c] : 0;
            foreach (var link in LinksOf(c))
            {
                connections[link.Target] += probabilities[c] * link.Connections;
                isotopes[link.Target] += probabilities[c] * link.Isotopes;
            }
        }

        for (var formula = 0; formula < held.Length; formula++)
        {
            foreach (var neighbour in Connections[formula])
                fromNeighbours[formula] += held[neighbour];
        }

        var support = new SupportCounts[Choices.Length];
        for (var c = 0; c < support.Length; c++)
            support[c] = new SupportCounts(Math.Max(0, connections[c] + fromNeighbours[Choices[c].Formula]), isotopes[c]);
        return support;
    }
}
