using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// One program's way of laying out a feature table. A column is named by its key (see <see cref="Header"/>) or, if there is a
/// wildcard, by a pattern for its whole name. To support another program, add an entry to <see cref="FeatureLayouts"/>.
/// </summary>
/// <param name="Signature">Columns that, all together, only this program writes. A bar divides alternatives.</param>
internal sealed record FeatureLayout(string Name, params string[] Signature)
{
    /// <summary>The first that is present holds the ids. The empty key stands for an unnamed first column.</summary>
    public string[] Ids { get; init; } = ColumnKeys.Ids;

    /// <summary>Whether those ids may repeat, as names do. They are then used only if they do not.</summary>
    public bool MayRepeatIds { get; init; }

    /// <summary>A cell above the header that the signature needs too.</summary>
    public string? Title { get; init; }

    /// <summary>What the program writes under a name such as "Mass".</summary>
    public MassKind? Masses { get; init; }

    /// <summary>The columns in which it may list the ions of a row's compound.</summary>
    public string[] IonLists { get; init; } = [];

    /// <summary>The column that names each row's chromatography, where one table may hold several.</summary>
    public string? Method { get; init; }

    /// <summary>What it writes for a feature that it did not find in a sample.</summary>
    public double AbsentIntensity { get; init; }

    /// <summary>The unit that the program uses, if it has one.</summary>
    public TimeUnit? Unit { get; init; }

    /// <summary>Columns that are not samples, besides <see cref="ColumnKeys.Descriptors"/>.</summary>
    public string[] Descriptors { get; init; } = [];

    /// <summary>Patterns for the samples' names, one for each measure and best first. The first that matches any column is used.</summary>
    public string[] SampleNames { get; init; } = [];

    /// <summary>Cells above the header that stand over the first of a block of samples, best first.</summary>
    public string[] SamplesUnder { get; init; } = [];

    /// <summary>Cells above the header that start a row with an entry for each sample, and NA or nothing for other columns.</summary>
    public string[] SamplesListedBy { get; init; } = [];

    /// <summary>The last of the program's own columns, which samples follow. People add their own among those.</summary>
    public string? SamplesAfter { get; init; }

    /// <summary>Whether a row is a candidate compound, so that a feature may be repeated or absent.</summary>
    public bool HasRowPerCompound { get; init; }

    /// <summary>Whether the intensities are in a second file.</summary>
    public bool HasDataMatrix { get; init; }

    public static bool Names(Header header, int column, string keyOrPattern) =>
        keyOrPattern.AsSpan().ContainsAny('*', '?') ? header.Matches(column, keyOrPattern) : header.Keys[column] == keyOrPattern;

    public bool Fits(Header header) =>
        (Title is null || FindTitle(header, Title).Column >= 0)
        && Array.TrueForAll(Signature, entry =>
            entry.Split('|').Any(name => Enumerable.Range(0, header.Keys.Length).Any(column => Names(header, column, name)))
        );

    public bool IsDescriptor(Header header, int column) =>
        ColumnKeys.Descriptors.Contains(header.Keys[column])
        || Ids.Contains(header.Keys[column])
        || Array.Exists(Descriptors, name => Names(header, column, name));

    /// <summary>The samples, if the header alone shows them; otherwise empty, and their values must tell.</summary>
    public int[] MarkedSamples(Header header, int[] free) =>
        SampleNames
            .Select(pattern => Array.FindAll(free, column => Names(header, column, pattern)))
            .Concat(SamplesUnder.Select(title => Others(header, free, BlockUnder(header, title))))
            .Concat(SamplesListedBy.Select(title => free.Intersect(ListedBy(header, title)).ToArray()))
            .FirstOrDefault(columns => columns.Length > 0, []);

    /// <summary>The columns among which the samples are, if the header shows that much; otherwise empty.</summary>
    public int[] SampleBlock(Header header, int[] free) =>
        SamplesAfter is not null && header.Find(SamplesAfter) is >= 0 and var last
            ? Others(header, free, free.Where(column => column > last))
            : [];

    private static (string[] Row, int Column) FindTitle(Header header, string key) =>
        header
            .Titles.Select(row => (Row: row, Column: Array.FindIndex(row, cell => Header.KeyOf(cell) == key)))
            .FirstOrDefault(place => place.Column >= 0, ([], -1));

    private static IEnumerable<int> BlockUnder(Header header, string title)
    {
        var (row, first) = FindTitle(header, title);
        if (first < 0 || first >= header.Names.Length)
            return [];
        var block = Enumerable
            .Range(first, header.Names.Length - first)
            .TakeWhile(i => i == first || i >= row.Length || row[i].Length == 0);

        // Nothing marks the end of the last block, but it has the names of the one before it.
        var earlier = header.Names[..first].ToHashSet();
        return earlier.Contains(header.Names[first]) ? block.TakeWhile(i => earlier.Contains(header.Names[i])) : block;
    }

    private static IEnumerable<int> ListedBy(Header header, string title)
    {
        var (row, label) = FindTitle(header, title);
        return Enumerable.Range(0, row.Length).Where(column => column != label && !NumberStyle.IsMissing(row[column]));
    }

    private int[] Others(Header header, int[] free, IEnumerable<int> columns) =>
        [.. columns.Intersect(free).Where(column => !IsDescriptor(header, column))];
}
