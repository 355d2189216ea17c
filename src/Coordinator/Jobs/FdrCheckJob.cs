using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Models;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Checks the q-values by annotating a second time, with decoys in the database. The results themselves never see one.</summary>
internal static class FdrCheckJob
{
    public static async Task<FdrCheck> RunAsync(Entrapment entrapment, AnnotationSettings settings, TaskRunner runner)
    {
        // Decoys have no biochemical neighbours, so that evidence would make them lose more often than absent formulas do.
        var outcome = await AnnotationJob.RunAsync(entrapment.Study, settings with { Neighbours = false }, runner.Within("decoys"));
        return new FdrCheck(entrapment.Check(outcome.Annotation), entrapment.DecoyCount, outcome.IsConverged);
    }
}
