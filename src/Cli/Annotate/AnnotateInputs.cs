using Ionweave.Cli.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Modes;
using Ionweave.Formats.Output;
using Ionweave.Formats.Reactions;
using Ionweave.Formats.Spectra;
using Ionweave.Formats.SpectralLibraries;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models;
using Ionweave.Inference.Reactions;

namespace Ionweave.Cli.Annotate;

/// <summary>The files of one annotation, read and checked against each other.</summary>
/// <param name="Modes">One, or the positive and the negative one, which have the same candidates.</param>
/// <param name="Samples">Null with one mode.</param>
internal sealed record AnnotateInputs(
    ModeInputs[] Modes,
    SampleMatch? Samples,
    SkippedRow[] Skipped,
    ConnectionSource Connections,
    IBiochemistry Biochemistry,
    RetentionFindings? Retention,
    ReferenceFiles Libraries
)
{
    /// <summary>Reads every file, claims the folder for the command, and builds each mode's study.</summary>
    /// <param name="ownSettings">The command's settings beyond those of <c>annotate</c>.</param>
    public static async Task<AnnotateInputs> LoadAsync(
        string command,
        AnnotateRequest request,
        IEnumerable<Setting> ownSettings,
        IEnumerable<string> fileNames,
        JobFrame frame,
        string[]? spectralLibraries = null
    )
    {
        var log = frame.Inputs;
        var settings = request.Settings;
        var cohorts = await frame.ReadAsync(() => request.ReadCohorts(log));
        var polarities = Array.ConvertAll(cohorts, cohort => cohort.Request.Polarity);
        var samples = cohorts is [var positive, var negative] ? SampleMatch.Of(positive.Samples, negative.Samples) : null;
        if (samples?.Difference() is { } difference)
            frame.Terminal.Warn(difference);
        var raws = await frame.ReadAsync(() => ShapeFiles.Find(request.RawRuns, log));
        var (connections, standards, databases, ions) = await frame.ReadAsync(() =>
        {
            return (
                ConnectionSource.Read(request.Chemistry.Reactions, request.Chemistry.Transformations, log),
                request.Retention?.ReadStandards(request.Databases.Columns.RtUnit, log),
                request.Databases.Read(polarities is [var only] ? only : null, log),
                log.ReadIons(request.Adducts, polarities)
            );
        });
        var spectra = await frame.ReadAsync(() => SpectraFiles.Read(request.Spectra, log));
        var libraries = await frame.ReadAsync(() => ReferenceFiles.Open(spectralLibraries ?? [], log));
        frame.Claim(command, [.. request.Describe(cohorts), .. ownSettings], request.Out, fileNames, request.Overwrite);

        var listed = CompoundTable.Join(Array.ConvertAll(databases, database => database.Compounds));
        var sorting = request.Chemistry.Enumerate is null ? Task.Run(() => CandidateTable.Of(listed)) : null;
        var tables = new ModeTable[cohorts.Length];
        for (var mode = 0; mode < tables.Length; mode++)
            tables[mode] = await ModeTable.LoadAsync(cohorts[mode], isAlone: samples is null, ions?[mode], listed, settings, frame);
        var setups = Array.ConvertAll(tables, table => table.Setup);
        var candidates = request.Chemistry.Enumerate is { } bounds
            ? CandidateTable.Of(await EnumerateStep.AddFormulasAsync(request, bounds, setups, listed, frame))
            : await sorting!;
        var studies = Array.ConvertAll(tables, table => table.Build(candidates, request.MaxGigabytes / tables.Length));

        var biochemistry = connections.Resolve(candidates, frame.Terminal);
        var retention = request.Retention?.Expect(studies[0], standards, frame.Terminal);
        var connected = settings.Model == ModelKind.Network || settings.Neighbours ? biochemistry.Connect(studies[0].Formulas) : null;
        var modes = new ModeInputs[tables.Length];
        foreach (var (mode, table) in tables.Index())
        {
            var linked = await frame.ReadAsync(() =>
                spectra.Link(table.Features, table.RowOfPeak, studies[mode], table.Polarity, hasOtherMode: tables.Length > 1, table.Notices)
            );
            var study = studies[mode] with
            {
                Spectra = linked?.Spectra,
                Ions = EnumerateStep.IonsToMatch(request, studies[mode].Ions),
                PeakShapes = raws.Files.Length == 0 ? null : await table.CompareShapesAsync(raws, studies[mode], tables.Length == 1, frame),
                Connections = connected,
                ExpectedTimes = retention?.Times,
            };
            FeatureChecks.RequireNoCrowd(table.Path, study, settings);
            var named = NamedFeatures.Of(databases, study.Peaks, table.Polarity, table.Setup.WindowPpm, request.Retention?.SpreadSeconds);
            modes[mode] = new ModeInputs(table, study, named, linked);
        }

        SkippedRow[] skipped =
        [
            .. cohorts.SelectMany(cohort => cohort.Files.Skipped).Distinct(),
            .. databases.SelectMany(database => database.Skipped),
        ];
        return new AnnotateInputs(modes, samples, skipped, connections, biochemistry, retention, libraries);
    }
}

/// <summary>One mode's table, and the study that was made of it.</summary>
internal sealed record ModeInputs(ModeTable Table, Study Study, NamedFeatures? Named, LinkedSpectra? Spectra)
{
    public FeatureFile Features => Table.Features;

    public int[] RowOfPeak => Table.RowOfPeak;
}
