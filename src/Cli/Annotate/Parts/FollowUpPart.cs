using System.CommandLine;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats.Output;
using Ionweave.Inference.Studies.FollowUp;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>The list of features that are most worth an MS/MS spectrum.</summary>
internal sealed class FollowUpPart : AnnotatePart
{
    private const string FileName = "followup.tsv";

    private readonly Option<int> lengthFlag = Options.Number<int>(
        "--follow-up",
        "How many features to suggest for MS/MS by each criterion; 0 writes no list.",
        0,
        1_000_000,
        50
    );
    private int length;

    public override IEnumerable<Option> Flags => [lengthFlag];

    public override bool IsOutput => true;

    public override IEnumerable<string> FileNames => [FileName];

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        length = parsed.GetValue(lengthFlag);
        return settings;
    }

    public override IEnumerable<Setting> Settings(AnnotateRequest request) => [new("follow_up", length)];

    public override Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        if (length == 0)
            return Task.CompletedTask;
        var study = result.Inputs.Study;
        var outcome = result.Outcome;
        var beliefs = result.Request.Part<NetworkPart>().BeliefsOf(outcome);
        var suggestions = FollowUpList.Of(outcome.Annotation, beliefs, outcome is NetworkOutcome ? study.Connections : null, length);
        var ids = result.Inputs.FeatureIds;
        result.Files.Add((FileName, stream => FollowUpTable.Write(stream, suggestions, study, outcome.Annotation, ids)));
        return Task.CompletedTask;
    }
}
