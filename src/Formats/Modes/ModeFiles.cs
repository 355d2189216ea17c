using Ionweave.Chemistry;
using Ionweave.Formats.Cohorts;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Formats.Modes;

/// <summary>Reads the features of a study that may have both modes. The positive one comes first.</summary>
internal static class ModeFiles
{
    /// <summary>For <c>--positive</c> and <c>--negative</c>, whose files are recorded under those roles.</summary>
    public static Cohort[] ReadApart(CohortRequest[] requests, InputLog inputs)
    {
        var sheet = ReadSheet(requests[0], inputs);
        var cohorts = Array.ConvertAll(requests, request =>
        {
            var own = new InputLog(inputs.Notices, inputs.Tasks);
            var cohort = Cohort.Read(request with { SharedSheet = sheet }, own);
            var mode = Words.Lower(request.Polarity);
            foreach (var (role, source) in own.Sources)
                inputs.Add(role == "features" ? mode : $"{mode} {role}", source);
            return cohort;
        });
        var positive = SourcesOf("positive");
        var negative = SourcesOf("negative");
        var isMixed = cohorts[0].Files.Single is { } table && Array.Exists(table.Columns, column => column.Role == "polarity");
        if (!isMixed && positive.FirstOrDefault(source => negative.Any(other => other.Sha256 == source.Sha256)) is { } both)
            throw new InputException($"{both.Path} is given for both modes. Name each mode's own table after --positive and --negative.");
        return Checked(cohorts, sheet, "Exchange --positive and --negative.");

        IEnumerable<InputSource> SourcesOf(string role) => inputs.Sources.Where(input => input.Role == role).Select(input => input.Source);
    }

    /// <summary>For one table and no <c>--polarity</c>: a cohort for each polarity that its rows have.</summary>
    public static Cohort[] ReadMixed(CohortRequest request, InputLog inputs)
    {
        const string Cure = "Give --polarity positive or negative; for both modes, name their tables after --positive and --negative.";
        if (request.Features is not [var path] || Directory.Exists(path))
            throw new InputException($"The polarity of the runs is not known. {Cure}");
        var sheet = ReadSheet(request, inputs);
        var file = InputFile.Open(path);
        file.Settings = request.Table.Text;
        if (SampleSheet.Resembles(file))
            throw new InputException($"The polarity of the runs in {path} is not known. {Cure}");
        var whole = FeatureReader.Read(file, request.Table.Features);
        if (Array.TrueForAll(whole.Polarities, polarity => polarity is null))
            throw new InputException($"{path} has no column that gives each feature's polarity. {Cure}");
        if (Array.IndexOf(whole.Polarities, null) is >= 0 and var unmarked)
        {
            throw new InputException(
                $"{path}: the feature {InputException.Quote(whole.Table.Ids[unmarked])} has no polarity. "
                    + "Fill in that column, or give --polarity to annotate one mode."
            );
        }

        Polarity[] modes = [.. whole.Polarities.OfType<Polarity>().Distinct().OrderDescending()];
        var tables = Array.ConvertAll(modes, mode =>
            FeatureIds.Respell(OneMode.Of(file, OwnPart(whole, mode), mode, DatabaseReader.CommonFormulas), file)
        );
        inputs.Read("features", file, _ => whole);
        var counts = tables.Zip(modes, (table, mode) => $"{table.Table.Count:N0} {Words.Lower(mode)}");
        inputs.Notices.Say(
            $"{path}: {string.Join(" and ", counts)} features in {Words.Count(whole.Table.Samples.Length, "sample")}, "
                + $"{whole.Layout} layout. Times are in {TimeColumn.Name(whole.Unit)}, {whole.UnitBasis}."
        );
        Cohort[] cohorts =
        [
            .. tables.Zip(modes, (table, mode) =>
                Cohort.Of(
                    request with
                    {
                        Polarity = mode,
                    },
                    new CohortFiles(
                        table,
                        [],
                        SampleList.Of([(path, table.Table.Samples)], sheet, false, inputs.Notices.Warn),
                        sheet is not null
                    ),
                    inputs.Notices
                )
            ),
        ];
        return Checked(cohorts, sheet, "Correct the polarity column.");
    }

    private static SampleSheet? ReadSheet(CohortRequest request, InputLog inputs) =>
        request.SheetPath is { } path ? inputs.Read("samples", path, SampleSheet.Read) with { IsOfBothModes = true } : null;

    /// <summary>The rows of one polarity. A column that only the other polarity fills is a run of that one.</summary>
    private static FeatureFile OwnPart(FeatureFile whole, Polarity mode)
    {
        var all = whole.Table;
        int[] rows = [.. Enumerable.Range(0, all.Count).Where(row => whole.Polarities[row] == mode)];
        int[] columns =
        [
            .. Enumerable
                .Range(0, all.Samples.Length)
                .Where(column => IsShown(rows, column) || !IsShown(Enumerable.Range(0, all.Count), column)),
        ];
        var part = whole.Select(rows);
        return columns.Length == all.Samples.Length
            ? part
            : part with
            {
                Table = part.Table with
                {
                    Samples = Array.ConvertAll(columns, column => all.Samples[column]),
                    Intensities = [.. from row in rows from column in columns select all.IntensitiesOf(row)[column]],
                },
            };

        bool IsShown(IEnumerable<int> among, int column) => among.Any(row => all.IntensitiesOf(row)[column] > 0);
    }

    private static Cohort[] Checked(Cohort[] cohorts, SampleSheet? sheet, string cureForSwap)
    {
        var used = cohorts.SelectMany(cohort => cohort.Samples).Select(sample => sample.SheetLine).ToHashSet();
        if (Array.Find(sheet?.Rows ?? [], row => !used.Contains(row.Line)) is { } stray)
        {
            throw sheet!.Error(
                stray,
                $"neither mode has the sample {InputException.Quote(stray.File.Length > 0 ? stray.File : stray.Sample)}. "
                    + "Correct the row, or remove it."
            );
        }

        if (
            cohorts is [var positive, var negative]
            && SwapCheck.Of(PeaksOf(positive), PeaksOf(negative), DatabaseReader.CommonFormulas) is { } swap
        )
        {
            throw new InputException($"The modes seem to be swapped in {Named(positive, negative)}: {swap}. {cureForSwap}");
        }
        return cohorts;

        static string Named(params Cohort[] both) => string.Join(" and ", both.Select(cohort => cohort.Request.Features[0]).Distinct());
    }

    /// <summary>The first of several runs speaks for all, which have been checked against each other.</summary>
    private static Peaks PeaksOf(Cohort cohort) => Peaks.From(cohort.Files.Single?.Table ?? cohort.Files.Runs[0].Run.ToTable(), out _);
}
