using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;

namespace Ionweave.Inference.Models.Network;

/// <summary>The merged chains of one shard.</summary>
internal sealed class NetworkPosterior
{
    private readonly NetworkTrace[] chains;
    private readonly int words;

    /// <param name="sweeps">Of each chain.</param>
    public NetworkPosterior(NetworkTrace[] chains, int sweeps)
    {
        this.chains = chains;
        Sweeps = sweeps;
        Probabilities = MeanProbabilities(chains);
        words = IndicatorDraws.WordsPerChain(chains[0].LogLikelihoods.Length);
        var draws = new IndicatorDraws(chains.Length, chains[0].LogLikelihoods.Length);
        Precisions = new Precision[Probabilities.Length];
        for (var choice = 0; choice < Precisions.Length; choice++)
        {
            for (var c = 0; c < chains.Length; c++)
                draws.SetChain(c, chains[c].ChoiceBits.AsSpan(choice * words, words));
            Precisions[choice] = draws.Diagnose(Precision.MaxCompoundMcse);
        }

        LogLikelihoodRHat = new RealDraws(Array.ConvertAll(chains, chain => chain.LogLikelihoods)).RHat();
        IsConverged = !(LogLikelihoodRHat > Precision.MaxRHat) && Array.TrueForAll(Precisions, precision => precision.IsConverged);
    }

    public int Sweeps { get; }

    /// <summary>Of each choice.</summary>
    public double[] Probabilities { get; }

    public Precision[] Precisions { get; }

    public double LogLikelihoodRHat { get; }

    public bool IsConverged { get; }

    /// <summary>Over all chains.</summary>
    public int DrawCount => chains.Length * chains[0].LogLikelihoods.Length;

    public static double[] MeanProbabilities(NetworkTrace[] chains)
    {
        var means = new double[chains[0].Probabilities.Length];
        for (var choice = 0; choice < means.Length; choice++)
        {
            foreach (var chain in chains)
                means[choice] += chain.Probabilities[choice];
            means[choice] /= chains.Length;
        }

        return means;
    }

    /// <summary>A bit for each draw of each chain, set where the choice was held.</summary>
    public ulong[] DrawsOf(int choice)
    {
        var draws = new ulong[chains.Length * words];
        for (var c = 0; c < chains.Length; c++)
            Array.Copy(chains[c].ChoiceBits, choice * words, draws, c * words, words);
        return draws;
    }
}
