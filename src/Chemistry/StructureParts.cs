using Ionweave.Chemistry.Structures;

namespace Ionweave.Chemistry;

/// <summary>The components of an InChI or a SMILES, each with its charge and its isotope labels.</summary>
/// <param name="Protons">What an InChI adds to its formula layer to give the species.</param>
internal sealed record StructureParts(List<FormulaPart> Parts, int Protons = 0)
{
    /// <summary>Whether the structure has components, charges or labels. Few do, and the rest need not be parsed.</summary>
    public static bool MayDiffer(CompoundClues clues)
    {
        if (clues.Inchi.Contains('/'))
        {
            return clues.Inchi.Contains('.')
                || Array.Exists(["/q", "/p", "/i"], layer => clues.Inchi.Contains(layer, StringComparison.Ordinal));
        }

        for (var rest = clues.Smiles.AsSpan(); rest.IndexOf('[') is >= 0 and var open; rest = rest[(open + 1)..])
        {
            if (rest[open..] is [_, >= '0' and <= '9', ..])
                return true;
        }

        return clues.Smiles.AsSpan().ContainsAny('.', '+')
            || clues.Smiles.Contains("-]", StringComparison.Ordinal)
            || clues.Smiles.Contains("-2]", StringComparison.Ordinal);
    }

    /// <summary>Null if there is none that can be read.</summary>
    public static StructureParts? Of(CompoundClues clues) => Try(OfInchi, clues.Inchi) ?? Try(OfSmiles, clues.Smiles);

    private static StructureParts? Try(Func<string, StructureParts?> read, string text)
    {
        try
        {
            return text.Length is 0 or > SmilesParser.MaxCharacters ? null : read(text);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static StructureParts OfSmiles(string smiles) =>
        new([
            .. smiles
                .Split(' ')[0]
                .Split('.')
                .Select(part => Molecule.Parse(part))
                .Select(part => new FormulaPart(part.Formula, 1, part.Charge)),
        ]);

    private static StructureParts? OfInchi(string inchi)
    {
        // The fixed-hydrogen and reconnected layers of a non-standard InChI repeat the others.
        if (
            inchi.Split('/').TakeWhile(layer => layer is not ['f' or 'r', ..]).ToArray()
            is not [[.., '1' or 'S'], var formula, .. var layers]
        )
        {
            return null;
        }

        var parts = formula
            .Split('.')
            .SelectMany(FormulaParser.Parse)
            .SelectMany(part => Enumerable.Repeat(part with { Copies = 1 }, Bounded(part.Copies)))
            .ToList();
        var protons = 0;
        var isIsotopic = false;
        foreach (var layer in layers)
        {
            switch (layer)
            {
                case ['q', .. var charges]:
                    Change(parts, charges, (part, charge) => part with { Charge = Number(charge) });
                    break;
                case ['p', .. var count]:
                    protons = Number(count);
                    break;
                case ['i', .. var labels]:
                    isIsotopic = true;
                    Change(parts, labels, (part, list) => part with { Formula = list.Split(',').Aggregate(part.Formula, WithLabel) });
                    break;
                case ['h', .. var mobile] when isIsotopic && parts is [var only]:
                    parts[0] = only with { Formula = WithHeavyHydrogen(only.Formula, mobile) };
                    break;
            }
        }

        return parts.Exists(part => part.Formula.HasNegativeCount) ? null : new StructureParts(parts, protons);
    }

    /// <summary>A layer has an entry for each component, and <c>2*</c> before one that two share.</summary>
    private static void Change(List<FormulaPart> parts, string layer, Func<FormulaPart, string, FormulaPart> change)
    {
        var entries = layer
            .Split(';')
            .SelectMany(entry => entry.Split('*') is [var times, var shared] ? Enumerable.Repeat(shared, Bounded(Number(times))) : [entry]);
        foreach (var (index, entry) in entries.Take(parts.Count).Index().Where(pair => pair.Item.Length > 0))
            parts[index] = change(parts[index], entry);
    }

    /// <summary>
    /// Such as <c>2+1</c> or <c>1D3</c>: an atom, numbered in Hill order without hydrogen, its shift in mass, and its heavy hydrogens.
    /// </summary>
    private static Formula WithLabel(Formula formula, string label)
    {
        var end = label.AsSpan().IndexOfAny('D', 'T', 'H') is >= 0 and var letter ? letter : label.Length;
        if (label.AsSpan(0, end).IndexOfAny('+', '-') is > 0 and var sign)
        {
            var atom = Number(label[..sign]);
            var atoms = formula.Atoms.ToArray();
            var symbol = atoms
                .Where(entry => entry.Element.BaseSymbol != "H")
                .FirstOrDefault(entry => (atom -= entry.Count) <= 0)
                .Element?.BaseSymbol;
            var element = PeriodicTable.Find(symbol) ?? throw new FormatException("it labels an atom that it lacks");
            var roundedWeight = (int)Math.Round(element.Isotopes.Sum(isotope => isotope.Mass * isotope.Abundance));
            formula = Relabel(formula, element, roundedWeight + Number(label[sign..end]), 1);
        }

        return WithHeavyHydrogen(formula, label[end..]);
    }

    private static Formula WithHeavyHydrogen(Formula formula, string hydrogens) =>
        hydrogens.Length == 0
            ? formula
            : Formula
                .Parse(hydrogens)
                .Atoms.ToArray()
                .Where(atom => atom.Element.IsLabel)
                .Aggregate(formula, (sofar, atom) =>
                    Relabel(sofar, PeriodicTable.Hydrogen, atom.Element.Isotopes[0].MassNumber, atom.Count)
                );

    private static Formula Relabel(Formula formula, Element element, int massNumber, int count)
    {
        var label = PeriodicTable.FindLabel(element.Symbol, massNumber) ?? throw new FormatException("it has an unknown isotope");
        return formula + Formula.Of([new AtomCount(element, -count), new AtomCount(label, count)]);
    }

    private static int Number(string text) =>
        short.TryParse(text, out var number) ? number : throw new FormatException("a layer is damaged");

    private static int Bounded(int copies) => copies is > 0 and <= 100 ? copies : throw new FormatException("it has too many components");
}
