using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Checks the q-values by annotating a second time, with decoys in the database. The results themselves never see one.</summary>
internal static class FdrCheckJob
{
    public static async Task<FdrCheck> RunAsync(
        Entrapment entrapment,
        Study study,
        Annotation own,
        AnnotationSettings settings,
        TaskRunner runner
    )
    {
        var outcome = await AnnotationJob.RunAsync(entrapment.Study, settings, runner.Within("decoys"));
        var calls = own.Compounds.Where(compound => compound.QValue <= 0.05).Select(compound => study.Formulas[compound.Formula]).ToArray();
        return new FdrCheck(
            entrapment.Check(outcome.Annotation),
            entrapment.DecoyCount,
            outcome.IsConverged,
            calls.Length,
            entrapment.Covered(calls, outcome.Annotation)
        );
    }
}
