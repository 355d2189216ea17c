using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Ionweave.Inference.Mrm.Panels;

/// <param name="EntropyNats">The expected uncertainty about the structure once this and the earlier choices are measured.</param>
internal readonly record struct PanelStep(int Choice, double EntropyNats);

/// <summary>
/// Adds, one at a time, the transition that most lowers the conditional entropy H(S|F) = H(S) − H(F) + H(F|S), summed exactly
/// over every pattern F. Gains only shrink as the panel grows, so an old gain is a bound, and few are worked out again.
/// </summary>
internal sealed class GreedyPanel
{
    public const int MaxSize = 12;

    /// <summary>Gains are compared in whole multiples of this, so that rounding errors do not break ties.</summary>
    private const double GainUnitNats = 1e-9;

    private readonly double[] priors;

    /// <summary>For each candidate, P(s, f) for every pattern f of the panel so far.</summary>
    private readonly double[][] joint;
    private readonly double[] totals;
    private readonly double[] shown;
    private int patterns = 1;
    private double patternEntropy;

    private GreedyPanel(double[] priors, int size)
    {
        this.priors = priors;
        var capacity = Math.Max(Vector256<double>.Count, 1 << size);
        joint = Array.ConvertAll(priors, _ => new double[capacity]);
        totals = new double[capacity];
        shown = new double[capacity];
        for (var s = 0; s < priors.Length; s++)
            joint[s][0] = priors[s];
        totals[0] = 1;
    }

    /// <summary>Of equal gains, the transition that is likeliest to show wins. With one candidate that decides everything.</summary>
    /// <param name="choices">For each transition, its probability under each candidate.</param>
    /// <param name="priors">They add up to 1.</param>
    /// <param name="excludes">Whether taking the first choice rules out the second.</param>
    public static PanelStep[] Choose(float[][] choices, double[] priors, int size, Func<int, int, bool> excludes)
    {
        var panel = new GreedyPanel(priors, priors.Length > 1 ? size : 0);
        var noise = Array.ConvertAll(choices, choice => priors.Length > 1 ? panel.Mean(choice, Entropy) : 0);
        var queue = new PriorityQueue<(int Choice, int Round, double Gain), (double, double, int)>();
        for (var choice = 0; choice < choices.Length; choice++)
            Weigh(choice, 0);
        var steps = new List<PanelStep>();
        var entropy = EntropyOf(priors);
        while (steps.Count < size && queue.TryDequeue(out var best, out _))
        {
            if (steps.Exists(step => excludes(step.Choice, best.Choice)))
                continue;
            if (best.Round < steps.Count && priors.Length > 1)
            {
                Weigh(best.Choice, steps.Count);
                continue;
            }

            steps.Add(new PanelStep(best.Choice, entropy = Math.Max(0, entropy - best.Gain)));
            if (priors.Length > 1)
                panel.Add(choices[best.Choice], best.Gain + noise[best.Choice]);
        }

        return [.. steps];

        void Weigh(int choice, int round)
        {
            var mean = panel.Mean(choices[choice], q => q);
            var gain =
                priors.Length == 1 ? 0
                : round == 0 ? Entropy(mean) - noise[choice]
                : panel.AddedEntropy(choices[choice]) - noise[choice];
            queue.Enqueue((choice, round, gain), (-Math.Round(Math.Max(0, gain) / GainUnitNats), -mean, choice));
        }
    }

    public static double EntropyOf(double[] shares) => shares.Sum(Term);

    private static double Term(double p) => p > 0 ? -p * Math.Log(p) : 0;

    private static double Entropy(double q) => Term(q) + Term(1 - q);

    private static Span<Vector256<double>> Vectors(double[] values, int count) =>
        MemoryMarshal.Cast<double, Vector256<double>>(values.AsSpan(0, Math.Max(count, Vector256<double>.Count)));

    private double Mean(float[] probabilities, Func<double, double> of)
    {
        var sum = 0.0;
        for (var s = 0; s < priors.Length; s++)
            sum += priors[s] * of(probabilities[s]);
        return sum;
    }

    /// <summary>How much H(F) grows if the transition is added.</summary>
    private double AddedEntropy(float[] probabilities)
    {
        var present = Vectors(shown, patterns);
        present.Clear();
        for (var s = 0; s < joint.Length; s++)
        {
            var own = Vectors(joint[s], patterns);
            var probability = Vector256.Create((double)probabilities[s]);
            for (var i = 0; i < present.Length; i++)
                present[i] += own[i] * probability;
        }

        var all = Vectors(totals, patterns);
        var sum = Vector256<double>.Zero;
        var tiny = Vector256.Create(1e-300);
        for (var i = 0; i < present.Length; i++)
        {
            var yes = Vector256.MaxNative(present[i], tiny);
            var no = Vector256.MaxNative(all[i] - present[i], tiny);
            sum -= (yes * Vector256.Log(yes)) + (no * Vector256.Log(no));
        }

        return sum[0] + sum[1] + sum[2] + sum[3] - patternEntropy;
    }

    private void Add(float[] probabilities, double addedEntropy)
    {
        Array.Clear(totals, 0, patterns);
        for (var s = 0; s < joint.Length; s++)
        {
            var own = joint[s];
            for (var f = 0; f < patterns; f++)
            {
                var seen = own[f] * probabilities[s];
                var unseen = own[f] * (1.0 - probabilities[s]);
                own[patterns + f] = seen;
                own[f] = unseen;
                totals[patterns + f] += seen;
                totals[f] += unseen;
            }
        }

        patterns = 2 * patterns;
        patternEntropy += addedEntropy;
    }
}
