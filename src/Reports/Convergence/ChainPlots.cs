using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Studies.Convergence;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Convergence;

/// <summary>The trace, rank and autocorrelation plots of one quantity.</summary>
internal sealed class ChainPlots
{
    private const int MaxShownChains = 6;
    private const int RankBins = 10;
    private const int MaxLag = 50;

    private readonly Studied studied;
    private readonly StudyDesign design;
    private readonly double[][] whole;
    private readonly double[][] kept;
    private readonly double[] means;
    private readonly int[] shown;

    public ChainPlots(Traced traced, StudyDesign design)
    {
        studied = traced.Studied;
        this.design = design;
        whole = [.. Enumerable.Range(0, design.Chains).Select(chain => Rows.Numbers(design.Draws, draw => traced.Draw(chain, draw)))];
        kept = Array.ConvertAll(whole, draws => draws[(design.Draws / 2)..]);
        means = Array.ConvertAll(kept, draws => draws.Average());

        // Spread from the lowest mean to the highest, so that one stray chain among hundreds is seen.
        var byMean = Arrays.SortOrder(means);
        var count = Math.Min(design.Chains, MaxShownChains);
        shown = [.. Enumerable.Range(0, count).Select(i => byMean[i * (design.Chains - 1) / (count - 1)]).Order()];
    }

    private string Which =>
        shown.Length == design.Chains ? "" : $" {shown.Length} of the {design.Chains} chains, from the lowest mean to the highest.";

    public Block All() => new Panels(Trace(), studied.IsProbability ? Means() : Ranks(), Autocorrelation(), Error());

    private static string Name(int chain) => $"chain {chain + 1}";

    /// <summary>A yes-or-no trace is a comb, so it is drawn as its means over short stretches.</summary>
    private Plot Trace()
    {
        var block = studied.IsProbability ? design.Draws / 32 : 1;
        var sweeps = Rows.Numbers(design.Draws / block, i => (i + 1.0) * block * design.SweepsPerDraw);
        var y = studied.IsProbability ? new Axis($"Mean over {block * design.SweepsPerDraw} sweeps", Min: 0, Max: 1) : LogWeightAxis();
        return new Plot(
            "Trace",
            "Sweep",
            y,
            shown.Select(chain => Series.Line(Name(chain), sweeps, [.. whole[chain].Chunk(block).Select(draws => draws.Average())]))
        )
        {
            Caption = $"Chains that mix cover one band.{Which}",
            Guides = [Guide.Vertical(design.Sweeps, "end of warm-up")],
        };
    }

    /// <summary>A dispersed start lies so far below that it would flatten the rest.</summary>
    private Axis LogWeightAxis()
    {
        var low = kept.Min(draws => draws.Min());
        var high = whole.Max(draws => draws.Max());
        return new Axis("Log weight", Min: Math.Floor(low - ((high - low) / 4)), Max: Math.Ceiling(high));
    }

    private Plot Ranks()
    {
        var sorted = kept.SelectMany(draws => draws).Sorted();
        var edges = Rows.Numbers(RankBins + 1, edge => (double)edge / RankBins);
        return new Plot(
            "Ranks",
            "Rank among all draws",
            new Axis("Draws", Min: 0),
            shown.Select(chain => Series.Steps(Name(chain), edges, Counts(chain)))
        )
        {
            Caption = $"Chains that agree are flat.{Which}",
            Guides = [Guide.Horizontal((double)kept[0].Length / RankBins)],
        };

        // A tied draw is spread over the ranks of its ties, so that a few states do not read as peaks.
        double[] Counts(int chain)
        {
            var counts = new double[RankBins + 1];
            foreach (var draw in kept[chain])
            {
                var from = (double)sorted.LowerBound(draw) / sorted.Length;
                var to = (double)sorted.LowerBound(Math.BitIncrement(draw)) / sorted.Length;
                for (var bin = 0; bin < RankBins; bin++)
                    counts[bin] += Math.Max(0, Math.Min(to, edges[bin + 1]) - Math.Max(from, edges[bin])) / (to - from);
            }

            counts[^1] = counts[^2];
            return counts;
        }
    }

    /// <summary>A yes-or-no quantity has only two ranks, so each chain's mean says all that a rank plot would.</summary>
    private Plot Means() =>
        new(
            "Each chain's estimate",
            new Axis("Probability", Min: 0, Max: 1),
            "Chains",
            Series.Histogram("", means, bins: 25, from: 0, to: 1)
        )
        {
            Caption = "Chains that agree form one narrow heap.",
            Guides = [Guide.Vertical(studied.Final.Mean, "all chains")],
        };

    private Plot Autocorrelation()
    {
        var correlations = SplitChains.Autocorrelations(new RealDraws(kept), MaxLag);
        var lags = Rows.Numbers(correlations.Length, lag => (double)lag * design.SweepsPerDraw);
        return new Plot("Autocorrelation", "Lag in sweeps", new Axis("Correlation", Max: 1), Series.Line("", lags, correlations))
        {
            Caption = "Over all chains. It levels off above zero where they disagree.",
            Guides = [Guide.Horizontal(0)],
        };
    }

    private Plot Error()
    {
        var sweeps = Rows.Numbers(design.LengthCount, length => design.SweepsAt(length));
        var estimates = studied.ByLength;
        var mean = Series.Points("", sweeps, [.. estimates.Select(estimate => estimate.Mean)]) with
        {
            Low = [.. estimates.Select(estimate => estimate.Mean - (2 * estimate.Mcse))],
            High = [.. estimates.Select(estimate => estimate.Mean + (2 * estimate.Mcse))],
            Labels = [.. estimates.Select(estimate => $"R-hat {estimate.RHat:0.000}, ESS {estimate.BulkEss:N0}")],
        };
        return new Plot("Mean against length", new Axis("Sweeps after warm-up", IsLog: true), "Mean", mean)
        {
            Caption = "With two standard errors. A drift means that the chains still remember their starts.",
        };
    }
}
