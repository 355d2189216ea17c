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
    Mz,
    Adduct,
    Polarity,
    Mass,
    InchiKey,
    FirstDescriptor,
}

/// <summary>One use of a column or tag. Of those that a record fills, the lowest rank is read.</summary>
internal readonly record struct FieldUse(Field Field, int Rank, string Name);

/// <summary>Knows the columns, tags and elements of every database format by their keys (see <see cref="Header"/>).</summary>
internal sealed class CompoundFields
{
    /// <summary>Ids from this rank on may refer to another database, and several compounds may then share one.</summary>
    public const int FirstSharedIdRank = 4;

    /// <summary>The rank of a column that only looks as if it held the field.</summary>
    public const int GuessedRank = 1000;

    private static readonly string[][] Usual =
    [
        Words(
            "id compoundid identifier accession databaseidentifier databaseid lmid chebiid pubchemcompoundcid compoundcid "
                + "drugbankid db hmdbid keggid cid pubchemcid hmdb kegg title"
        ),
        Words(
            "name compoundname commonname genericname chebiname compound metabolitename metabolite metaboliteidentification "
                + "cmpdname cpdname chemicalname moleculename analyte preferredname systematicname pubchemiupacname iupacname title"
        ),
        Words(
            "formula molecularformula chemicalformula empiricalformula sumformula elementalformula molformula mf formulae "
                + "pubchemmolecularformula neutralformula elementalcomposition moleculeformula compoundformula chemformula chargedformula"
        ),
        Words("smiles isomericsmiles pubchemsmiles pubchemopeneyeisosmiles isosmiles canonicalsmiles computedsmiles"),
        Words("inchi standardinchi stdinchi inchiidentifier pubchemiupacinchi computedinchi"),
        Words("formalcharge pubchemtotalcharge jchemformalcharge totalcharge netcharge charge"),
        [],
        Words("prior priorweight priorodds"),
        [.. Words("theoreticalmz calcmz expectedmz exactmz"), .. ColumnKeys.Mz, .. Words("ionmz detectedmz")],
        ColumnKeys.Adduct,
        ColumnKeys.Polarity,
        Words("neutralmass monoisotopicmass exactmass mass"),
        Words("inchikey standardinchikey stdinchikey pubchemiupacinchikey"),
    ];

    public static readonly string[] TimeKeys =
    [
        "expectedrt",
        "libraryrt",
        "referencert",
        "expectedretentiontime",
        .. ColumnKeys.Time[..^2],
        "actualrt",
        "explicitretentiontime",
    ];

    private readonly string[][] keys;
    private readonly bool findsTimes;

    private readonly HashSet<Field> met = [];
    private readonly OrderedDictionary<string, FieldUse[]> columns = [];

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

    /// <summary>Every column or tag that has been met, with its uses.</summary>
    public IEnumerable<KeyValuePair<string, FieldUse[]>> Columns => columns;

    /// <summary>A table's columns are known by all of them together: "rtmin" beside "rtmax" is no time in minutes.</summary>
    public FieldUse[][] UsesOf(Header header)
    {
        var uses = KnownUses(header);
        Guess(Field.Id, header, uses, ColumnNames.IsId);
        Guess(Field.Name, header, uses, name =>
            Header.KeyOf(name) is var key && key.EndsWith("name", StringComparison.Ordinal) && !NamesAFile(key)
        );
        if (findsTimes && header.Names.Count(IsLikeATime) == 1)
            Guess(Field.Time, header, uses, IsLikeATime);
        foreach (var (name, use) in header.Names.Zip(uses).Where(column => column.First.Length > 0))
            columns.TryAdd(name, use);
        return uses;

        static bool NamesAFile(string key) =>
            key.Contains("file", StringComparison.Ordinal) || key.Contains("sample", StringComparison.Ordinal);
    }

    public FieldUse[] UsesOf(string name)
    {
        if (columns.TryGetValue(name, out var uses))
            return uses;
        uses = KnownUses(new Header([name]))[0];

        // A damaged file could have endless different tags.
        if (columns.Count < 10_000)
            columns[name] = uses;
        return uses;
    }

    /// <summary>Such as <c>RT_HILIC</c>, but not <c>RT window</c> or <c>RT predicted</c>.</summary>
    public static bool IsLikeATime(string name) =>
        Header.WordsOf(name) is (["rt", _, ..] or ["retention", "time", _, ..]) and var words
        && !ColumnNames.IsPosition(name)
        && !words.Any(word => word.StartsWith("pred", StringComparison.Ordinal) || word is "tol" or "score" or "rsd" or "cv" or "source");

    private static string[] Words(string list) => list.Split(' ');

    private FieldUse[][] KnownUses(Header header)
    {
        var time = findsTimes ? TimeColumn.Find(header, TimeKeys)?.Index : null;
        return
        [
            .. header.Names.Select(
                (name, column) => column == time ? [.. Named(name), Meet(new FieldUse(Field.Time, 0, name))] : Named(name)
            ),
        ];
    }

    /// <summary>
    /// Where no column has a known name for the field, and the user has named none, takes the first that is free and fits.
    /// </summary>
    private void Guess(Field field, Header header, FieldUse[][] uses, Func<string, bool> fits)
    {
        if (WasMet(field) || Array.Exists(Chosen, choice => choice.Field == field))
            return;
        if (Enumerable.Range(0, uses.Length).FirstOrDefault(i => uses[i].Length == 0 && fits(header.Names[i]), -1) is >= 0 and var column)
            uses[column] = [Meet(new FieldUse(field, GuessedRank, header.Names[column]))];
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
