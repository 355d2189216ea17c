using System.Runtime.InteropServices;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>Which matches are weighed in full: those whose bound reaches these odds, and at most so many for an anchor.</summary>
internal sealed record Screening(double MinFormulaOdds, double MinUnlistedOdds, int MaxFormulas)
{
    public static Screening ForResults { get; } =
        new(Tuning.Pruning.MinFormulaOdds, Tuning.Pruning.MinUnknownOdds, Tuning.Pruning.MaxFormulas);

    public static Screening ForLearning { get; } =
        new(Tuning.Pruning.LearningFormulaOdds, Tuning.Pruning.LearningUnknownOdds, Tuning.Pruning.LearningFormulas);
}

/// <summary>A formula's ion that matches an anchor, and is worth weighing.</summary>
/// <param name="Weight">Of the anchor alone.</param>
/// <param name="Odds">About the best that it could reach against the anchor's other readings.</param>
/// <param name="BySpectrum">The factor of the anchor's MS/MS spectrum, which both include.</param>
internal readonly record struct ScreenedMatch(int Formula, int Ion, double Weight, double Odds, double BySpectrum);

/// <summary>Looks up an anchor's matches, and screens them by a bound that needs no isotope pattern.</summary>
internal sealed class MatchScreen
{
    private readonly JointDatabase database;
    private readonly TimeWindow window;
    private readonly TimeEvidence time;
    private readonly OtherModeEvidence? otherMode;
    private readonly InstancePrior prior;
    private readonly Likelihood likelihood;
    private readonly SatelliteFinder satellites;
    private readonly SpectrumFactors spectra;
    private readonly Screening screening;

    // The principal ion first, since the others ask what it matched.
    private readonly int[] ionOrder;

    // Ions whose formula could as well be the principal ion of another organic compound.
    private readonly bool[] hidesPrincipal;
    private readonly List<MainIon> matches = [];
    private readonly HashSet<long> principalIons = [];

    public MatchScreen(
        JointDatabase database,
        LearnedModel model,
        Likelihood likelihood,
        SatelliteFinder satellites,
        SpectrumFactors spectra,
        Screening screening
    )
    {
        this.database = database;
        this.likelihood = likelihood;
        this.satellites = satellites;
        this.spectra = spectra;
        this.screening = screening;
        window = likelihood.Window;
        time = model.Parameters.Time;
        otherMode = model.OtherMode;
        prior = new InstancePrior(model, window.Instrument);
        ionOrder = [.. Enumerable.Range(0, window.Ions.Length)];
        ionOrder[0] = likelihood.PrincipalIon;
        ionOrder[likelihood.PrincipalIon] = 0;
        var principal = window.Ions[likelihood.PrincipalIon].Adduct;
        hidesPrincipal = Array.ConvertAll(window.Ions, ion =>
            ion.Adduct != principal
            && ion.Adduct.Charge == principal.Charge
            && ion.Adduct.Molecules == principal.Molecules
            && Array.TrueForAll((ion.Adduct.Change - principal.Change).Atoms.ToArray(), atom =>
                atom.Element.Symbol is "C" or "H" or "N" or "O"
            )
        );
    }

    public List<ScreenedMatch> Listed { get; } = [];

    /// <summary>
    /// X as [M+NH4]+ is the same ion as X + NH3 as [M+H]+. Real compounds lie on the lattice of formulas, so that rival is far
    /// likelier than the smooth density of masses allows. Where the database lacks it, it enters as an unknown compound.
    /// </summary>
    public List<ScreenedMatch> Unlisted { get; } = [];

    /// <summary>Fills the two lists for the anchor that the satellite finder is at, and returns the weight of the other matches.</summary>
    /// <param name="bestOdds">Against the anchor's other readings, for each unit of its weight.</param>
    public double Screen(int anchor, double bestOdds)
    {
        Listed.Clear();
        Unlisted.Clear();
        principalIons.Clear();
        var level = likelihood.Intensity(anchor);
        var principal = likelihood.PrincipalIon;
        var unlistedOdds =
            bestOdds * satellites.Ceiling(principal, window.Ions[principal].Adduct.ToNeutralMass(likelihood.CalibratedMz[anchor]), 0);
        var (lowMz, highMz) = FormulaIndex.Window(window.Peaks.Mz[anchor], window.Instrument.WindowPpm);
        var dropped = 0.0;
        foreach (var ion in ionOrder)
        {
            database.Index.Find(lowMz, highMz, ion, matches);
            foreach (var match in CollectionsMarshal.AsSpan(matches))
            {
                var fit = likelihood.AnchorMass(anchor, match.Mz);
                dropped += ScreenListed(anchor, ion, match, level, fit, bestOdds);
                if (ion == principal)
                    principalIons.Add(IonKey(match.Mz));
                else if (hidesPrincipal[ion])
                    dropped += ScreenUnlisted(anchor, ion, match, level, fit, unlistedOdds);
            }
        }

        return dropped
            + KeepLikeliest(Listed, screening.MaxFormulas)
            + KeepLikeliest(Unlisted, screening.MaxFormulas / Tuning.Pruning.FormulasPerUnlisted);
    }

    public Factors ListedPrior(int anchor, int formula) =>
        prior
            .ByKind(database, formula, likelihood.Intensity(anchor), SeenStronger(anchor, formula), TimeFactor(anchor, formula))
            .Times(EvidenceKind.OtherMode, OtherModeFactor(anchor, formula));

    public Factors UnlistedPrior(int anchor, int formula) =>
        Factors.Of(EvidenceKind.Prior, prior.Unlisted(database.Classes[formula], formula, likelihood.Intensity(anchor)));

    private double SeenStronger(int anchor, int formula) =>
        prior.SeenStronger(formula, window.PeakIds[anchor], window.Peaks.RtSeconds[anchor]);

    private double TimeFactor(int anchor, int formula) =>
        database.Times.Length == 0
            ? 1
            : time.Factor(
                Isomers.TimeRatio(database.Times[formula], window.Peaks.RtSeconds[anchor], window.Background.SharePerSecond[anchor])
            );

    private double OtherModeFactor(int anchor, int formula) => otherMode?.Factor(formula, window.PeakIds[anchor]) ?? 1;

    private static long IonKey(double mz) => (long)Math.Round(mz * 1e6);

    private static double KeepLikeliest(List<ScreenedMatch> list, int most)
    {
        if (list.Count <= most)
            return 0;
        list.Sort(
            static (a, b) =>
                a.Odds != b.Odds ? b.Odds.CompareTo(a.Odds)
                : a.Weight != b.Weight ? b.Weight.CompareTo(a.Weight)
                : a.Formula != b.Formula ? a.Formula - b.Formula
                : a.Ion - b.Ion
        );
        var dropped = 0.0;
        foreach (var match in CollectionsMarshal.AsSpan(list)[most..])
            dropped += match.Weight;
        CollectionsMarshal.SetCount(list, most);
        return dropped;
    }

    /// <summary>Returns the weight that was dropped.</summary>
    private double ScreenListed(int anchor, int ion, MainIon match, GridPoint level, double fit, double bestOdds)
    {
        var formula = match.Formula;

        var adduct = window.Ions[ion].Adduct;
        var weight =
            prior.Weight(database.Classes[formula], formula, level, SeenStronger(anchor, formula))
            * TimeFactor(anchor, formula)
            * OtherModeFactor(anchor, formula)
            * fit
            * likelihood.AnchorShare(ion, database.IonClasses[formula]);
        var odds =
            database.Index.Kinds[formula] == FormulaKind.Exotic ? double.MaxValue
            : weight * bestOdds * satellites.Ceiling(ion) < screening.MinFormulaOdds ? 0
            : weight * bestOdds * satellites.Ceiling(ion, adduct.ToNeutralMass(match.Mz), likelihood.ErrorPpm(anchor, match.Mz));
        if (odds < screening.MinFormulaOdds)
            return weight;
        if (database.Index.CanForm(formula, ion))
            Listed.Add(WithSpectrum(anchor, formula, ion, weight, odds));
        return 0;
    }

    /// <inheritdoc cref="ScreenListed"/>
    private double ScreenUnlisted(int anchor, int ion, MainIon match, GridPoint level, double fit, double bestOdds)
    {
        var weight =
            prior.Unlisted(database.Classes[match.Formula], match.Formula, level) * fit * likelihood.AnchorShare(likelihood.PrincipalIon);
        if (
            weight * bestOdds < Tuning.Pruning.NegligibleShare * screening.MinUnlistedOdds
            || !database.Index.CanForm(match.Formula, ion)
            || !principalIons.Add(IonKey(match.Mz))
        )
        {
            return 0;
        }

        if (weight * bestOdds < screening.MinUnlistedOdds)
            return weight;
        Unlisted.Add(WithSpectrum(anchor, match.Formula, ion, weight, weight * bestOdds));
        return 0;
    }

    /// <summary>A spectrum costs too much to weigh before the bound, but it helps to choose among the many that pass.</summary>
    private ScreenedMatch WithSpectrum(int anchor, int formula, int ion, double weight, double odds)
    {
        var factor = spectra.OfIon(anchor, formula, ion);
        return new ScreenedMatch(formula, ion, weight * factor, odds * factor, factor);
    }
}
