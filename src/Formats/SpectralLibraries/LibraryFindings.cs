using Ionweave.Formats.Output;
using Ionweave.Inference.Data;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Spectra.Library;

namespace Ionweave.Formats.SpectralLibraries;

/// <summary>A search of the spectral libraries, and its place in the results.</summary>
internal sealed class LibraryFindings(ReferenceFiles files, int queryCount, ILookup<int, LibraryHit> hits, IsomerRanking ranking)
{
    public const string FileName = "library-matches.tsv";

    private const int MaxRanks = 10;
    private const int ScoreDecimals = 4;

    /// <summary>With its isomers weighed anew.</summary>
    public Annotation Annotation { get; } = ranking.Apply();

    public static async Task<LibraryFindings> SearchAsync(ReferenceFiles files, Study study, Annotation annotation, ITaskRunner runner)
    {
        var queries = LibraryQueries.Of(study, annotation);
        var hits = await LibrarySearch.RunAsync(queries, queries.Peaks.Length > 0 ? files.Read(queries) : [], runner);
        return new LibraryFindings(files, queries.Peaks.Length, hits, new IsomerRanking(study, annotation, hits));
    }

    public void AddTo(AnnotationOutput result, INotices notices)
    {
        var instances = result.Annotation.Instances;
        var matched = instances.Count(instance => instance.Match is not null);
        var details = files.Describe();
        details["spectra"] = queryCount;
        details["matched_instances"] = matched;
        result.Details["spectral_library"] = details;
        result.Summary.Add(
            ("Library", $"{files.Used:N0} references had a spectrum's precursor, and {Words.Count(matched, "instance")} a match")
        );
        result.Files.Add((FileName, stream => Write(stream, result)));
        result.Tables.InstanceColumns.AddRange([
            new("library_name", (writer, i) => writer.Text(instances[i].Match?.Hit.Reference.Name ?? "")),
            new("library_id", (writer, i) => writer.Text(instances[i].Match?.Hit.Reference.Id ?? "")),
            new("library_score", (writer, i) => writer.Number(instances[i].Match?.Hit.Score ?? double.NaN, ScoreDecimals)),
            new("library_margin", (writer, i) => writer.Number(instances[i].Match?.Margin ?? double.NaN, ScoreDecimals)),
            new("library_fragments", (writer, i) => writer.Number(instances[i].Match?.Hit.Fragments ?? double.NaN)),
        ]);
        Tell(result.Study, notices);
    }

    private void Tell(Study study, INotices notices)
    {
        files.WarnOfSkipped(notices);
        if (queryCount == 0)
        {
            notices.Warn(
                "No feature has an MS/MS spectrum with fragments, so the spectral library was not searched. Give them with --spectra."
            );
        }
        else if (!hits.Any(ofPeak => ofPeak.Any(ranking.Fits)))
        {
            notices.Warn(
                "The spectral library has no reference with the formula and the ion of any feature that has a spectrum. "
                    + "Check that it covers this ion mode, and gives formulas or your database's names."
            );
        }

        var listed = study.Formulas.ToHashSet();
        var outside = hits.Select(ofPeak => ofPeak.First())
            .Where(hit => MatchQuality.IsStrong(hit) && hit.Reference.Formula is { } formula && !listed.Contains(formula))
            .ToArray();
        if (outside.Length > 0)
        {
            notices.Say(
                $"The database lacks the formulas of references that match {Words.Count(outside.Length, "feature")} well, such as "
                    + $"{InputException.Quote(outside[0].Reference.Name)}. {FileName} lists them; add them to --db to have them annotated."
            );
        }
    }

    private void Write(Stream stream, AnnotationOutput result)
    {
        using var writer = new TableWriter(
            stream,
            "feature_id polarity mz rt_seconds rank library_name library_id inchikey formula adduct score fragments fits_annotation".Split(
                ' '
            )
        );
        foreach (var peak in hits.Select(ofPeak => ofPeak.Key).OrderBy(peak => result.RowOfPeak[peak]))
        {
            var polarity = result.Study.PolarityOf(peak);
            var ranked = hits[peak].Where(hit => (hit.Reference.Polarity ?? polarity) == polarity).OrderByDescending(hit => hit.Score);
            foreach (var (rank, hit) in ranked.Take(MaxRanks).Index())
            {
                var reference = hit.Reference;
                writer.Text(result.FeatureIds[peak]).Text(Words.Lower(polarity));
                writer.Number(result.MeasuredMz[peak], 6).Number(result.Study.Peaks.RtSeconds[peak], 3).Number(rank + 1);
                writer
                    .Text(reference.Name)
                    .Text(reference.Id)
                    .Text(reference.InchiKey)
                    .Text($"{reference.Formula}")
                    .Text($"{reference.Adduct}");
                writer.Number(hit.Score, ScoreDecimals).Number(hit.Fragments).Flag(ranking.Fits(hit)).EndRow();
            }
        }
    }
}
