using System.Text.RegularExpressions;

namespace Ionweave.Inference.Spectra.Library;

internal static partial class CompoundNames
{
    [GeneratedRegex(@"\((?:[0-9]*[rs](?:, ?[0-9]*[rs])*|[+\-±/]+)\)|(?<![a-z])(?:dl|d|l)(?=[-(])")]
    private static partial Regex Handedness { get; }

    /// <summary>Equal for spellings of one name: <c>L-(+)-Lactic acid</c> and <c>lactate</c>.</summary>
    public static string KeyOf(string name) =>
        string.Concat(
            Handedness.Replace(name.ToLowerInvariant(), "").Replace("ic acid", "ate", StringComparison.Ordinal).Where(char.IsLetterOrDigit)
        );
}
