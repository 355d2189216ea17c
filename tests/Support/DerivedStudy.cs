using Ionweave.Chemistry;
using Ionweave.Formats.Features;
using Ionweave.Formats.Output;
using Ionweave.Inference.Data;

namespace Ionweave.Tests.Support;

/// <summary>An annotation, written out, that has a feature of every role. The study's masses have had an offset taken out.</summary>
internal static class DerivedStudy
{
    public const double OffsetPpm = 12;

    private const string Cytidine = "C9H13N3O5";
    private const string Glycol = "C16H34O9";
    private const string Palmitate = "C16H32O2";
    private const string Dibromo = "C7H5Br2NO";
    private const string Proton = "[M+H]+";
    private const string Sugar = "[M+H-C5H8O4]+";

    private static readonly IsotopeLabel Carbon = IsotopeLabel.Of(13, "C");

    // Strongest first, so that a row's place is its peak. The table has them the other way round.
    private static readonly Row[] Rows =
    [
        new("cytidine", 244.0928, 100, Cytidine, Proton),
        new("cytosine", 112.0505, 100, Cytidine, Proton) { Derived = (FeatureRole.Fragment, "cytosine", "cytidine", Sugar) },
        new("sodium", 266.0747, 100.2, Cytidine, "[M+Na]+") { Instance = 1 },
        new("cytidine13", 245.0961, 100, Cytidine, Proton, Carbon),
        new("cytosine13", 113.0539, 100, Cytidine, Proton, Carbon) { Derived = (FeatureRole.Fragment, "cytosine", "cytidine", Sugar) },
        new("again", 244.0928, 102, Cytidine, Proton) { Derived = (FeatureRole.Duplicate, "again", "cytidine", "") },
        new("water", 226.0822, 100, Cytidine, "[M+H-H2O]+"),
        new("water13", 227.0856, 100, Cytidine, "[M+H-H2O]+", Carbon),
        new("isomer", 244.0928, 300, Cytidine, Proton) { Instance = 2 },
        new("glycol", 371.2276, 400, Glycol, Proton) { Instance = 3 },
        new("palmitate", 257.2475, 500, Palmitate, Proton) { Instance = 4 },
        new("bromine81", 279.8790, 550, Dibromo, Proton, IsotopeLabel.Of(81, "Br")) { Instance = 5 },
        new("bromine79", 277.8811, 550, Dibromo, Proton) { Instance = 5 },
        new("unknown", 300.1, 600, null, Proton) { Anchor = "unknown" },
        new("unknown13", 301.1034, 600, null, Proton, Carbon) { Anchor = "unknown" },
        new("unknownWater", 282.0894, 600, null, "[M+H-H2O]+") { Anchor = "unknown" },
        new("piece", 138.047, 600, null, Proton)
        {
            Anchor = "unknown",
            Derived = (FeatureRole.Fragment, "piece", "unknown", "[M+H-C6H10O5]+"),
        },
        new("salt", 158.9641, 40, null, null) { Anchor = "salt", Derived = (FeatureRole.Cluster, "salt", null, "[2CHNaO2+Na]+") },
        new("salt13", 159.9674, 40, null, null, Carbon) { Anchor = "salt", Derived = (FeatureRole.Cluster, "salt", null, "[2CHNaO2+Na]+") },
        new("side", 244.13, 100, null, null) { Anchor = "side", Derived = (FeatureRole.SidePeak, "side", "cytidine", "") },
        new("noise", 555.5, 700, null, null),
    ];

    /// <summary>The second of the two samples shows palmitate alone.</summary>
    public static AnnotationOutput Build()
    {
        var rows = Enumerable.Reverse(Rows).ToArray();
        var table = new FeatureTable(
            [.. rows.Select(row => row.Id)],
            [.. rows.Select(row => row.Mz * (1 + (OffsetPpm * 1e-6)))],
            [.. rows.Select(row => row.Seconds)],
            ["sample", "blank"],
            [
                .. rows.SelectMany(
                    (row, place) => row.Id == "palmitate" ? [500 * (place + 1), 500 * (place + 1)] : new float[] { 1000 * (place + 1), 0 }
                ),
            ]
        );
        var peaks = Peaks.From(table, out var rowOfPeak) with { Mz = [.. Rows.Select(row => row.Mz)] };
        var candidates = CandidateTable.Of(
            ((string[])[Cytidine, Glycol, Palmitate, Dibromo]).Select(one => new Compound(one, one, Formula.Parse(one)))
        );
        IonType[] ions = [.. ((string[])[Proton, "[M+Na]+", "[M+H-H2O]+"]).Select(ion => new IonType(Adduct.Parse(ion), 0.3))];
        var study = Study.Of(peaks, candidates, ions, 10, 100_000, flatPrior: true);
        InstanceResult[] instances =
        [
            .. Rows.Index()
                .Where(row => row.Item.Formula is not null)
                .DistinctBy(row => row.Item.Instance)
                .Select(row => new InstanceResult(FormulaOf(row.Item), row.Index, 1, IsConverged: true)),
        ];

        // The weaker a compound, the likelier, but by less than is printed.
        var compounds = instances
            .DistinctBy(instance => instance.Formula)
            .Select(one => new CompoundResult(one.Formula, 1 - 1e-7 + (1e-9 * one.Anchor), 0, one.Anchor, 0, Precision.Exact));
        var annotation = Annotation.Complete([.. Rows.Select(Explain)], instances, compounds);
        return new AnnotationOutput(new FeatureFile(table, "plain", TimeUnit.Seconds, ""), rowOfPeak, study, annotation, []);

        int FormulaOf(Row row) => candidates.ToList().FindIndex(candidate => candidate.Compounds[0].Id == row.Formula);

        PeakResult Explain(Row row)
        {
            var ion = Array.FindIndex(ions, one => one.Adduct.Name == row.Ion);
            var derivation = row.Derived is var (role, main, parent, name) ? new Derivation(role, Peak(main), Peak(parent), name) : null;
            if (row.Formula is null)
            {
                var relation = new Relation(Peak(row.Anchor), ion, row.Label, 0.9) { Derivation = derivation };
                return new PeakResult([], IsCalled: false, 1, row.Anchor is null ? null : relation, IsConverged: true);
            }

            var call = new PeakCall(FormulaOf(row), ion, row.Label, row.Mz, 0.9, 0, row.Instance, Precision.Exact);
            return Annotation.Rank([call with { Derivation = derivation }], isConverged: true);
        }
    }

    public static int Peak(string id) => Array.FindIndex(Rows, row => row.Id == id);

    private sealed record Row(string Id, double Mz, double Seconds, string Formula, string Ion, IsotopeLabel Label = default)
    {
        public int Instance { get; init; }

        public string Anchor { get; init; }

        public (FeatureRole Role, string Main, string Parent, string Name)? Derived { get; init; }
    }
}
