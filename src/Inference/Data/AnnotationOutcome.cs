namespace Ionweave.Inference.Data;

/// <summary>One shard of any model, as <c>run.json</c> and the report describe it. A bound that does not apply is NaN.</summary>
/// <param name="Nodes">The explanations that its sampler chooses among.</param>
/// <param name="Sweeps">Of its longest stretch; 0 where it was solved exactly.</param>
/// <param name="LogWeights">For each chain, the log weight along its first stretch; empty where it was solved exactly.</param>
internal sealed record ShardSummary(
    double FromSeconds,
    double ToSeconds,
    double FromNeutralMass,
    double ToNeutralMass,
    int Components,
    int Features,
    int Nodes,
    bool IsExact,
    int Sweeps,
    double LogWeightRHat,
    bool IsConverged,
    double[][] LogWeights
);

/// <summary>What every model returns. A model adds what is its own in a derived record.</summary>
internal record AnnotationOutcome(Annotation Annotation, ShardSummary[] Shards)
{
    public bool IsConverged => Array.TrueForAll(Shards, shard => shard.IsConverged);
}
