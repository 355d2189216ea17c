using Ionweave.Chemistry;
using Ionweave.Formats.Text;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.Panels;

namespace Ionweave.Formats.Mrm;

/// <summary>Reads measured transitions: <c>panel.tsv</c> with a column of results added, or a report from Skyline.</summary>
internal sealed class MeasurementReader
{
    /// <summary>Instrument methods often round a precursor to a neighbouring tenth.</summary>
    private static readonly int[] BinOffsets = [0, 1, -1, 2, -2, 3, -3];

    private static readonly string[] EnergyKeys =
    [
        "explicitcollisionenergy",
        "precursorexplicitcollisionenergy",
        "collisionenergy",
        "collisionenergyev",
        "ce",
    ];

    private readonly DelimitedTable table;
    private readonly Columns columns;

    private MeasurementReader(DelimitedTable table)
    {
        this.table = table;
        columns = new Columns(table.Header);
    }

    /// <param name="minArea">An area must exceed this to count as detected.</param>
    public static Observation[] Read(InputFile file, IEnumerable<Precursor> precursors, double minArea, List<SkippedEntry> skipped)
    {
        using var table = DelimitedTable.Open(file, header => new Columns(header).Lack);
        var reader = new MeasurementReader(table);
        var byBin = precursors.ToDictionary(precursor => (precursor.Polarity, precursor.Bin));
        var observations = new OrderedDictionary<(string, Polarity, double, double?), Observation>();
        var rows = 0;
        for (; table.MoveNext(); rows++)
        {
            table.RequireWholeRow();
            var sample = table[reader.columns.Sample].ToString();
            var mz = table.RequiredNumber(reader.columns.Precursor, like: reader.columns.Precursor);
            var product = reader.ReadProduct();
            var seconds = reader.ReadSeconds();
            var shown = reader.ReadOutcome(minArea);
            var precursor = BinOffsets
                .Select(offset => byBin.GetValueOrDefault((product.Polarity, Protocol.BinOf(mz) + offset)))
                .FirstOrDefault(near => near is not null);
            if (precursor is null || shown is null)
            {
                var reason = shown is null ? "no result" : $"no candidate: none that the model covers has the precursor {mz}";
                skipped.Add(new SkippedEntry(file.Path, table.Line, product.ToString(), sample, "", reason));
                continue;
            }

            observations.TryAdd((sample, product.Polarity, mz, seconds), new Observation(sample, precursor, seconds, table.Line, [], []));
            var observation = observations[(sample, product.Polarity, mz, seconds)];
            product = product with { Kind = ProductKind.Fragment, Mass = product.FragmentOf(precursor.NominalMass) };
            if (observation.Transitions.Contains(product))
            {
                throw table.Error(
                    $"{mz} > {product.Mass} at {product.Band.Name()} energy is given twice. "
                        + "Tell the rows apart by a \"sample\" or an \"rt_seconds\" column."
                );
            }

            observation.Transitions.Add(product);
            observation.Shown.Add(shown.Value);
        }

        return rows > 0
            ? [.. observations.Values]
            : throw new InputException($"{file.Path} has a header but no transitions. Export it again.");
    }

    private Product ReadProduct()
    {
        if (columns.Product >= 0 && Product.Parse(table[columns.Product].ToString()) is { } named)
            return named;

        // Skyline clears a transition's energy where it equals its precursor's. The note is the one that skyline.csv gave it.
        var energy = columns.Energies.FirstOrDefault(column => !NumberStyle.IsMissing(table[column]), -1);
        if ((energy < 0 || !columns.HasNumbers) && Product.Parse(table[columns.Note].ToString()) is { } noted)
            return noted;
        if (columns.HasNumbers && energy < 0)
        {
            throw table.Error(
                "the transition has no collision energy. Fill it in or, from Skyline, "
                    + "export Precursor Explicit Collision Energy or Transition Note too."
            );
        }

        if (!columns.HasNumbers)
        {
            throw table.Error(
                $"{InputException.Quote(table[columns.Product < 0 ? columns.Note : columns.Product])} is not a product. "
                    + "Write it as panel.tsv does, like pos:high:F91."
            );
        }

        var polarity = table[columns.Polarity].ToString().ToUpperInvariant() switch
        {
            "1" or "1.0" or "+1" or "1+" or "+" or "POS" or "POSITIVE" or "[M+H]" or "[M+H]+" => Polarity.Positive,
            "-1" or "-1.0" or "−1" or "1-" or "-" or "NEG" or "NEGATIVE" or "[M-H]" or "[M-H]-" => Polarity.Negative,
            var other => throw table.Error(
                $"{InputException.Quote(other)} is not a polarity or a single charge. Write positive, negative, 1 or -1."
            ),
        };
        var band = Protocol.BandOf(Math.Abs(table.RequiredNumber(energy, like: columns.Precursor, maybeNegative: true)));
        return new Product(
            polarity,
            band,
            ProductKind.Fragment,
            Protocol.Nominal(table.RequiredNumber(columns.ProductMz, like: columns.Precursor))
        );
    }

    private double? ReadSeconds() =>
        columns.Seconds >= 0
            ? table.OptionalNumber(columns.Seconds, like: columns.Precursor)
            : 60 * table.OptionalNumber(columns.Minutes, like: columns.Precursor);

    /// <summary>Skyline has no area where it found no peak, so a missing area is an absence. A missing verdict is none.</summary>
    private bool? ReadOutcome(double minArea) =>
        columns.Detected < 0 ? table.OptionalNumber(columns.Area, like: columns.Precursor) > minArea
        : NumberStyle.IsMissing(table[columns.Detected]) ? null
        : table[columns.Detected].ToString().ToUpperInvariant() switch
        {
            "1" or "1.0" or "TRUE" or "T" or "YES" or "Y" => true,
            "0" or "0.0" or "FALSE" or "F" or "NO" or "N" => false,
            var other => throw table.Error(
                $"{InputException.Quote(other)} does not say whether the transition was detected. Write TRUE or FALSE."
            ),
        };

    private sealed class Columns(Header header)
    {
        public int Sample { get; } = header.Find("sample", "replicatename", "replicate", "filename");

        public int Precursor { get; } = header.Find("precursor", "precursormz", "q1");

        public int Product { get; } = header.Find("product");

        public int ProductMz { get; } = header.Find("productmz", "q3", "product");

        public int Polarity { get; } = header.Find("polarity", "precursorcharge", "charge", "precursoradduct");

        public int[] Energies { get; } = [.. EnergyKeys.Select(key => header.Find(key)).Where(column => column >= 0)];

        public int Note { get; } = header.Find("transitionnote", "note");

        public int Detected { get; } = header.Find("detected", "present");

        public int Area { get; } = header.Find("area", "intensity", "height");

        public int Seconds { get; } = header.Find("rtseconds");

        public int Minutes { get; } = header.Find("explicitretentiontime");

        public bool HasNumbers => ProductMz >= 0 && Polarity >= 0 && Energies.Length > 0;

        public string? Lack =>
            Precursor < 0 || (Product < 0 && Note < 0 && !HasNumbers)
                ? "the transitions need the columns \"precursor\" and \"product\" of panel.tsv, "
                    + "or else precursor m/z, product m/z, polarity and collision energy."
            : Detected < 0 && Area < 0 ? "the transitions have no results. Add a column \"detected\" or \"area\"."
            : null;
    }
}
