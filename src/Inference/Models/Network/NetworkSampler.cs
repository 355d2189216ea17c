using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>
/// Algorithm 1 of Rogers et al. 2009 with the isotope term of its section 5: a peak takes a choice in proportion to
/// likelihood x (beta + delta) x (omega + delta). The counts are kept up to date, and touched only when a peak changes its mind.
/// </summary>
internal sealed class NetworkSampler
{
    private readonly NetworkModel model;
    private readonly int[] held;
    private readonly int[] ambiguousPeaks;
    private readonly int[] heldNeighbours;
    private readonly double[] linkedConnections;
    private readonly double[] linkedIsotopes;
    private readonly double[] weights;
    private readonly double[] logLikelihoods;
    private RandomStream random;

    /// <param name="outside">For each choice, the support of peaks in other shards; null if there are none.</param>
    /// <param name="start">The choice of each peak; null to draw them evenly, as the paper does.</param>
    public NetworkSampler(NetworkModel model, double delta, SupportCounts[]? outside, int[]? start, RandomStream random)
    {
        this.model = model;
        this.random = random;
        logLikelihoods = Array.ConvertAll(model.Choices, choice => Math.Log(choice.Likelihood));
        heldNeighbours = new int[model.Connections.FormulaCount];
        linkedConnections = new double[model.Choices.Length];
        linkedIsotopes = new double[model.Choices.Length];
        for (var c = 0; c < model.Choices.Length; c++)
        {
            linkedConnections[c] = delta + (outside?[c].Connections ?? 0);
            linkedIsotopes[c] = delta + (outside?[c].Isotopes ?? 0);
        }

        var ambiguous = new List<int>();
        var mostChoices = 0;
        held = new int[model.PeakCount];
        for (var peak = 0; peak < held.Length; peak++)
        {
            var count = model.ChoiceStarts[peak + 1] - model.ChoiceStarts[peak];
            held[peak] = start?[peak] ?? model.ChoiceStarts[peak] + this.random.Next(count);
            Count(held[peak], 1);
            mostChoices = Math.Max(mostChoices, count);
            if (count > 1)
                ambiguous.Add(peak);
        }

        ambiguousPeaks = [.. ambiguous];
        weights = new double[mostChoices];
    }

    /// <summary>The choice of each peak.</summary>
    public ReadOnlySpan<int> Held => held;

    public double LogLikelihood()
    {
        var sum = 0.0;
        foreach (var choice in held)
            sum += logLikelihoods[choice];
        return sum;
    }

    /// <summary>Redraws, in random order, every peak that has more than one choice.</summary>
    /// <param name="conditionals">Unless empty, each such choice's conditional probability is added to it.</param>
    public void Sweep(Span<double> conditionals = default)
    {
        for (var left = ambiguousPeaks.Length; left > 0; left--)
        {
            var next = random.Next(left);
            (ambiguousPeaks[next], ambiguousPeaks[left - 1]) = (ambiguousPeaks[left - 1], ambiguousPeaks[next]);
            Redraw(ambiguousPeaks[left - 1], conditionals);
        }
    }

    private void Redraw(int peak, Span<double> conditionals)
    {
        var first = model.ChoiceStarts[peak];
        var choices = model.Choices.AsSpan(first, model.ChoiceStarts[peak + 1] - first);
        var total = 0.0;
        for (var i = 0; i < choices.Length; i++)
        {
            var connections = heldNeighbours[choices[i].Formula] + linkedConnections[first + i];
            weights[i] = choices[i].Likelihood * connections * linkedIsotopes[first + i];
            total += weights[i];
        }

        if (!conditionals.IsEmpty)
        {
            var scale = 1 / total;
            for (var i = 0; i < choices.Length; i++)
                conditionals[first + i] += weights[i] * scale;
        }

        var drawn = 0;
        var left = random.NextDouble() * total;
        while (drawn < choices.Length - 1 && (left -= weights[drawn]) >= 0)
            drawn++;
        if (first + drawn == held[peak])
            return;
        Count(held[peak], -1);
        Count(held[peak] = first + drawn, 1);
    }

    private void Count(int choice, int change)
    {
        if (model.Choices[choice].IsMain)
        {
            foreach (var neighbour in model.Connections[model.Choices[choice].Formula])
                heldNeighbours[neighbour] += change;
        }

        foreach (var link in model.LinksOf(choice))
        {
            linkedConnections[link.Target] += change * link.Connections;
            linkedIsotopes[link.Target] += change * link.Isotopes;
        }
    }
}
