using Ionweave.Formats.Text;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Formats.Mrm;

/// <summary>Reads the <c>instances.tsv</c> that <c>annotate</c> wrote.</summary>
internal static class AnnotationReader
{
    public const string FileName = "instances.tsv";

    public static Elution[] Read(InputFile file)
    {
        using var table = DelimitedTable.Open(file, header =>
            header.Has("formula") && header.Has("rtseconds") && header.Has("probability")
                ? null
                : $"this is not the {FileName} of an annotate result."
        );
        var formula = table.Header.Find("formula");
        var time = table.Header.Find("rtseconds");
        var probability = table.Header.Find("probability");
        var ids = table.Header.Find("compoundids");
        var isomer = table.Header.Find("isomerprobability");
        var elutions = new List<Elution>();
        while (table.MoveNext())
        {
            table.RequireWholeRow();
            elutions.Add(
                new Elution(
                    table[formula].ToString(),
                    table.OptionalNumber(time),
                    table.RequiredNumber(probability),
                    table[ids].ToString().Split(';'),
                    table.OptionalNumber(isomer)
                )
            );
        }

        return [.. elutions];
    }
}
