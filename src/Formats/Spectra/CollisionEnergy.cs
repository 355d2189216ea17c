using System.Globalization;
using System.Text.RegularExpressions;

namespace Ionweave.Formats.Spectra;

/// <summary>
/// Collision energies as people spell them: <c>20 eV</c>, <c>-20V</c>, <c>Ramp 10-40</c>, <c>35 % (nominal)</c>, <c>NCE 20/40/60</c>.
/// </summary>
internal static partial class CollisionEnergy
{
    /// <summary>A normalised energy equals the energy in eV at this m/z.</summary>
    private const double ReferenceMz = 500;

    [GeneratedRegex(@"[0-9]{1,9}(\.[0-9]+)?")]
    private static partial Regex Number { get; }

    [GeneratedRegex("%|nominal|NCE", RegexOptions.IgnoreCase)]
    private static partial Regex Normalised { get; }

    [GeneratedRegex("FT|(?i:orbitrap|exactive|exploris)")]
    private static partial Regex NormalisingInstrument { get; }

    /// <summary>The mean of a ramp or of steps. Null if the text has no number, or is a rule in terms of m/z.</summary>
    public static double? ElectronVolts(string text, string instrument, double precursorMz)
    {
        var numbers = Number.Matches(text);
        if (numbers.Count == 0 || text.Contains("m/z", StringComparison.Ordinal) || text.Contains("mz", StringComparison.Ordinal))
            return null;
        var energy = numbers.Average(number => double.Parse(number.ValueSpan, CultureInfo.InvariantCulture));
        var isNormalised = Normalised.IsMatch(text) || (!text.AsSpan().ContainsAny('v', 'V') && NormalisingInstrument.IsMatch(instrument));
        return isNormalised ? energy * (precursorMz / ReferenceMz) : energy;
    }
}
