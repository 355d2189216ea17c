using System.Globalization;
using System.Text.RegularExpressions;
using Ionweave.Chemistry;

namespace Ionweave.Inference.Mrm;

internal enum ProductKind
{
    Fragment,
    Loss,
}

/// <summary>
/// A fragment or a neutral loss of nominal mass, at one polarity and energy. It reads <c>pos:high:F91</c> or <c>neg:mid:L44</c>.
/// </summary>
internal readonly partial record struct Product(Polarity Polarity, EnergyBand Band, ProductKind Kind, int Mass)
{
    [GeneratedRegex("^(pos|neg):(low|mid|high):([FL])([1-9][0-9]{0,4})$")]
    private static partial Regex Spelling { get; }

    public static Product? Parse(string text) =>
        Spelling.Match(text) is { Success: true, Groups: var parts }
            ? new Product(
                parts[1].Value == "pos" ? Polarity.Positive : Polarity.Negative,
                Enum.Parse<EnergyBand>(parts[2].Value, ignoreCase: true),
                parts[3].Value == "F" ? ProductKind.Fragment : ProductKind.Loss,
                int.Parse(parts[4].Value, CultureInfo.InvariantCulture)
            )
            : null;

    public int FragmentOf(int nominalPrecursor) => Kind == ProductKind.Fragment ? Mass : nominalPrecursor - Mass;

    public bool IsPossibleFor(int nominalPrecursor) =>
        FragmentOf(nominalPrecursor) is > 0 and var mass && mass <= nominalPrecursor - Protocol.MinLoss;

    public override string ToString() => $"{Polarity.Name()}:{Band.Name()}:{(Kind == ProductKind.Fragment ? 'F' : 'L')}{Mass}";
}
