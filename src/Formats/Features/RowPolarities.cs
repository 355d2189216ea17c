using Ionweave.Chemistry;
using Ionweave.Formats.Text;

namespace Ionweave.Formats.Features;

/// <summary>
/// Finds each row's polarity. A column that names the mode is believed. Adducts, charges and ids are believed only where they show
/// both signs and cover nearly all rows, since some programs write a positive charge or a default adduct in either mode.
/// </summary>
internal sealed class RowPolarities
{
    private const double LeastCover = 0.9;
    private const int RowsToShowAny = 100;

    private readonly DelimitedTable table;
    private readonly List<Source> sources = [];

    public RowPolarities(DelimitedTable table, int idColumn, FeatureSettings settings)
    {
        this.table = table;
        var header = table.Header;
        if (settings.PolarityColumn is { } name)
        {
            var column = name == FeatureSettings.NoColumn ? -1 : header.FindName(name);
            FeatureColumns.Require(table, column, name, "--polarity-column");
            Add(column, cell => PolarityText.OfAdduct(cell) ?? OfModeOrNumber(cell), isBelieved: true);
            return;
        }

        foreach (var key in ColumnKeys.Polarity)
            Add(header.Find(key), PolarityText.OfMode, isBelieved: true);
        Add(header.Find("polarity"), OfModeOrNumber);
        Add(header.Find(ColumnKeys.Adduct), PolarityText.OfAdduct);
        Add(header.Find("charge", "z"), PolarityText.OfCharge);
        Add(idColumn, PolarityText.OfId);
    }

    public void ReadRow()
    {
        foreach (var source in sources)
            source.Add(table[source.Column]);
        if (sources.Count > 0 && sources[0].Values.Count == RowsToShowAny)
            sources.RemoveAll(source => !source.IsBelieved && source.Values.TrueForAll(polarity => polarity is null));
    }

    /// <summary>Gives the rows their polarities, and returns the column of those or -1.</summary>
    public int Settle(FeatureList features)
    {
        if (sources.Find(source => source.IsTelling) is not { } best)
            return -1;
        for (var row = 0; row < best.Values.Count; row++)
            features.Rows[row].Polarity = best.Values[row];
        return best.Column;
    }

    // xcms writes 1 for positive and 0 for negative.
    private static Polarity? OfModeOrNumber(string cell) => cell == "0" ? Polarity.Negative : PolarityText.OfCharge(cell);

    private void Add(int column, Func<string, Polarity?> parse, bool isBelieved = false)
    {
        if (column >= 0)
            sources.Add(new Source(column, parse, isBelieved));
    }

    private sealed record Source(int Column, Func<string, Polarity?> Parse, bool IsBelieved)
    {
        private string? lastCell;

        public List<Polarity?> Values { get; } = [];

        public bool IsTelling =>
            IsBelieved
                ? Values.Exists(polarity => polarity is not null)
                : Values.Contains(Polarity.Positive)
                    && Values.Contains(Polarity.Negative)
                    && Values.Count(polarity => polarity is not null) >= LeastCover * Values.Count;

        public void Add(ReadOnlySpan<char> cell)
        {
            var isRepeat = lastCell is not null && cell.SequenceEqual(lastCell);
            lastCell = isRepeat ? lastCell! : cell.ToString();
            Values.Add(isRepeat ? Values[^1] : Parse(lastCell));
        }
    }
}
