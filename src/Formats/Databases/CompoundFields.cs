using Ionweave.Formats.Features;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Databases;

/// <summary>What a record may say of a compound. The descriptors that were asked for are numbered on from the last.</summary>
internal enum Field
{
    Id,
    Name,
    Formula,
    Smiles,
    Inchi,
    Charge,
    Time,
    Prior,
    FirstDescriptor,
}

/// <summary>One use of a column or tag. Of those that a record fills, the lowest rank is read.</summary>
internal readonly record struct FieldUse(Field Field, int Rank, string Name);

/// <summary>Knows the columns, tags and elements of every database format by their keys (see <see cref="Header"/>).</summary>
internal sealed class CompoundFields
{
    /// <summary>Ids from this rank on may refer to another database, and several compounds may then share one.</summary>
    public const int FirstSharedIdRank = 4;

    private static readonly string[][] Usual = Array.ConvertAll(
        [
            "id compoundid identifier accession databaseidentifier databaseid lmid "
                + "chebiid pubchemcompoundcid drugbankid db hmdbid keggid cid hmdb kegg title",
            "name compoundname commonname genericname chebiname compound "
                + "metabolitename metabolite metaboliteidentification cmpdname chemicalname "
                + "preferredname systematicname pubchemiupacname iupacname title",
            "formula molecularformula chemicalformula empiricalformula sumformula "
                + "elementalformula molformula mf formulae pubchemmolecularformula "
                + "neutralformula elementalcomposition chargedformula",
            "smiles isomericsmiles pubchemsmiles pubchemopeneyeisosmiles isosmiles canonicalsmiles computedsmiles",
            "inchi standardinchi stdinchi inchiidentifier pubchemiupacinchi computedinchi",
            "formalcharge pubchemtotalcharge jchemformalcharge totalcharge netcharge charge",
            "",
            "prior priorweight priorodds",
        ],
        list => list.Split(' ', StringSplitOptions.RemoveEmptyEntries)
    );

    public static readonly string[] TimeKeys =
    [
        "expectedrt",
        "libraryrt",
        "referencert",
        "expectedretentiontime",
        .. ColumnKeys.Time[..^2],
        "actualrt",
    ];

    private readonly string[][] keys;
    private readonly bool findsTimes;
    private readonly Dictionary<string, FieldUse[]> known = [];
    private readonly HashSet<Field> met = [];

    /// <param name="findsTimes">False where times are those of other people's columns, as in public spectral libraries.</param>
    /// <param name="describesIons">Whether a plain "charge" is that of a measured ion, rather than of the formula.</param>
    public CompoundFields(DatabaseSettings settings, bool findsTimes, bool describesIons)
    {
        keys = [.. Usual, .. settings.Descriptors.Select(name => (string[])[Header.KeyOf(name)])];
        this.findsTimes = findsTimes && settings.RtColumn is null;
        if (describesIons)
            keys[(int)Field.Charge] = keys[(int)Field.Charge][..^1];
        Chosen =
        [
            .. Choices(settings).Where(choice => choice.Name is not null).Select(choice => (choice.Field, choice.Flag, choice.Name!)),
        ];
        foreach (var (field, _, name) in Chosen)
            keys[(int)field] = name == FeatureSettings.NoColumn ? [] : [Header.KeyOf(name)];
    }

    public int Count => keys.Length;

    /// <summary>The fields for which the user named a column.</summary>
    public (Field Field, string Flag, string Name)[] Chosen { get; }

    public bool WasMet(Field field) => met.Contains(field);

    public bool Finds(Field field, Header header) => header.Find(keys[(int)field]) >= 0;

    /// <summary>A table's times are known by all its columns together: "rtmin" beside "rtmax" is no time in minutes.</summary>
    public FieldUse[][] UsesOf(Header header)
    {
        var time = findsTimes ? TimeColumn.Find(header, TimeKeys)?.Index : null;
        return
        [
            .. header.Names.Select(
                (name, column) => column == time ? [.. Named(name), Meet(new FieldUse(Field.Time, 0, name))] : Named(name)
            ),
        ];
    }

    public FieldUse[] UsesOf(string name)
    {
        if (known.TryGetValue(name, out var uses))
            return uses;
        uses = UsesOf(new Header([name]))[0];

        // A damaged file could have endless different tags.
        if (known.Count < 10_000)
            known[name] = uses;
        return uses;
    }

    private static (Field Field, string Flag, string? Name)[] Choices(DatabaseSettings settings) =>
        [
            (Field.Id, "--db-id-column", settings.IdColumn),
            (Field.Name, "--db-name-column", settings.NameColumn),
            (Field.Formula, "--db-formula-column", settings.FormulaColumn),
            (Field.Time, "--db-rt-column", settings.RtColumn),
        ];

    private FieldUse[] Named(string name)
    {
        var key = Header.KeyOf(name);
        return
        [
            .. keys.Select((list, field) => new FieldUse((Field)field, Array.IndexOf(list, key), name))
                .Where(use => use.Rank >= 0)
                .Select(Meet),
        ];
    }

    private FieldUse Meet(FieldUse use)
    {
        met.Add(use.Field);
        return use;
    }
}
