using Ionweave.Inference.Spectra.Library;

namespace Ionweave.Messages.Tasks;

internal static class LibraryTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["library-compare"] = typeof(CompareSpectra),
        ["library-queries"] = typeof(LibraryQueries),
        ["library-batch"] = typeof(ReferenceBatch),
        ["library-comparisons"] = typeof(Comparison[]),
    };
}
