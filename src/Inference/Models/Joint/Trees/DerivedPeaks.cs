using System.Runtime.InteropServices;
using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>An origin that a peak could have, with its odds against background.</summary>
/// <param name="Atoms">Of the ion, where the origin tells them; they give its isotopologues.</param>
/// <param name="Likeness">The factor of the odds that is due to correlation and peak shape. Likewise for spectra.</param>
internal readonly record struct DerivedOption(Origin Origin, double Odds, double Likeness, double Spectra, Formula? Atoms)
{
    /// <summary>What is left of given odds by mass and time alone.</summary>
    public double ByPosition(double odds) => odds / Likeness / Spectra;
}

/// <summary>Collects the origins of a window's peaks, and how many of each kind could have been seen.</summary>
internal sealed class DerivedPeaks(Likelihood likelihood, JointParameters parameters, SpectrumFactors spectra)
{
    private readonly List<DerivedOption>?[] options = new List<DerivedOption>?[likelihood.Window.Peaks.Count];
    private readonly double[][] visibility =
    [
        .. Enumerable
            .Range(0, DerivedModel.FirstUsualLoss + 1)
            .Select(rate =>
                IonEvidence.Visibility(parameters.Intensity, likelihood.Detection, drop => DerivedModel.DropDensity(rate, drop))
            ),
    ];

    public double[] Trials { get; } = new double[parameters.Derived.Rates.Length];

    public SpectrumFactors Spectra => spectra;

    /// <summary>What the parent's spectrum says of each peak that could be its fragment without that spectrum.</summary>
    public Dictionary<(int Peak, int Parent), Sighting> Sightings { get; } = [];

    public static DerivedPeaks Find(Likelihood likelihood, JointDatabase database, LearnedModel model)
    {
        var found = new DerivedPeaks(likelihood, model.Parameters, new SpectrumFactors(likelihood, database, model.Parameters.Spectra));
        var without = likelihood.Window.Without;
        var artefacts = new ArtefactFinder(likelihood, found);
        var parents = ParentsIn(likelihood.Window, model.Parents);
        if (!without.HasFlag(ModelParts.Duplicates))
            artefacts.AddDuplicates();
        if (!without.HasFlag(ModelParts.SidePeaks))
            artefacts.AddSidePeaks();
        if (!without.HasFlag(ModelParts.Salts))
            artefacts.AddSalts();
        if (!without.HasFlag(ModelParts.Dimers))
            artefacts.AddDimers(parents);
        if (!without.HasFlag(ModelParts.Fragments))
            new InSourceFragments(likelihood, database, model, found).AddAll(parents);
        return found;
    }

    /// <summary>Likeliest first.</summary>
    public ReadOnlySpan<DerivedOption> Of(int peak) => CollectionsMarshal.AsSpan(options[peak]);

    /// <summary>
    /// A database may list the acids of the mobile phase, which have two carbons at most. Their salts are clusters all the same.
    /// </summary>
    public bool IsOwnSalt(int peak, Formula formula, Adduct ion) =>
        options[peak] is { } list
        && formula.Count("C") <= 2
        && list.Exists(option => option.Origin.IsSalt && ion.IonFormula(formula).Equals(option.Atoms));

    public double OddsOf(int peak) => options[peak]?.Sum(option => option.Odds) ?? 0;

    /// <summary>
    /// Related metabolites co-elute far more often than chance has it, as glycine and serine do, so time and mass alone can speak for a
    /// fragment against a listed formula only so far. This is the factor on a peak's fragments and on its lone unknown alike that keeps
    /// them within that, and leaves their odds against each other. Correlation, peak shape and spectra count in full.
    /// </summary>
    /// <param name="listed">The likeliest formula's weight, apart from its isotopologues and spectrum; likewise the unknown's.</param>
    public double FragmentScale(int peak, double listed, double unknown)
    {
        var tuning = Tuning.Derived;
        var floor = tuning.MaxFragmentPrior * likelihood.AnchorMass(peak, likelihood.CalibratedMz[peak]);
        var odds = 0.0;
        var excess = 0.0;
        foreach (var option in Of(peak))
        {
            if (option.Origin.Role != FeatureRole.Fragment)
                continue;
            var isTypical = option.Origin.Rate >= DerivedModel.FirstUsualLoss && option.Origin.Source < peak;
            odds += option.ByPosition(option.Odds);
            excess += option.ByPosition(option.Odds) / (floor + (listed * (isTypical ? tuning.MaxUsualOdds : tuning.MaxFragmentOdds)));
        }

        return odds == 0 ? 1 : (unknown + (odds / (1 + excess))) / (unknown + odds);
    }

    /// <summary>Beyond the most that are kept, the least likely origin passes its odds to the likeliest.</summary>
    /// <param name="density">Over that of background, for a rate of 1.</param>
    /// <param name="likelyAtoms">Where the origin does not tell the atoms for sure: those to weigh the peak's own spectrum by.</param>
    public void Add(
        int peak,
        Origin origin,
        double density,
        Formula? atoms = null,
        Sighting sighting = Sighting.None,
        Formula? likelyAtoms = null
    )
    {
        var odds = parameters.Derived.Rates[origin.Rate] * density;
        if (sighting != Sighting.None && odds >= Tuning.Derived.MinOdds)
            Sightings[(peak, origin.Source)] = sighting;
        var byParent = parameters.ParentSpectra.Factor(sighting, origin.Source < peak);
        if (!(odds * byParent >= Tuning.Derived.MinOdds))
            return;
        var bySpectra = byParent * spectra.OfDerived(peak, origin.Role, atoms ?? likelyAtoms);
        odds *= bySpectra;
        var likeness = origin.Role == FeatureRole.Fragment ? likelihood.Likeness(peak, origin.Source) : 1;
        options[peak] ??= [];
        var list = options[peak]!;
        var place = list.FindLastIndex(other => other.Odds >= odds) + 1;
        list.Insert(place, new DerivedOption(origin, odds, likeness, bySpectra, atoms));
        if (list.Count <= Tuning.Derived.MaxOrigins)
            return;
        list[0] = list[0] with { Odds = list[0].Odds + list[^1].Odds };
        list.RemoveAt(list.Count - 1);
    }

    /// <summary>Counts a parent as far as what it gives would be detected.</summary>
    public void AddTrial(int rate, int parent, double probability) =>
        Trials[rate] += likelihood.Window.IsOwned[parent]
            ? probability * likelihood.Intensity(parent).Read(visibility[Math.Min(rate, DerivedModel.FirstUsualLoss)])
            : 0;

    /// <summary>Numbered as in the window.</summary>
    private static ParentIon[] ParentsIn(TimeWindow window, ParentIon[] all)
    {
        var parents = new List<ParentIon>();
        var peak = 0;
        foreach (var parent in all)
        {
            while (peak < window.PeakIds.Length - 1 && window.PeakIds[peak] < parent.Peak)
                peak++;
            if (window.PeakIds[peak] == parent.Peak)
                parents.Add(parent with { Peak = peak });
        }

        return [.. parents];
    }
}
