using Ionweave.Formats.Text;
using Ionweave.Formats.Xml;
using Ionweave.Inference.Reactions;

namespace Ionweave.Formats.Reactions;

/// <summary>Reads known reactions: an SBML model, equations, pairs of ids, or ProbMetab's list of each compound's reactions.</summary>
internal static class ReactionReader
{
    /// <summary>A larger one is a lump such as a model's biomass, whose species are no neighbours.</summary>
    public const int MaxSpecies = 20;

    private const string Forms = "Write two compound ids to a line, or an equation such as \"A + B <=> C\".";

    private static readonly string[] SubstrateKeys = ["substrates", "substrate", "reactants", "reactant", "source", "from", "left"];
    private static readonly string[] ProductKeys = ["products", "product", "target", "to", "right"];
    private static readonly string[] NameKeys = ["reaction", "reactionid", "rxn", "id", "name"];
    private static readonly string[] UnnamedPairKeys = ["x", "v", "id", "compound", "compoundid", "metabolite", "node", "kegg", "keggid"];

    public static List<Reaction> Read(InputFile file)
    {
        var reactions =
            XmlInput.IsXml(file) ? SbmlReactions.Read(file)
            : Equations.AreIn(file) ? Equations.Read(file)
            : ReadTable(file);
        var lumps = reactions.FindAll(IsLump);
        if (reactions.RemoveAll(IsLump) > 0)
        {
            file.Warnings.Add(
                $"{file.Path}: reactions of more than {MaxSpecies} species connect nothing ({lumps.Count:N0}: "
                    + $"{InputException.QuoteFirst(3, [.. lumps.Select(lump => lump.Name)])})."
            );
        }

        return reactions.Count > 0 ? reactions : throw new InputException($"{file.Path} lists no reactions. {Forms}");

        static bool IsLump(Reaction reaction) => reaction.Substrates.Concat(reaction.Products).DistinctBy(s => s.Id).Count() > MaxSpecies;
    }

    private static List<Reaction> ReadTable(InputFile file)
    {
        using var table = DelimitedTable.TryOpen(file, header => HasSides(header) || IsByCompound(header))
            ?? DelimitedTable.Open(file, header =>
                header.Names is [['#', ..], ..] || Cells(header.Names).Length < 2 ? $"these are no reactions. {Forms}" : null
            );
        if (!HasSides(table.Header) && IsByCompound(table.Header))
            return ReadByCompound(table);

        // R writes its row names under an empty header.
        var skipped = table.Header.Names[0].Length == 0 ? 1 : 0;
        var (left, right, name) = HasSides(table.Header)
            ? (table.Header.Find(SubstrateKeys), table.Header.Find(ProductKeys), table.Header.Find(NameKeys))
            : (skipped, skipped + 1, skipped + 2);
        var reactions = new List<Reaction>();
        if (!HasSides(table.Header) && skipped == 0 && !NamesAPair(table.Header))
            Add(table.Header.Names);
        while (table.MoveNext())
            Add([.. Enumerable.Range(0, table.CellCount).Select(column => table[column].ToString())]);
        return reactions;

        void Add(string[] row)
        {
            var cells = Cells(row);
            var substrates = Side(cells.ElementAtOrDefault(left));
            var products = Side(cells.ElementAtOrDefault(right));
            if (substrates.Length == 0 || products.Length == 0)
                throw table.Error($"a compound is missing. {Forms}");
            reactions.Add(
                new Reaction(cells.ElementAtOrDefault(name) ?? "", substrates, products, substrates.Length + products.Length > 2)
            );
        }
    }

    /// <summary>Compounds that share a reaction are connected, since the list does not say on which side each stands.</summary>
    private static List<Reaction> ReadByCompound(DelimitedTable table)
    {
        var id = CompoundColumn(table.Header);
        var listed = table.Header.Find("reactions");
        var members = new List<(string Reaction, Species Species)>();
        while (table.MoveNext())
        {
            if (table[id].IsEmpty || table.HasExtraCells)
                throw table.Error("the row needs one compound id, and one cell with its reactions. Join those with semicolons, in quotes.");
            var species = new Species(table[id].ToString(), []);
            foreach (var reaction in table[listed].ToString().Split([';', ',', ' '], StringSplitOptions.RemoveEmptyEntries))
            {
                if (!NumberStyle.IsMissing(reaction))
                    members.Add((reaction, species));
            }
        }

        return
        [
            .. members
                .GroupBy(m => m.Reaction, m => m.Species)
                .Select(group => new Reaction(group.Key, [.. group], [.. group], IsEquation: true)),
        ];
    }

    private static bool HasSides(Header header) => header.Find(SubstrateKeys) >= 0 && header.Find(ProductKeys) >= 0;

    private static bool IsByCompound(Header header) => header.Has("reactions") && CompoundColumn(header) >= 0;

    private static int CompoundColumn(Header header) => header.Find("id", "compoundid", "compound", "keggid");

    /// <summary>Headers such as X0 and X1, or id_a and id_b. Any other first row is a pair, and is shown if it matches nothing.</summary>
    private static bool NamesAPair(Header header) =>
        Cells(header.Names).Select(Header.KeyOf).ToArray() is [[.. var stem, '0' or '1' or 'a'], [.. var same, '1' or '2' or 'b'], ..]
        && stem == same
        && UnnamedPairKeys.Contains(stem);

    /// <summary>Pairs may be set apart by spaces alone.</summary>
    private static string[] Cells(string[] row) =>
        row is [var only] && only.Split(' ', StringSplitOptions.RemoveEmptyEntries) is [_, _] pair ? pair : row;

    private static Species[] Side(string? cell) =>
        Array.ConvertAll(
            (cell ?? "").Replace('\u00A0', ' ').Split([";", " + "], StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries),
            id => new Species(id, [])
        );
}
