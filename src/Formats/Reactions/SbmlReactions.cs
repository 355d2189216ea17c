using System.Globalization;
using Ionweave.Chemistry;
using Ionweave.Formats.Xml;
using Ionweave.Inference.Reactions;

namespace Ionweave.Formats.Reactions;

/// <summary>
/// Reads the reactions of an SBML model, and whatever may tie its species to a database: cross-references, names and formulas.
/// </summary>
internal static class SbmlReactions
{
    public static List<Reaction> Read(InputFile file)
    {
        using var xml = XmlInput.Open(file);
        if (xml.Name != "sbml")
        {
            throw xml.Error(
                $"this XML is {InputException.Quote(xml.Name)}, not an SBML model. Give --reactions a model, equations or id pairs."
            );
        }

        var species = new Dictionary<string, Species>();
        var reactions = new List<Reaction>();
        foreach (var element in xml.Descendants())
        {
            if (element == "species" && ReadSpecies(xml) is var one)
                species[one.Id] = one;
            else if (element == "reaction")
                reactions.Add(ReadReaction(xml, species));
        }

        xml.Finish();
        return reactions;
    }

    private static Species ReadSpecies(XmlInput xml)
    {
        var name = xml.Attribute("name");
        var formula = xml.Attribute("chemicalFormula");
        var charge = xml.Attribute("charge");
        var id = xml.Attribute("id") ?? name ?? throw xml.Error("the species has no id. Export the model again.");
        var aliases = new List<string>();
        foreach (var element in xml.Descendants())
        {
            // Bare numbers, as PubChem's, would be taken for the row numbers or ids of any other list.
            if (element == "li" && xml.Attribute("resource") is { } address && IdIn(address) is var other && !other.All(char.IsAsciiDigit))
                aliases.Add(other);
        }

        return new Species(id, name is null ? [.. aliases] : [.. aliases, name], Neutral(formula, charge));
    }

    /// <summary>
    /// Of <c>identifiers.org/kegg.compound/C00236</c> or <c>identifiers.org/kegg.compound:C00236</c>. ChEBI's prefix is part of its ids.
    /// </summary>
    private static string IdIn(string address) =>
        address[(address.LastIndexOf('/') + 1)..] is var last && last.StartsWith("CHEBI:", StringComparison.OrdinalIgnoreCase)
            ? last
            : last[(last.LastIndexOf(':') + 1)..];

    /// <summary>Models write the formula of the ion at the cell's pH. Null for one with a residue, such as R.</summary>
    private static Formula? Neutral(string? formula, string? charge)
    {
        try
        {
            var protons = int.TryParse(charge, CultureInfo.InvariantCulture, out var count) ? -Math.Clamp(count, -1000, 1000) : 0;
            return string.IsNullOrEmpty(formula) ? null : Formula.Combine(Formula.Parse(formula), 1, Formula.Hydrogen, protons);
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private static Reaction ReadReaction(XmlInput xml, Dictionary<string, Species> species)
    {
        var name = xml.Attribute("name") is { Length: > 0 } given ? given : xml.Attribute("id") ?? "";
        List<Species> substrates = [];
        List<Species> products = [];
        foreach (var list in xml.Children().Where(child => child is "listOfReactants" or "listOfProducts"))
        {
            foreach (var _ in xml.Children().Where(child => child == "speciesReference"))
            {
                var id = xml.Attribute("species") ?? throw xml.Error("the reference names no species. Export the model again.");
                (list == "listOfReactants" ? substrates : products).Add(species.GetValueOrDefault(id) ?? new Species(id, []));
            }
        }

        return new Reaction(name, [.. substrates], [.. products], IsEquation: true);
    }
}
