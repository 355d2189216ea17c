using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Reactions;

namespace Ionweave.Inference.Models.Network;

/// <summary>An instance, shown by its anchor peak.</summary>
/// <param name="Call">The peak's likeliest.</param>
internal sealed record GraphNode(int Peak, int Instance, PeakCall Call);

/// <summary>Two nodes that a reaction may join, or whose intensities go together, or do so in some groups of samples.</summary>
/// <param name="Source">An index into the nodes, below <paramref name="Target"/>.</param>
/// <param name="Reaction">Its name, or empty if no reaction joins them.</param>
/// <param name="Probability">That a reaction joins them.</param>
internal sealed record GraphEdge(int Source, int Target, string Reaction, double Probability, Association Association)
{
    /// <summary>Null where no groups are compared.</summary>
    public Difference? Difference { get; init; }

    public bool IsReaction => Probability > 0;

    public bool IsCorrelation => Association.IsCorrelated || Association.IsPartiallyCorrelated;

    /// <summary>The intersection of the two networks, or one of their differences.</summary>
    public string Overlay =>
        !IsReaction ? (IsCorrelation ? "correlation only" : "difference only")
        : IsCorrelation ? "both"
        : "reaction only";
}

/// <summary>ProbMetab's network: features joined by possible reactions, overlaid with their correlations across samples.</summary>
/// <param name="Nodes">Strongest first.</param>
/// <param name="Eligible">How many nodes there would be without a limit.</param>
/// <param name="Overlay">Null with too few samples, or too few features that vary.</param>
internal sealed record FeatureGraph(GraphNode[] Nodes, GraphEdge[] Edges, int Eligible, CorrelationOverlay? Overlay)
{
    /// <summary>The likeliest are kept. Ambiguous features have faint connections to most others, which no viewer can lay out.</summary>
    public const int MaxReactionsPerNode = 8;

    /// <summary>Null without two groups of enough samples.</summary>
    public GroupComparison? Comparison { get; init; }

    /// <param name="maxNodes">Instances that are likelier than not come first, and among them the strongest.</param>
    public static FeatureGraph Of(
        Study study,
        Annotation annotation,
        Belief[][] beliefs,
        IBiochemistry biochemistry,
        int maxNodes,
        double minCorrelation,
        SampleGroup[] groups
    )
    {
        var eligible = annotation
            .Instances.Index()
            .Where(item =>
                annotation.Peaks[item.Item.Anchor] is { IsCalled: true, Calls: [{ Derivation: null } call, ..] }
                && call.Formula == item.Item.Formula
            )
            .OrderBy(item => item.Item.Anchor + (item.Item.Probability >= 0.5 ? 0L : study.Peaks.Count))
            .Select(item => new GraphNode(item.Item.Anchor, item.Index, annotation.Peaks[item.Item.Anchor].Calls[0]))
            .DistinctBy(node => node.Peak)
            .ToArray();
        GraphNode[] nodes = [.. eligible.Take(maxNodes).OrderBy(node => node.Peak)];
        var peaks = Array.ConvertAll(nodes, node => node.Peak);
        var overlay = CorrelationOverlay.Of(study.Peaks, peaks, minCorrelation);
        var reactions = Reactions(study, peaks, beliefs, biochemistry);
        var edges = new SortedDictionary<int, GraphEdge>();
        foreach (var edge in reactions.OrderByDescending(edge => edge.Probability).Take(MaxReactionsPerNode * nodes.Length))
            edges[Key(edge.Source, edge.Target)] = edge;

        // A correlated pair shows its reaction even where that was not among the likeliest.
        var reactionOf = reactions.ToDictionary(edge => Key(edge.Source, edge.Target));
        var comparison = GroupComparison.Of(study.Peaks, peaks, groups);
        var differing = comparison?.Discoveries().Take(CorrelationOverlay.MaxEdgesPerNode * nodes.Length) ?? [];
        foreach (var (first, second) in differing.Concat(overlay?.StrongestPairs() ?? []))
            edges[Key(first, second)] = reactionOf.GetValueOrDefault(Key(first, second)) ?? new(first, second, "", 0, Association.Unknown);
        return new FeatureGraph(
            nodes,
            [
                .. edges.Values.Select(edge =>
                    edge with
                    {
                        Association = overlay?.Between(edge.Source, edge.Target) ?? Association.Unknown,
                        Difference = comparison?.Between(edge.Source, edge.Target),
                    }
                ),
            ],
            eligible.Length,
            overlay
        )
        {
            Comparison = comparison,
        };

        int Key(int source, int target) => (source * nodes.Length) + target;
    }

    /// <summary>Only the formulas that the nodes may have are connected, so the size of the database does not matter.</summary>
    private static List<GraphEdge> Reactions(Study study, int[] peaks, Belief[][] beliefs, IBiochemistry biochemistry)
    {
        int[] candidates = [.. peaks.SelectMany(peak => beliefs[peak]).Select(belief => belief.Formula).Distinct().Order()];
        var formulas = FormulaTable.Of(study.Formulas.At(candidates));
        var renumbered = peaks.Select(
            (peak, node) =>
                Array.ConvertAll(beliefs[peak], belief =>
                    belief with
                    {
                        Peak = node,
                        Formula = Array.BinarySearch(candidates, belief.Formula),
                    }
                )
        );
        return PeakConnection
            .Among(renumbered, biochemistry.Connect(formulas), int.MaxValue)
            .Found.ConvertAll(pair => new GraphEdge(
                pair.FirstPeak,
                pair.SecondPeak,
                biochemistry.Describe(formulas[pair.FirstFormula], formulas[pair.SecondFormula]),
                pair.Probability,
                Association.Unknown
            ));
    }
}
