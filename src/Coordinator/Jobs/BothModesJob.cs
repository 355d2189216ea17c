using Ionweave.Coordinator.Dispatch;
using Ionweave.Inference.Models;
using Ionweave.Inference.Models.Modes;
using Ionweave.Inference.Models.Pipelines;

namespace Ionweave.Coordinator.Jobs;

/// <summary>Annotates the two modes of one study side by side.</summary>
internal static class BothModesJob
{
    private static readonly string[] Scopes = ["positive", "negative"];

    public static async Task<BothModesOutcome> RunAsync(ModePair pair, AnnotationSettings settings, TaskRunner runner)
    {
        var modes = pair.Studies.Zip(Scopes, (study, scope) => (Study: study, Runner: runner.Within(scope)));
        return settings.Model == ModelKind.Joint
            ? await BothModes.RunJointAsync(pair, [.. modes.Select(mode => AnnotationPipeline.Joint(mode.Study, settings, mode.Runner))])
            : BothModes.Combine(
                pair,
                await Task.WhenAll(modes.Select(mode => AnnotationPipeline.RunAsync(mode.Study, settings, mode.Runner)))
            );
    }
}
