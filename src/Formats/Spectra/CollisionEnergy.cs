using System.Globalization;
using System.Text.RegularExpressions;

namespace Ionweave.Formats.Spectra;

/// <summary>
/// Collision energies as people spell them: <c>20 eV</c>, <c>-20V</c>, <c>Ramp 10-40</c>, <c>35 % (nominal)</c>, <c>NCE 20/40/60</c>,
/// and both kinds at once, as in NIST's <c>NCE=35% 20eV</c>.
/// </summary>
internal static partial class CollisionEnergy
{
    /// <summary>A normalised energy equals the energy in eV at this m/z.</summary>
    private const double ReferenceMz = 500;

    [GeneratedRegex(@"[0-9]{1,9}(\.[0-9]+)?")]
    private static partial Regex Number { get; }

    [GeneratedRegex(@"[0-9.]{1,20}(?:(?: ?(?:[-/;>]|to) ?|,)[0-9.]{1,20}){0,20} ?e?V", RegexOptions.IgnoreCase)]
    private static partial Regex Volts { get; }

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
        var volts = Number.Matches(string.Join(' ', Volts.Matches(text)));
        if (volts.Count > 0 && volts.Count < numbers.Count && Normalised.IsMatch(text))
            return Mean(volts);
        var energy = Mean(numbers);
        var isNormalised = Normalised.IsMatch(text) || (!text.AsSpan().ContainsAny('v', 'V') && NormalisingInstrument.IsMatch(instrument));
        return isNormalised ? energy * (precursorMz / ReferenceMz) : energy;
    }

    private static double Mean(MatchCollection numbers) =>
        numbers.Average(number => double.Parse(number.ValueSpan, CultureInfo.InvariantCulture));
}
