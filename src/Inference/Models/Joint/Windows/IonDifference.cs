using Ionweave.Chemistry;

namespace Ionweave.Inference.Models.Joint.Windows;

/// <summary>
/// How one ion's m/z follows from another's of the same molecule. Pairs of ions that give the same relation, as the first
/// and second loss of water do, share one.
/// </summary>
/// <param name="Pairs">The ions that it leads from and to.</param>
/// <param name="HasPrincipal">Whether one of the pairs holds the principal ion.</param>
internal sealed record IonDifference(double Slope, double Offset, List<(int From, int To)> Pairs, bool HasPrincipal)
{
    public double Apply(double mz) => (Slope * mz) + Offset;

    public static IonDifference[] Among(IonType[] ions)
    {
        var principal = IonList.Principal(ions);
        var differences = new List<IonDifference>();
        var indexOfRelation = new Dictionary<(long, long), int>();
        for (var from = 0; from < ions.Length; from++)
        {
            for (var to = 0; to < ions.Length; to++)
            {
                var source = ions[from].Adduct;
                var target = ions[to].Adduct;
                var slope = (double)source.ChargeCount * target.Molecules / (source.Molecules * target.ChargeCount);
                var offset = target.ToMz(source.ToNeutralMass(0));
                var relation = ((long)Math.Round(slope * 1e5), (long)Math.Round(offset * 1e5));
                if (relation == (100_000, 0))
                    continue;
                if (indexOfRelation.TryAdd(relation, differences.Count))
                    differences.Add(new IonDifference(slope, offset, [], false));
                var index = indexOfRelation[relation];
                differences[index].Pairs.Add((from, to));
                if (from == principal || to == principal)
                    differences[index] = differences[index] with { HasPrincipal = true };
            }
        }

        return [.. differences];
    }
}
