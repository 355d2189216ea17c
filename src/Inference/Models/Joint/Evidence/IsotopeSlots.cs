using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>An isotopologue that an envelope expects beside its main peak.</summary>
/// <param name="LogRatio">Of its abundance to the main peak's.</param>
/// <param name="Share">Of compounds that have it at all: 1 for a formula, less for an unknown compound's 34S or 37Cl.</param>
/// <param name="RatioDoubt">How far the log ratio may be from <paramref name="LogRatio"/>, apart from measurement error.</param>
/// <param name="MzDoubt">Likewise for the shift.</param>
internal readonly record struct IsotopeSlot(
    IsotopeLabel Label,
    double MzShift,
    double LogRatio,
    IsotopeClass Class,
    double Share,
    double RatioDoubt,
    double MzDoubt
)
{
    public bool IsGeneric => Share < 1;
}

/// <summary>Lists the slots of a formula's ion, or of an unknown compound's. Each list is valid until the next call.</summary>
internal sealed class IsotopeSlots(Instrument instrument)
{
    private static readonly Substitution C13 = Substitution.Of(13, "C");
    private static readonly Substitution N15 = Substitution.Of(15, "N");
    private static readonly Substitution O18 = Substitution.Of(18, "O");
    private static readonly Substitution H2 = Substitution.Of(2, "H");
    private static readonly Substitution S33 = Substitution.Of(33, "S");
    private static readonly Substitution S34 = Substitution.Of(34, "S");
    private static readonly Substitution Cl37 = Substitution.Of(37, "Cl");
    private static readonly Substitution Br81 = Substitution.Of(81, "Br");
    private static readonly Substitution K41 = Substitution.Of(41, "K");
    private static readonly Substitution Si29 = Substitution.Of(29, "Si");
    private static readonly Substitution Si30 = Substitution.Of(30, "Si");
    private static readonly Substitution TwoC13 = Substitution.Of(13, "C", 2);
    private static readonly Substitution ThreeC13 = Substitution.Of(13, "C", 3);

    private readonly List<Isotopologue> pattern = [];
    private readonly List<Isotopologue> fineStructure = [];
    private readonly List<IsotopeSlot> slots = [];

    /// <param name="minAbundance">Relative to the main peak; rarer isotopologues could not be detected.</param>
    /// <param name="main">The main peak's label and m/z.</param>
    public List<IsotopeSlot> OfFormula(Formula formula, Adduct adduct, double minAbundance, out Isotopologue main)
    {
        minAbundance = Math.Clamp(minAbundance, Tuning.Laws.MinAbundance, 0.5);
        IsotopePattern.Fill(formula, adduct, minAbundance / 2, pattern);
        var width = instrument.PeakWidth(adduct.MzOfIonMass(pattern[0].Mass)) * adduct.ChargeCount;
        fineStructure.Clear();
        fineStructure.AddRange(pattern);
        IsotopePattern.MergeUnresolved(pattern, width);
        main = pattern[0] with { Mass = adduct.MzOfIonMass(pattern[0].Mass) };
        slots.Clear();
        for (var i = 1; i < pattern.Count; i++)
        {
            var (mass, abundance, label) = pattern[i];
            if (abundance < minAbundance)
                continue;
            var isShoulder = false;
            for (var stronger = 0; stronger < i; stronger++)
                isShoulder |= Math.Abs(pattern[stronger].Mass - mass) < Tuning.Laws.ShoulderWidths * width;
            var (ratioDoubt, massDoubt) = Overlap(mass, width);
            slots.Add(
                new IsotopeSlot(
                    label,
                    (mass - pattern[0].Mass) / adduct.ChargeCount,
                    Math.Log(abundance),
                    Classify(abundance, isShoulder),
                    1,
                    ratioDoubt,
                    massDoubt / adduct.ChargeCount
                )
            );
        }

        return slots;
    }

    /// <summary>
    /// What a typical metabolite of this mass would show. The list covers the rare isotopologues too: any that it left
    /// out would count in favour of every formula, right or wrong.
    /// </summary>
    public List<IsotopeSlot> OfUnknown(double mz, Adduct adduct, double minAbundance)
    {
        var charge = adduct.ChargeCount;
        var mass = mz * charge;
        var width = instrument.PeakWidth(mz);

        // Abundances for each atom are natural ones. The shares of compounds that hold an element, and the doubts, were chosen by trial.
        double carbon = 0.0108 * mass / Tuning.Laws.DaPerCarbon;
        double oxygen = 0.00205 * mass / Tuning.Laws.DaPerOxygen;
        var chlorine = adduct.Change.Count("Cl") > 0 ? 0.99 : 0.04;
        slots.Clear();
        Add(C13, carbon, share: 0.95, doubt: 0.3);
        Add(Cl37, 0.33, chlorine, doubt: 0.3);
        Add(Br81, 0.97, share: 0.005, doubt: 0.3);
        Add(S34, 0.048, share: 0.12, doubt: 0.3);
        Add(K41, 0.072, adduct.Change.Count("K") > 0 ? 0.99 : 0.01, doubt: 0.2);
        Add(Si29, 0.1, share: 0.02, doubt: 0.7);
        Add(Si30, 0.07, share: 0.02, doubt: 0.7);
        var isOxygenStronger = oxygen > carbon * carbon / 2;
        if (isOxygenStronger)
            Add(O18, oxygen, share: 0.92, doubt: 0.55);
        Add(TwoC13, carbon * carbon / 2, share: 0.95, doubt: 0.7);
        if (!isOxygenStronger)
            Add(O18, oxygen, share: 0.92, doubt: 0.55);
        Add(N15, 0.007, share: 0.6, doubt: 0.6);
        Add(S33, 0.009, share: 0.12, doubt: 0.3);
        Add(H2, 0.000115 * mass / Tuning.Laws.DaPerHydrogen, share: 0.95, doubt: 0.4);
        Add(C13 + Cl37, 0.33 * carbon, chlorine, doubt: 0.5);
        Add(C13 + S34, 0.048 * carbon, share: 0.12, doubt: 0.5);
        Add(ThreeC13, carbon * carbon * carbon / 6, share: 0.9, doubt: 1);
        Add(C13 + O18, carbon * oxygen, share: 0.85, doubt: 0.6);
        Add(C13 + N15, 0.007 * carbon, share: 0.6, doubt: 0.7);
        return slots;

        // A slot that a near-certain earlier one would swallow is left out.
        void Add(Substitution substitution, double abundance, double share, double doubt)
        {
            var (label, shift) = substitution;
            if (abundance * (1 + (3 * doubt)) < Math.Max(minAbundance, Tuning.Laws.MinAbundance))
                return;
            var gap = double.MaxValue;
            foreach (var earlier in slots)
            {
                if (earlier.Share > 0.9)
                    gap = Math.Min(gap, Math.Abs(earlier.MzShift - (shift / charge)));
            }

            if (gap >= width)
            {
                slots.Add(
                    new IsotopeSlot(
                        label,
                        shift / charge,
                        Math.Log(abundance),
                        Classify(abundance, gap < Tuning.Laws.ShoulderWidths * width),
                        share,
                        doubt,
                        0
                    )
                );
            }
        }
    }

    /// <summary>
    /// Isotopologues about one peak width apart may be reported as their sum or as the stronger alone, since their
    /// signals interfere. The doubt spans both.
    /// </summary>
    private (double Ratio, double Mass) Overlap(double mass, double width)
    {
        double total = 0;
        double strongest = 0;
        double squares = 0;
        foreach (var near in fineStructure)
        {
            if (Math.Abs(near.Mass - mass) > Tuning.Laws.OverlapWidths * width)
                continue;
            total += near.RelativeAbundance;
            strongest = Math.Max(strongest, near.RelativeAbundance);
            squares += near.RelativeAbundance * (near.Mass - mass) * (near.Mass - mass);
        }

        return total > strongest
            ? (Tuning.Laws.OverlapDoubt * Math.Log(total / strongest), Tuning.Laws.OverlapDoubt * Math.Sqrt(squares / total))
            : (0, 0);
    }

    private static IsotopeClass Classify(double abundance, bool isShoulder) =>
        isShoulder ? IsotopeClass.Shoulder
        : abundance >= Tuning.Laws.MajorAbundance ? IsotopeClass.Major
        : abundance >= Tuning.Laws.MinorAbundance ? IsotopeClass.Minor
        : IsotopeClass.Trace;

    private readonly record struct Substitution(IsotopeLabel Label, double MassShift)
    {
        public static Substitution Of(int massNumber, string symbol, int count = 1) =>
            new(
                IsotopeLabel.Of(massNumber, symbol, count),
                count * (PeriodicTable.FindLabel(symbol, massNumber)!.MonoisotopicMass - PeriodicTable.Find(symbol)!.MonoisotopicMass)
            );

        public static Substitution operator +(Substitution a, Substitution b) => new(a.Label + b.Label, a.MassShift + b.MassShift);
    }
}
