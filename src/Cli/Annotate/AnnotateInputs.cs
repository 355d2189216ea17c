using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Formats.Reactions;
using Ionweave.Inference.Cohorts;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Reactions;

namespace Ionweave.Cli.Annotate;

/// <summary>The files of one annotation, read and checked against each other.</summary>
/// <param name="Alignment">Null if there was one table.</param>
internal sealed record AnnotateInputs(
    FeatureFile Features,
    int[] RowOfPeak,
    Study Study,
    SkippedRow[] Skipped,
    Cohort Cohort,
    Alignment? Alignment,
    ConnectionSource Connections,
    IBiochemistry Biochemistry,
    RetentionFindings? Retention,
    NamedFeatures? Named
)
{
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
        var log = frame.Inputs;
        var settings = request.Settings;
        var shapes = new ShapeRuns(request.RawRuns, request.Cohort);
        var cohort = await frame.ReadAsync(() => Cohort.Read(request.Cohort, log));
        var (connections, standards, databases, ions) = await frame.ReadAsync(() =>
        {
            shapes.Check(log);
            return (
                ConnectionSource.Read(request.Chemistry.Reactions, request.Chemistry.Transformations, log),
                request.Retention?.ReadStandards(request.Databases.Columns.RtUnit, log),
                request.Databases.Read(request.Polarity, log),
                log.ReadIons(request.Adducts, request.Polarity)
            );
        });
        frame.Claim(command, [.. request.Describe(cohort), .. ownSettings], request.Out, fileNames, request.Overwrite);

        var alignment = cohort.Files.Single is null ? await AlignAsync(cohort, frame) : null;
        var features = cohort.Files.Single ?? cohort.TableOf(alignment!, frame.Terminal);
        var path = request.Cohort.Features[0];
        FeatureChecks.RequireColumns(path, features, settings.Model);
        var peaks = Peaks.From(features.Table, out var rowOfPeak);
        FeatureChecks.WarnOfOddPeaks(path, peaks, request.Polarity, frame.Terminal);
        List<Compound> listed = [.. databases.SelectMany(database => database.Compounds)];
        var setup = StudySetup.Of(peaks, ions, request.Polarity, settings, listed.Select(compound => compound.Formula));
        var study = setup.Build(Candidate.Group(await EnumerateStep.AddFormulasAsync(request, setup, listed, frame)));
        TableFindings.Tell(study, settings, frame.Terminal);
        FeatureChecks.RequireMemory(path, study, settings, request.MaxGigabytes);

        var peakShapes =
            request.RawRuns.Length == 0 ? null : await frame.ReadAsync(() => shapes.Compare(features, rowOfPeak, study, frame.Terminal));
        var biochemistry = connections.Resolve(study.Candidates, frame.Terminal);
        var retention = request.Retention?.Expect(study, standards, frame.Terminal);
        study = study with
        {
            Ions = EnumerateStep.IonsToMatch(request, study.Ions),
            PeakShapes = peakShapes,
            Connections = settings.Model == ModelKind.Network || settings.Neighbours ? biochemistry.Connect(study.Formulas) : null,
            ExpectedTimes = retention?.Times,
        };
        FeatureChecks.RequireNoCrowd(path, study, settings);
        var named = NamedFeatures.Of(databases, study.Peaks, request.Polarity, setup.WindowPpm, request.Retention?.SpreadSeconds);
        SkippedRow[] skipped = [.. cohort.Files.Skipped, .. databases.SelectMany(database => database.Skipped)];
        return new AnnotateInputs(features, rowOfPeak, study, skipped, cohort, alignment, connections, biochemistry, retention, named);
    }

    private static Task<Alignment> AlignAsync(Cohort cohort, JobFrame frame) =>
        frame.RunAsync(runner =>
            CohortJob.RunAsync(
                [.. cohort.Files.Runs.Select(run => run.Run)],
                [.. cohort.Files.Runs.Select(run => run.Landmarks)],
                cohort.Request.WindowPpm,
                cohort.MinRuns,
                runner
            )
        );
}
