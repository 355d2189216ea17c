using System.Text;

namespace Ionweave.Chemistry;

internal readonly record struct AtomCount(Element Element, int Count);

/// <summary>An immutable elemental composition. Counts may be negative, so that it can also describe a loss.</summary>
internal sealed class Formula : IEquatable<Formula>
{
    private readonly AtomCount[] atoms;
    private string? text;

    private Formula(AtomCount[] atomsInHillOrder)
    {
        atoms = atomsInHillOrder;
        foreach (var (element, count) in atoms)
        {
            MonoisotopicMass += element.MonoisotopicMass * count;
            StrongestSubstitution = Math.Max(StrongestSubstitution, element.MinorIsotopeRatio * count);
            HasUnusualIsotopes |= element.HasUnusualIsotopes;
        }
    }

    public static Formula Empty { get; } = new([]);

    public static Formula Hydrogen { get; } = new([new AtomCount(PeriodicTable.Hydrogen, 1)]);

    public double MonoisotopicMass { get; }

    /// <summary>The abundance of the commonest singly substituted isotopologue, relative to the monoisotopic one.</summary>
    public double StrongestSubstitution { get; }

    /// <inheritdoc cref="Element.HasUnusualIsotopes"/>
    public bool HasUnusualIsotopes { get; }

    public ReadOnlySpan<AtomCount> Atoms => atoms;

    public bool IsEmpty => atoms.Length == 0;

    public bool HasNegativeCount => Array.Exists(atoms, atom => atom.Count < 0);

    /// <summary>Reads one uncharged formula, and throws <see cref="FormatException"/> with the reason otherwise.</summary>
    public static Formula Parse(string text) =>
        FormulaParser.Parse(text) is [{ Charge: 0, Copies: 1 } only]
            ? only.Formula
            : throw new FormatException($"\"{text}\" is not a single neutral formula");

    /// <summary>Adds up counts given in any order. The span is used as scratch space.</summary>
    public static Formula Of(Span<AtomCount> counts)
    {
        // Insertion sort: there are few elements, and they mostly arrive in order.
        for (var next = 1; next < counts.Length; next++)
        {
            for (var j = next; j > 0 && counts[j].Element.HillRank < counts[j - 1].Element.HillRank; j--)
                (counts[j], counts[j - 1]) = (counts[j - 1], counts[j]);
        }

        var kept = 0;
        var i = 0;
        while (i < counts.Length)
        {
            var element = counts[i].Element;
            var total = 0;
            for (; i < counts.Length && counts[i].Element == element; i++)
                total = checked(total + counts[i].Count);
            if (total != 0)
                counts[kept++] = new AtomCount(element, total);
        }

        return new Formula(counts[..kept].ToArray());
    }

    /// <summary>Keeps the array, which must be as <see cref="Atoms"/> gave it.</summary>
    public static Formula OfOrdered(AtomCount[] atoms) => new(atoms);

    public static Formula operator +(Formula left, Formula right) => Combine(left, 1, right, 1);

    public static Formula operator -(Formula left, Formula right) => Combine(left, 1, right, -1);

    public static Formula operator *(Formula formula, int times) => Combine(formula, times, Empty, 0);

    public static Formula Combine(Formula left, int leftTimes, Formula right, int rightTimes)
    {
        var counts = new AtomCount[left.atoms.Length + right.atoms.Length];
        var next = 0;
        foreach (var atom in left.atoms)
            counts[next++] = atom with { Count = checked(atom.Count * leftTimes) };
        foreach (var atom in right.atoms)
            counts[next++] = atom with { Count = checked(atom.Count * rightTimes) };
        return Of(counts);
    }

    /// <summary>Atoms of exactly this element or label.</summary>
    public int Count(Element element)
    {
        foreach (var atom in atoms)
        {
            if (atom.Element == element)
                return atom.Count;
        }

        return 0;
    }

    /// <summary>Atoms of the element with this symbol, labelled or not.</summary>
    public int Count(string baseSymbol)
    {
        var total = 0;
        foreach (var atom in atoms)
        {
            if (atom.Element.BaseSymbol == baseSymbol)
                total += atom.Count;
        }

        return total;
    }

    public bool Contains(Formula part)
    {
        foreach (var (element, count) in part.atoms)
        {
            if (Count(element) < count)
                return false;
        }

        return true;
    }

    public bool Equals(Formula? other) => other is not null && atoms.AsSpan().SequenceEqual(other.atoms);

    public override bool Equals(object? obj) => Equals(obj as Formula);

    public override int GetHashCode() => MonoisotopicMass.GetHashCode();

    /// <summary>Hill order without counts of 1. A label follows its element: <c>C4[13C]2H12O6</c>.</summary>
    public override string ToString() => text ??= Format();

    private string Format()
    {
        IEnumerable<AtomCount> ordered = Count("C") != 0 ? atoms : atoms.OrderBy(atom => atom.Element.BaseSymbol, StringComparer.Ordinal);
        var builder = new StringBuilder();
        foreach (var (element, count) in ordered)
        {
            builder.Append(element.Symbol);
            if (count != 1)
                builder.Append(count);
        }

        return builder.ToString();
    }
}
