using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Inference.Data;
using Ionweave.Inference.Joint;
using Ionweave.Inference.Matching;

namespace Ionweave.Cli.Annotate;

/// <summary>The files of one annotation, read and checked against each other.</summary>
/// <param name="Sources">Each file with its role: features, database or adducts.</param>
internal sealed record AnnotateInputs(
    FeatureFile Features,
    int[] RowOfPeak,
    Study Study,
    SkippedRow[] Skipped,
    (string Role, InputSource Source)[] Sources
)
{
    public const string SkippedName = "skipped.tsv";

    public static AnnotateInputs Read(AnnotateRequest request, Terminal terminal)
    {
        var sources = new List<(string, InputSource)>();
        var features = ReadFile(
            "features",
            InputFile.Open(request.Features),
            file => FeatureReader.Read(file, request.RtUnit, request.SampleColumns)
        );
        var table = features.Table;
        if (!table.Intensities.AsSpan().ContainsAnyExcept(0) && request.Settings.Model == ModelKind.Joint)
        {
            throw new InputException(
                $"{request.Features} has no column of intensities above 0, which the joint model needs. Add one named \"intensity\", or use --model mass."
            );
        }

        terminal.Say(
            $"{request.Features}: {Terminal.Count(table.Count, "feature")} in {Terminal.Count(table.Samples.Length, "sample")}{SampleNames(table.Samples)}, {features.Layout} layout. "
                + $"Times are in {TimeColumn.Name(features.Unit)}, {features.UnitBasis}."
        );

        var databases = (request.Databases.Length > 0 ? request.Databases.Select(InputFile.Open) : [DatabaseReader.BuiltIn()])
            .Select(ReadDatabase)
            .ToArray();
        var ions = request.Adducts is null
            ? IonList.Default(request.Polarity)
            : ReadFile("adducts", InputFile.Open(request.Adducts), file => AdductReader.Read(file, request.Polarity));
        var peaks = Peaks.From(table, out var rowOfPeak);
        WarnOfOddPeaks(
            request,
            peaks,
            request.Databases.Length > 0 ? DatabaseReader.Read(DatabaseReader.BuiltIn()) : databases[0],
            terminal
        );

        var (settings, candidates) = (request.Settings, Candidate.Group(databases.SelectMany(database => database.Compounds)));
        var study = Study.Of(peaks, candidates, ions, settings.WindowPpm, settings.Resolution, settings.FlatPrior);
        return new AnnotateInputs(features, rowOfPeak, study, [.. databases.SelectMany(database => database.Skipped)], [.. sources]);

        T ReadFile<T>(string role, InputFile file, Func<InputFile, T> read)
        {
            var content = read(file);
            file.Warnings.ForEach(terminal.Warn);
            sources.Add((role, file.Source));
            return content;
        }

        Database ReadDatabase(InputFile file)
        {
            var database = ReadFile(
                "database",
                file,
                list => DatabaseReader.Read(list, rowIdPrefix: request.Databases.Length > 1 ? $"db{sources.Count}:" : "")
            );
            terminal.Say($"{file.Path}: {Terminal.Count(database.Compounds.Count, "compound")}.");
            if (database.Skipped is [var first, ..])
            {
                terminal.Warn(
                    $"{file.Path}: skipped {Terminal.Count(database.Skipped.Count, "row")}, the first on line {first.Line} because {first.Reason}. {SkippedName} lists them all."
                );
            }

            return database;
        }
    }

    private static string SampleNames(string[] samples) =>
        samples.Length switch
        {
            0 => "",
            1 => $" ({InputException.Quote(samples[0])})",
            _ => $" ({InputException.Quote(samples[0])} to {InputException.Quote(samples[^1])})",
        };

    private static void WarnOfOddPeaks(AnnotateRequest request, Peaks peaks, Database commonMetabolites, Terminal terminal)
    {
        var check = PolarityCheck.Of(peaks, commonMetabolites.Compounds.Select(compound => compound.Formula), request.Polarity);
        if (check.LooksOpposite)
        {
            terminal.Warn(
                $"{request.Features} looks like {Options.Lower((Polarity)(-(int)request.Polarity))} mode: {check.Opposite} common metabolites match in that polarity, "
                    + $"and {check.Stated} as {Options.Lower(request.Polarity)}. Check --polarity."
            );
        }

        // Real intensities span orders of magnitude, and their logarithms do not.
        if (peaks.SampleCount > 0 && peaks.Count >= 100 && peaks.LogIntensity[0] - peaks.LogIntensity[peaks.Count / 2] < Math.Log(4))
        {
            terminal.Warn(
                $"{request.Features}: the intensities barely differ, as if log-transformed or scaled. Isotope ratios need heights or areas as they were measured."
            );
        }
    }
}
