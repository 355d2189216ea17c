using Ionweave.Chemistry;

namespace Ionweave.Inference.Joint;

internal enum DifferenceKind
{
    /// <summary>Between two ions of the list, of which neither is the principal one.</summary>
    Other,

    /// <summary>Between the principal ion and another of the list.</summary>
    Principal,

    /// <summary>A loss in the source, or a salt cluster, that the list does not give the principal ion.</summary>
    Unlisted,
}

/// <summary>
/// How one ion's m/z follows from another's of the same molecule. Pairs of ions that give the same relation, as the first
/// and second loss of water do, share one.
/// </summary>
/// <param name="Pairs">The listed ions that it leads from and to.</param>
internal sealed record IonDifference(double Slope, double Offset, List<(int From, int To)> Pairs, DifferenceKind Kind)
{
    // Small neutral molecules that metabolites commonly lose, and salts that they pick up. How often is learned. No organic
    // gain is here, since the weaker peak at such a distance may be the intact compound.
    private const string Losses =
        "H2O NH3 CO CO2 CH2O CH2O2 CH2O3 CH4O H4O2 H5NO CH3NO CH3NO2 CH5NO2 C2H2O C2H4O2 CHN CHNO CH4N2O C3H9N C2O4 C2O3 "
        + "H2S CH4S O3S HO3P H3O4P C5H8O4 C6H10O5 C6H8O6";
    private const string Salts = "NaCl CHNaO2 C2H3NaO2";

    private static readonly double[] UnlistedOffsets =
    [
        .. Losses.Split(' ').Select(loss => -Formula.Parse(loss).MonoisotopicMass),
        .. Salts.Split(' ').Select(salt => Formula.Parse(salt).MonoisotopicMass),
        .. "Na K".Split(' ').Select(metal => PeriodicTable.Find(metal)!.MonoisotopicMass - PeriodicTable.Hydrogen.MonoisotopicMass),
    ];

    public double Apply(double mz) => (Slope * mz) + Offset;

    public static IonDifference[] Among(IonType[] ions)
    {
        var principal = IonList.Principal(ions);
        var differences = new List<IonDifference>();
        var indexOfRelation = new Dictionary<(long, long), int>();
        foreach (var offset in UnlistedOffsets)
            IndexOf(1, offset, DifferenceKind.Unlisted);
        for (var from = 0; from < ions.Length; from++)
        {
            for (var to = 0; to < ions.Length; to++)
            {
                var (source, target) = (ions[from].Adduct, ions[to].Adduct);
                var slope = (double)source.ChargeCount * target.Molecules / (source.Molecules * target.ChargeCount);
                var offset = target.ToMz(source.ToNeutralMass(0));
                if (Relation(slope, offset) == Relation(1, 0))
                    continue;
                var index = IndexOf(slope, offset, DifferenceKind.Other);
                differences[index].Pairs.Add((from, to));
                if (from == principal || to == principal)
                    differences[index] = differences[index] with { Kind = DifferenceKind.Principal };
            }
        }

        return [.. differences];

        int IndexOf(double slope, double offset, DifferenceKind kindIfNew)
        {
            if (indexOfRelation.TryAdd(Relation(slope, offset), differences.Count))
                differences.Add(new IonDifference(slope, offset, [], kindIfNew));
            return indexOfRelation[Relation(slope, offset)];
        }

        static (long, long) Relation(double slope, double offset) => ((long)Math.Round(slope * 1e5), (long)Math.Round(offset * 1e5));
    }
}
