using System.Globalization;
using System.Text.RegularExpressions;

namespace Ionweave.Chemistry.Structures;

/// <summary>The syntax of OpenSMILES. Stereo marks and atom classes are read and dropped, as is anything after a space.</summary>
internal sealed partial class SmilesParser
{
    public const int MaxCharacters = 10_000;
    public const int MaxAtoms = 1000;

    /// <summary>Stands for the hydrogens of an atom outside brackets until its valence is known.</summary>
    public const int Implicit = -1;

    private readonly List<Atom> atoms = [];
    private readonly List<Bond> bonds = [];
    private readonly Stack<int> branches = new();
    private readonly Dictionary<int, (int Atom, BondOrder? Order)> openRings = [];
    private readonly string text;

    private int position;
    private int previous = -1;
    private BondOrder? pending;

    private SmilesParser(string text) => this.text = text;

    /// <summary>The graph as it is spelt, before any chemistry.</summary>
    public static Molecule Parse(string smiles) =>
        smiles.Length <= MaxCharacters
            ? new SmilesParser(smiles.Trim().Split([' ', '\t'], 2)[0]).Read()
            : throw new FormatException($"it is longer than the limit of {MaxCharacters:N0} characters");

    public static string WithoutIsotopes(string smiles) => MassNumber.Replace(smiles, "[");

    [GeneratedRegex(@"\[[0-9]+")]
    private static partial Regex MassNumber { get; }

    [GeneratedRegex(
        @"\G\[(?<mass>[0-9]{1,3})?(?<symbol>se|as|te|[bcnops]|[A-Z][a-z]?)(@@?|@(TH|AL|SP|TB|OH)[0-9]{1,2})?"
            + @"(?<h>H[0-9]?)?(?<charge>[+-][0-9]|\+{1,4}|-{1,4})?(:[0-9]+)?\]",
        RegexOptions.ExplicitCapture
    )]
    private static partial Regex BracketAtom { get; }

    private Molecule Read()
    {
        while (position < text.Length)
            position += ReadToken(text.AsSpan(position));
        if (atoms.Count == 0)
            throw new FormatException("it is empty");
        if (branches.Count > 0)
            throw new FormatException("a ( is not closed");
        if (openRings.Count > 0)
            throw new FormatException($"ring {openRings.Keys.Min()} is not closed");
        if (pending is not null || previous < 0)
            throw new FormatException("it ends in the middle of a bond");
        return FoldHydrogens(new Molecule([.. atoms], [.. bonds]));
    }

    /// <returns>The token's length.</returns>
    private int ReadToken(ReadOnlySpan<char> rest)
    {
        var followsAtom = previous >= 0 && pending is null;
        switch (rest)
        {
            case ['C', 'l', ..] or ['B', 'r', ..]:
                Add(new Atom(PeriodicTable.Find(rest[..2])!, 0, Implicit, false));
                return 2;
            case [('B' or 'C' or 'N' or 'O' or 'P' or 'S' or 'F' or 'I' or 'b' or 'c' or 'n' or 'o' or 'p' or 's') and var letter, ..]:
                Add(new Atom(PeriodicTable.Find([char.ToUpperInvariant(letter)])!, 0, Implicit, char.IsLower(letter)));
                return 1;
            case ['*' or 'R', ..] or ['[', '*', ..]:
                throw Error("a wildcard or an R group stands for no definite atom");
            case ['[', ..]:
                return ReadBracketAtom();
            case [('-' or '/' or '\\' or '=' or '#' or ':') and var mark, ..] when followsAtom:
                pending = mark switch
                {
                    '=' => BondOrder.Double,
                    '#' => BondOrder.Triple,
                    ':' => BondOrder.Aromatic,
                    _ => BondOrder.Single,
                };
                return 1;
            case [>= '0' and <= '9', ..] when previous >= 0:
                OpenOrCloseRing(rest[0] - '0');
                return 1;
            case ['%', >= '0' and <= '9', >= '0' and <= '9', ..] when previous >= 0:
                OpenOrCloseRing((10 * (rest[1] - '0')) + rest[2] - '0');
                return 3;
            case ['(', not ')', ..] when followsAtom:
                branches.Push(previous);
                return 1;
            case [')', ..] when followsAtom && branches.Count > 0:
                previous = branches.Pop();
                return 1;
            case ['.', ..] when followsAtom:
                previous = -1;
                return 1;
            default:
                throw Error($"\"{(char.IsControl(rest[0]) ? ' ' : rest[0])}\" is out of place");
        }
    }

    private int ReadBracketAtom()
    {
        if (BracketAtom.Match(text, position) is not { Success: true } match)
            throw Error("the atom in brackets cannot be read");
        var mass = match.Groups["mass"].Value;
        var written = match.Groups["symbol"].Value;
        var symbol = char.ToUpperInvariant(written[0]) + written[1..];
        var element =
            mass.Length == 0 ? PeriodicTable.Find(symbol) : PeriodicTable.FindLabel(symbol, int.Parse(mass, CultureInfo.InvariantCulture));
        var hydrogens = match.Groups["h"].Value is ['H', var digit] ? digit - '0' : match.Groups["h"].Length;
        var charge = Charge.TryParse(match.Groups["charge"].ValueSpan, out var signed) ? signed : 0;
        Add(
            new Atom(
                element ?? throw Error($"{mass}{symbol} is not a known element or isotope"),
                charge,
                hydrogens,
                char.IsLower(written[0])
            )
        );
        return match.Length;
    }

    private void Add(Atom atom)
    {
        if (atoms.Count == MaxAtoms)
            throw new FormatException($"it has more than the limit of {MaxAtoms:N0} atoms");
        atoms.Add(atom);
        if (previous >= 0)
            Join(previous, atoms.Count - 1, pending);
        previous = atoms.Count - 1;
        pending = null;
    }

    private void OpenOrCloseRing(int number)
    {
        if (openRings.Remove(number, out var start))
        {
            var from = Math.Min(start.Atom, previous);
            var to = Math.Max(start.Atom, previous);
            if (from == to || bonds.Exists(bond => bond.From == from && bond.To == to))
                throw Error($"ring {number} has fewer than three atoms");
            if (pending is not null && start.Order is not null && pending != start.Order)
                throw Error($"the two ends of ring {number} have different bonds");
            Join(from, to, pending ?? start.Order);
        }
        else
        {
            openRings[number] = (previous, pending);
        }

        pending = null;
    }

    private void Join(int from, int to, BondOrder? order)
    {
        if (order == BondOrder.Aromatic)
        {
            atoms[from] = atoms[from] with { IsAromatic = true };
            atoms[to] = atoms[to] with { IsAromatic = true };
        }
        bonds.Add(new Bond(from, to, order ?? (atoms[from].IsAromatic && atoms[to].IsAromatic ? BondOrder.Aromatic : BondOrder.Single)));
    }

    /// <summary>
    /// Turns each [H] into a count on its atom. That atom's implicit hydrogens are settled first, while the bond is there.
    /// </summary>
    private static Molecule FoldHydrogens(Molecule spelt)
    {
        var atoms = spelt.Atoms;
        if (!Array.Exists(atoms, atom => atom.Element == PeriodicTable.Hydrogen))
            return spelt;
        var isKept = new bool[atoms.Length];
        for (var a = 0; a < atoms.Length; a++)
        {
            if (
                atoms[a] == new Atom(PeriodicTable.Hydrogen, 0, 0, false)
                && spelt.Neighbours[a] is [var (holder, bond)]
                && spelt.Bonds[bond].Order == BondOrder.Single
                && atoms[holder].Element != PeriodicTable.Hydrogen
            )
            {
                var others = atoms[holder].Hydrogens;
                if (others == Implicit)
                    others = Math.Max(0, Valence.Spare(spelt, holder) - (atoms[holder].IsAromatic ? 1 : 0));
                atoms[holder] = atoms[holder] with { Hydrogens = others + 1 };
            }
            else
            {
                isKept[a] = true;
            }
        }

        return spelt.Subgraph(isKept);
    }

    private FormatException Error(string problem) => new($"{problem} (character {position + 1})");
}
