using System.Text.Json.Nodes;
using Ionweave.Formats.Output;
using Ionweave.Formats.Spectra;
using Ionweave.Inference.Data;
using Ionweave.Inference.Spectra.Library;

namespace Ionweave.Formats.SpectralLibraries;

/// <summary>
/// The files of <c>--spectral-library</c>. They are checked before a job starts, and streamed once it knows its precursors.
/// </summary>
internal sealed class ReferenceFiles(ReferenceReader[] readers)
{
    public const string Role = "spectral-library";

    public bool IsEmpty => readers.Length == 0;

    public int Used => readers.Sum(reader => reader.Used);

    public IEnumerable<SkippedRow> Skipped => readers.SelectMany(reader => reader.Skipped);

    public static ReferenceFiles Open(string[] paths, InputLog inputs) =>
        new([.. paths.Distinct().Select(path => new ReferenceReader(inputs.Read(Role, path, Check)))]);

    public IEnumerable<ReferenceSpectrum> Read(LibraryQueries queries) => readers.SelectMany(reader => reader.Read(queries.Wants));

    public void WarnOfSkipped(INotices notices)
    {
        foreach (var reader in readers)
        {
            if (reader.Skipped is not [var first, ..])
                continue;
            notices.Warn(
                $"{first.Path}: skipped {reader.SkippedCount:N0} of its {reader.Entries:N0} spectra, the first on line {first.Line} "
                    + $"because {first.Reason}. {AnnotationOutput.SkippedName} lists "
                    + (reader.SkippedCount > reader.Skipped.Count ? $"the first {reader.Skipped.Count:N0}." : "them all.")
            );
        }
    }

    public JsonObject Describe() =>
        new()
        {
            ["references"] = readers.Sum(reader => reader.Entries),
            ["skipped"] = readers.Sum(reader => reader.SkippedCount),
            ["compared"] = Used,
        };

    private static InputFile Check(InputFile file)
    {
        // A cut-off archive shows only at its end, which the search would reach after all the other work.
        using (var text = file.OpenText())
        {
            var buffer = new char[1 << 16];
            while (text.Read(buffer) > 0)
                continue;
        }

        if (SpectrumRecords.Read(file) is null)
        {
            throw new InputException(
                $"{file.Path} holds no spectra that Ionweave can read. Export the library as MSP, MGF or MassBank records."
            );
        }
        var trial = new ReferenceReader(file);
        if (trial.Read((_, _) => true).Any())
            return file;
        const string Needs = "A reference needs a name, a precursor and fragments below it.";
        throw trial.Skipped is [var first, ..]
            ? InputException.At(file.Path, first.Line, $"no spectrum of this library can be used. Here {first.Reason}. {Needs}")
            : new InputException($"{file.Path} has no spectrum with fragments. {Needs}");
    }
}
