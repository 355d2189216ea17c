using Ionweave.Chemistry;
using Ionweave.Cli.Annotate.Parts;
using Ionweave.Cli.Jobs;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;

namespace Ionweave.Cli.Annotate;

/// <summary>The files of one annotation, read and checked against each other.</summary>
internal sealed record AnnotateInputs(FeatureFile Features, int[] RowOfPeak, Study Study, SkippedRow[] Skipped)
{
    public const string SkippedName = "skipped.tsv";

    /// <summary>By peak.</summary>
    public string[] FeatureIds { get; } = Features.Table.Ids.At(RowOfPeak);

    /// <summary>Reads every file, claims the folder for the command, and builds the study.</summary>
    /// <param name="ownSettings">The command's settings beyond those of <c>annotate</c>.</param>
    public static async Task<AnnotateInputs> LoadAsync(
        string command,
        AnnotateRequest request,
        IEnumerable<Setting> ownSettings,
        IEnumerable<string> fileNames,
        JobFrame frame
    )
    {
        var (databases, ions) = await frame.ReadAsync(() => ReadFiles(request, frame));
        frame.Claim(command, [.. request.Describe(), .. ownSettings], request.Out, fileNames, request.Overwrite);

        var features = await request.Part<CohortPart>().TableAsync(frame);
        var settings = request.Settings;
        FeatureChecks.RequireColumns(request.Features[0], features, settings.Model);
        var peaks = Peaks.From(features.Table, out var rowOfPeak);
        FeatureChecks.WarnOfOddPeaks(request.Features[0], peaks, request.Polarity, frame.Terminal);

        var compounds = databases.SelectMany(database => database.Compounds).ToList();
        foreach (var part in request.Parts)
            compounds = await part.ChooseCompoundsAsync(request, peaks, ions, compounds, frame);
        var study = Study.Of(peaks, Candidate.Group(compounds), ions, settings.WindowPpm, settings.Resolution, settings.FlatPrior);
        var inputs = new AnnotateInputs(features, rowOfPeak, study, [.. databases.SelectMany(database => database.Skipped)]);
        foreach (var part in request.Parts)
            inputs = inputs with { Study = await part.ExtendAsync(request, inputs, frame) };
        return inputs;
    }

    private static (Database[] Databases, IonType[] Ions) ReadFiles(AnnotateRequest request, JobFrame frame)
    {
        foreach (var part in request.Parts)
            part.Read(request, frame);
        return (
            DatabaseFiles.Read(request, frame),
            frame.Inputs.ReadIons(request.Adducts, request.Polarity) ?? IonList.Default(request.Polarity)
        );
    }
}
