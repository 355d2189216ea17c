using Ionweave.Inference.Data;
using Ionweave.Inference.Models.MetAssign;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models;

/// <summary>About how much memory an annotation needs under its model.</summary>
internal static class MemoryNeed
{
    // Measured on the liver sample: a match's share of the plan, the samplers and the results.
    private const long BytesPerPosition = 600;

    public static MemoryEstimate Of(Study study, AnnotationSettings settings)
    {
        var estimate = MemoryEstimate.Of(study, settings.Chains, bytesPerMatch: settings.Model == ModelKind.Joint ? 40 : 500);
        if (settings.Model != ModelKind.MetAssign)
            return estimate;

        // That model keeps every match of every isotopologue.
        var positions = (long)PositionMatcher.EstimateCount(study, settings.WindowPpm, settings.MetAssign.Isotopologues);
        return positions * BytesPerPosition > estimate.Bytes ? new(positions * BytesPerPosition, positions) : estimate;
    }
}
