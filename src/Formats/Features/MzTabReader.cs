using System.Text;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>Reads the small molecule feature (SMF) section of mzTab-M as a table.</summary>
internal static class MzTabReader
{
    public static bool IsOne(InputFile file) =>
        !file.IsWorkbook
        && file.Start is var start
        && start.Contains("MTD", StringComparison.Ordinal)
        && start.Contains("mzTab-version", StringComparison.OrdinalIgnoreCase);

    public static FeatureFile Read(InputFile file, FeatureSettings settings)
    {
        using var text = file.OpenText();
        var software = new StringBuilder();
        for (var line = 1; text.ReadLine() is { } content; line++)
        {
            var cells = content.TrimStart(' ', '"');
            if (cells.StartsWith("MTD", StringComparison.Ordinal) && cells.Contains("software[", StringComparison.Ordinal))
                software.Append(cells);
            if (!cells.StartsWith("SFH", StringComparison.Ordinal))
                continue;
            var delimiter = cells.FirstOrDefault(c => c is '\t' or ',' or ';', '\t');
            using var table = new DelimitedTable(
                file,
                new TableStart(text, new Header(HeaderSearch.Split(content, delimiter)), delimiter, line)
            )
            {
                RowPrefix = "SMF",
            };
            if (FeatureColumns.FindMz(table.Header, settings) < 0 && settings.MzColumn is null)
                throw table.Error("the SFH line has no column exp_mass_to_charge. Export the file again.");
            return new FeatureRowReader(table, settings with { Layout = FeatureLayouts.MzTab }).Read(latest =>
                settings.RtUnit is null && settings.RtColumn is null ? ClaimMinutes(file, software.ToString(), latest) : null
            );
        }

        throw new InputException(
            $"{file.Path} is mzTab without a feature section (SFH and SMF lines). Export it as mzTab-M 2.0 with its features."
        );
    }

    /// <summary>
    /// The standard forces the name <c>retention_time_in_seconds</c> on writers, and some, such as MS-DIAL 5.5, put minutes under it.
    /// </summary>
    private static TimeClaim? ClaimMinutes(InputFile file, string software, double latest)
    {
        var bound = software.Contains("MS-DIAL", StringComparison.OrdinalIgnoreCase)
            ? TimeClaim.LongestMinutes
            : TimeClaim.ShortestRunSeconds;
        if (latest == 0 || latest > bound || software.Contains("Ionweave", StringComparison.Ordinal))
            return null;
        file.Warnings.Add(
            $"{file.Path}: retention_time_in_seconds ends at {latest:0.#}, so it is read as minutes, "
                + "which some programs write there. If that is wrong, set --rt-unit."
        );
        return new TimeClaim(TimeUnit.Minutes, "judged from their range");
    }
}
