namespace Ionweave.Chemistry;

/// <summary>A neutral molecule that an ion may lose in the source.</summary>
/// <param name="Usual">Its place in <see cref="NeutralLosses.Usual"/>, or -1.</param>
/// <param name="Share">Of all the losses that are not usual; 1 for one that is.</param>
internal sealed record NeutralLoss(Formula Formula, int Usual, double Share);

/// <summary>What an ion of unknown formula may lose: the usual losses, and less often any small molecule.</summary>
internal static class NeutralLosses
{
    // A loss that is not usual gets rarer by e over this many Da, and by these factors for each N, each P or S, and each ring or double
    // bond.
    private const double DecayDa = 60;
    private const double PerNitrogen = 0.3;
    private const double PerHeavyAtom = 0.1;
    private const double PerUnsaturation = 0.6;
    private const double MaxDa = 200;

    private static readonly Lazy<NeutralLoss[]> Listed = new(Build);

    /// <summary>Small molecules and their pairs, then sugars, acids of phosphorus and sulfur, head groups and amino acids.</summary>
    public static Formula[] Usual { get; } =
        Array.ConvertAll(
            (
                "H2O H3N CO2 CH2O2 CO CH4O C2H4O2 C2H2O H4O2 H5NO CH5NO2 CH3NO2 CH2O3 CH4O3 C2O4 CH2O CHN CHNO CH3NO CH5N C2H7N C3H9N "
                + "CH2N2 CH4N2O CH5N3 C2H5NO C2H4O C3H6O C3H6O2 C3H6O3 C4H8O4 H2S CH4S H6O3 C5H8O4 C5H8O3 C6H10O5 C6H10O4 C6H12O6 C6H8O6 "
                + "C12H20O9 HPO3 H3PO4 SO3 H2SO4 C2H8NO4P C5H14NO4P C2H5NO2 C3H5NO2 C5H7NO3"
            ).Split(' '),
            Formula.Parse
        );

    /// <summary>As a chemist would write it.</summary>
    public static string NameOf(Formula loss) =>
        loss.ToString() switch
        {
            "H3N" => "NH3",
            "CH2O2" => "HCOOH",
            "H4O2" => "2H2O",
            "H6O3" => "3H2O",
            "H3O4P" => "H3PO4",
            "HO3P" => "HPO3",
            "O3S" => "SO3",
            "H2O4S" => "H2SO4",
            "CHN" => "HCN",
            var hill => hill,
        };

    public static NeutralLoss[] All => Listed.Value;

    private static NeutralLoss[] Build()
    {
        var others = new List<(Formula Formula, double Weight)>();
        var elements = Array.ConvertAll(["C", "H", "N", "O", "P", "S"], symbol => PeriodicTable.Find(symbol)!);
        var skeletons =
            from carbon in Enumerable.Range(1, 14)
            from nitrogen in Enumerable.Range(0, Math.Min(carbon, 3) + 1)
            from oxygen in Enumerable.Range(0, Math.Min(carbon + 2, 6) + 1)
            from heavy in Enumerable.Range(0, 3)
            from unsaturation in Enumerable.Range(0, Math.Min(carbon, 5) + 1)
            select (carbon, nitrogen, oxygen, heavy, unsaturation);
        foreach (var (carbon, nitrogen, oxygen, heavy, unsaturation) in skeletons)
        {
            var hydrogen = (2 * carbon) + 2 + nitrogen + (heavy % 2) - (2 * unsaturation);
            if ((12 * carbon) + hydrogen + (14 * nitrogen) + (16 * oxygen) + (heavy > 0 ? 31 : 0) > MaxDa)
                continue;
            int[] counts = [carbon, hydrogen, nitrogen, oxygen, heavy % 2, heavy / 2];
            var formula = Formula.Of(elements.Zip(counts, (element, count) => new AtomCount(element, count)).ToArray());
            var weight =
                Math.Exp(-formula.MonoisotopicMass / DecayDa) * Math.Pow(PerNitrogen, nitrogen) * Math.Pow(PerUnsaturation, unsaturation);

            // A hydrocarbon is far more often the step between two co-eluting homologues.
            if (nitrogen + oxygen + heavy > 0 && !Usual.Contains(formula))
                others.Add((formula, weight * (heavy > 0 ? PerHeavyAtom : 1)));
        }

        var total = others.Sum(loss => loss.Weight);
        return
        [
            .. Usual.Select((formula, i) => new NeutralLoss(formula, i, 1)),
            .. others.Select(loss => new NeutralLoss(loss.Formula, -1, loss.Weight / total)),
        ];
    }
}
