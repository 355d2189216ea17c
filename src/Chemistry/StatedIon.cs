using System.Diagnostics.CodeAnalysis;

namespace Ionweave.Chemistry;

/// <summary>
/// What a list says of the ion as which a compound is seen. This checks the formula beside it, and shows when that is the ion's own.
/// </summary>
/// <param name="Mz">NaN if the list gives none.</param>
/// <param name="ToleranceMz">Allows for its rounding, and for its having been measured.</param>
internal readonly record struct StatedIon(Adduct? Adduct, Polarity? Polarity, double Mz, double ToleranceMz)
{
    private static readonly Adduct[] Usual =
    [
        .. IonList.Default(Chemistry.Polarity.Positive).Concat(IonList.Default(Chemistry.Polarity.Negative)).Select(ion => ion.Adduct),
    ];
    private static readonly Adduct[] Cations = [Adduct.Parse("[M+Na]+"), Adduct.Parse("[M+K]+"), Adduct.Parse("[M+H]+")];
    private static readonly Adduct[] Anions = [Adduct.Parse("[M-H]-")];

    /// <summary>Null for <c>[M]+</c>, which says only that the formula is the ion's.</summary>
    private Adduct? Change => Adduct is { Change.IsEmpty: false } ? Adduct : null;

    /// <summary>Whether the m/z shows this to be the formula of a singly charged ion.</summary>
    public bool IsIon([NotNullWhen(true)] Formula? written) => IsMassOf(written) && Electrons.AreOdd(written) == true;

    /// <summary>The neutral molecule that the m/z bears out, or null if no reading of the formula fits it.</summary>
    /// <param name="written">The formula, if it is written in one part.</param>
    /// <param name="usual">The molecule by <see cref="NeutralForm"/>.</param>
    public Formula? Molecule(Formula? written, Formula usual)
    {
        if (Change is { } adduct)
        {
            return Fits(adduct, usual) ? usual
                : written is not null && MoleculeOf(written, adduct) is { } restored && Fits(adduct, restored) ? restored
                : Fits(adduct, written) ? usual
                : null;
        }

        if (IsMassOf(written))
            return (Adduct?.Polarity ?? Polarity) is { } sign && IsIon(written) ? MoleculeOf(written, sign) ?? usual : usual;
        foreach (var ion in Usual)
        {
            if (Fits(ion, usual) || Fits(ion, written))
                return usual;
        }

        return IsMassOf(usual) ? usual : null;
    }

    /// <summary>
    /// The molecule if the formula is the ion's, where the row suggests that but cannot prove it: lists of molecules have odd numbers of
    /// electrons too, though only in a few rows.
    /// </summary>
    /// <param name="ofRun">Decides the sign where the m/z does not count the electron.</param>
    public Formula? MoleculeIfIon(Formula written, Polarity? ofRun)
    {
        if (Electrons.AreOdd(written) != true)
            return null;
        if (double.IsNaN(Mz))
            return Change is { } adduct ? MoleculeOf(written, adduct) : null;
        if (Adduct is not null || Polarity is not null || !IsMassOf(written))
            return null;
        var electrons = (Mz - written.MonoisotopicMass) / Element.ElectronMass;
        var sign = Math.Abs(Math.Abs(electrons) - 1) < 0.3 ? (Polarity)(-Math.Sign(electrons)) : ofRun;
        return sign is { } known ? MoleculeOf(written, known) : null;
    }

    private static Formula? MoleculeOf(Formula ion, Polarity sign) =>
        (sign == Chemistry.Polarity.Positive ? Cations : Anions)
            .Select(adduct => MoleculeOf(ion, adduct))
            .FirstOrDefault(found => found is not null);

    private static Formula? MoleculeOf(Formula ion, Adduct adduct)
    {
        var atoms = (ion - adduct.Change).Atoms.ToArray();
        if (atoms.Length == 0 || Array.Exists(atoms, atom => atom.Count < 0 || atom.Count % adduct.Molecules != 0))
            return null;
        var molecule = Formula.Of(Array.ConvertAll(atoms, atom => atom with { Count = atom.Count / adduct.Molecules }));
        return Electrons.AreOdd(molecule) == true ? null : molecule;
    }

    private bool IsMassOf([NotNullWhen(true)] Formula? formula) =>
        formula is not null && Math.Abs(formula.MonoisotopicMass - Mz) <= ToleranceMz;

    private bool Fits(Adduct adduct, Formula? molecule) =>
        molecule is not null && Math.Abs(adduct.ToMz(molecule.MonoisotopicMass) - Mz) <= ToleranceMz;
}
