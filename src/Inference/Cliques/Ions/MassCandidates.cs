using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Cliques.Ions;

/// <summary>A member read as one ion, with what that adds to the score of leaving it alone.</summary>
internal readonly record struct IonFit(int Member, int Ion, double Gain);

/// <summary>A neutral mass, named by its strongest ion, with the weaker members that fit it.</summary>
internal sealed record MassCandidate(double NeutralMass, IonFit Base, IonFit[] Others);

/// <summary>Proposes and scores the neutral masses of a clique. All scores are logarithms to base 10.</summary>
internal sealed class MassCandidates
{
    public const double PaperLeftOut = -6;
    public const double PaperMassPenalty = 10;

    // The ions of a run crowd into about this many m/z units in all, since most mass defects do not occur.
    private const double OccupiedMz = 200;

    // Beside a clique's main compound, a stray ion (most often a fragment or cluster not on the list) is commoner than a further compound.
    private const double FurtherCompound = -1.5;

    // Calibration is not flat, so ions that lie far apart, such as a monomer and its dimer, agree less well than isotopes.
    private const double DriftPpm = 4;

    private const double MinNeutralMass = 10;

    // A candidate that makes an annotation this much worse even at its best is no alternative.
    private const double WorstGain = -2;

    private readonly Clique clique;
    private readonly IsotopeCall[] isotopes;
    private readonly IonModel model;
    private readonly int[] byMz;
    private readonly double[] sortedMz;
    private readonly double[][] frequencies;
    private readonly double[] baseShares,
        aloneTotals;
    private readonly double compoundDensity;

    public MassCandidates(Clique clique, IsotopeCall[] isotopes, IonModel model, double[] baseShares)
    {
        this.clique = clique;
        this.isotopes = isotopes;
        this.model = model;
        this.baseShares = baseShares;
        Heads = [.. Enumerable.Range(0, clique.Count).Where(member => isotopes[member].Monoisotopic == member)];
        byMz = Heads.At(Arrays.SortOrder(clique.Mz.At(Heads)));
        sortedMz = clique.Mz.At(byMz);
        frequencies = new double[clique.Count][];
        aloneTotals = new double[clique.Count];
        foreach (var head in Heads)
        {
            frequencies[head] = Frequencies(head);
            for (var ion = 0; ion < baseShares.Length; ion++)
                aloneTotals[head] += frequencies[head][ion] * baseShares[ion];
        }

        // Two co-eluting ions are seldom two compounds, but a hundred are about fifty, and then masses fit by chance.
        compoundDensity = Heads.Length * (double)Heads.Length / (20 + (2 * Heads.Length)) / OccupiedMz;
    }

    /// <summary>The monoisotopic members, strongest first.</summary>
    public int[] Heads { get; }

    /// <summary>For each ion, how readily it is a compound's strongest when it is present: fragments and clusters seldom are.</summary>
    public static double[] BaseShares(IonType[] ions) => Array.ConvertAll(ions, ion =>
        {
            var atoms = 0;
            var isFragment = false;
            foreach (var (element, count) in ion.Adduct.Change.Atoms)
            {
                isFragment |= count < 0 && element.Symbol != "H";
                atoms += element.Symbol is "Na" or "K" ? count : 0;
            }

            return isFragment ? 0.05
                : ion.Adduct.Molecules > 1 || atoms > ion.Adduct.ChargeCount ? 0.1
                : 1;
        });

    /// <summary>The readings of a member on its own, likeliest first, each with the logarithm of its probability.</summary>
    public IonFit[] Alone(int member) =>
        [
            .. Enumerable
                .Range(0, baseShares.Length)
                .Where(ion => frequencies[member][ion] > 0)
                .Select(ion => BaseFit(member, ion))
                .OrderByDescending(fit => fit.Gain),
        ];

    public List<MassCandidate> BasedOn(int member)
    {
        var candidates = new List<MassCandidate>();
        var others = new List<IonFit>();
        for (var ion = 0; ion < baseShares.Length && member != Heads[^1]; ion++)
        {
            if (frequencies[member][ion] == 0)
                continue;
            var mass = model.Ions[ion].Adduct.ToNeutralMass(clique.Mz[member]);
            var best = 0.0;
            others.Clear();
            for (var other = 0; other < baseShares.Length; other++)
            {
                if (other != ion && BestFit(member, mass, other) is { Gain: > 0 } fit)
                {
                    others.Add(fit);
                    best += fit.Gain;
                }
            }

            if (others.Count == 0)
                continue;
            var own = BaseFit(member, ion);
            if (model.Score == ScoreKind.Full && member != Heads[0])
                own = own with { Gain = own.Gain + FurtherCompound };
            if (model.Score == ScoreKind.Paper || own.Gain + best > WorstGain)
                candidates.Add(new MassCandidate(mass, own, [.. others.OrderByDescending(fit => fit.Gain).DistinctBy(fit => fit.Member)]));
        }

        return candidates;
    }

    /// <summary>A frequency says how often an ion is a compound's main one. As a minor ion, a rare adduct is less rare than that.</summary>
    private static double Presence(double frequency) => 0.5 * Math.Sqrt(frequency);

    private IonFit BaseFit(int member, int ion) =>
        new(
            member,
            ion,
            model.Score == ScoreKind.Paper
                ? Math.Log10(frequencies[member][ion]) - PaperLeftOut - PaperMassPenalty
                : Math.Log10(frequencies[member][ion] * baseShares[ion] / aloneTotals[member])
        );

    private IonFit? BestFit(int strongest, double mass, int ion)
    {
        var expected = model.Ions[ion].Adduct.ToMz(mass);
        var reach = model.PairTolerance * (model.Score == ScoreKind.Paper ? mass : Math.Max(expected, clique.Mz[strongest]));
        IonFit? best = null;
        for (var i = sortedMz.LowerBound(expected - reach); i < sortedMz.Length && sortedMz[i] <= expected + reach; i++)
        {
            var member = byMz[i];
            if (member <= strongest || frequencies[member][ion] == 0)
                continue;
            var gain = Math.Log10(frequencies[member][ion]) - PaperLeftOut;
            if (model.Score == ScoreKind.Full)
            {
                var spread = double.Hypot(
                    model.SpreadPpm * Math.Max(expected, clique.Mz[strongest]),
                    DriftPpm * (expected - clique.Mz[strongest])
                );
                var density = StudentT.Density(sortedMz[i] - expected, spread * 1e-6);
                var presence = Presence(model.Ions[ion].Frequency) * frequencies[member][ion] / model.Ions[ion].Frequency;
                var asAdduct = presence * density * Math.Pow(clique.Cosine(strongest, member), 2);
                gain = Math.Log10(asAdduct / (aloneTotals[member] * compoundDensity));
            }

            if (best is null || gain > best.Value.Gain)
                best = new IonFit(member, ion, gain);
        }

        return best;
    }

    /// <summary>
    /// 0 for an ion of another charge than the isotopes show. An adduct that explains a 41K, 37Cl or 81Br peak is favoured.
    /// </summary>
    private double[] Frequencies(int head)
    {
        var labels = new List<string>();
        for (var member = 0; member < isotopes.Length && model.Score == ScoreKind.Full; member++)
        {
            if (isotopes[member].Monoisotopic == head && member != head)
                labels.Add(string.Concat(isotopes[member].Label.ToString().SkipWhile(char.IsAsciiDigit)));
        }

        return Array.ConvertAll(model.Ions, ion =>
            (isotopes[head].ChargeCount > 0 && isotopes[head].ChargeCount != ion.Adduct.ChargeCount)
            || ion.Adduct.ToNeutralMass(clique.Mz[head]) < MinNeutralMass
                ? 0
                : ion.Frequency * (labels.Count > 0 && Carries(ion.Adduct, labels) ? 20 : 1)
        );
    }

    public static bool Carries(Adduct adduct, List<string> symbols)
    {
        foreach (var (element, count) in adduct.Change.Atoms)
        {
            if (count > 0 && element.Symbol is "K" or "Cl" or "Br" && symbols.Contains(element.Symbol))
                return true;
        }

        return false;
    }
}
