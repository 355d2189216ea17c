namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>The laws of peaks that are no compound of their own. See <see cref="Tuning"/> for their origin.</summary>
internal sealed record DerivedTuning(
    // Where the rates start: peaks for each parent, or each pair of them for dimers, and the odds of a series' simplest salt.
    double Duplicates = 0.02,
    double SidePeaks = 0.3,
    double Dimers = 0.02,
    double SubFormulas = 0.5,
    double SmallLosses = 0.1,
    double UsualLosses = 0.005,
    double SaltOdds = 0.05,
    // What the start of each rate is worth, in peaks.
    double PriorPeaks = 2,
    // The probability from which an anchor is a parent in the next round, and of a dimer's two.
    double MinParent = 0.1,
    double MinMonomer = 0.5,
    // The most that time and mass make of a fragment: as a prior of its own, and as odds against a listed formula, in general and for a
    // usual loss from a stronger parent.
    double MaxFragmentPrior = 0.005,
    double MaxFragmentOdds = 0.5,
    double MaxUsualOdds = 3,
    // In log intensity: the drop after a usual loss and after any other, their spread, and the most that a fragment exceeds its parent.
    double UsualLossDrop = 2,
    double FragmentDrop = 2.5,
    double FragmentDropSpread = 2,
    double MaxFragmentRise = 3,
    // How many times likelier a part is as a fragment, for each unit of its prior probability as a compound. Stable molecules are both.
    double ListedPartFactor = 100,
    // The candidates among which such parts are counted.
    int PartSample = 200,
    // Spreads of a link in time within which a fragment, a dimer or a side peak is looked for.
    double ReachSpreads = 5,
    // A duplicate's spread in time over that of a satellite; the least, as a split peak's parts lie across its width; that of its drop.
    double DuplicateSpreads = 2,
    double MinDuplicateSeconds = 1,
    double DuplicateDropSpread = 1.5,
    // The chance that another compound's peak is resolved from a stronger one of its m/z that close. Every rival of a duplicate pays it.
    double ResolvedShare = 0.2,
    // Side peaks lie within so many m/z of a peak that is so far above the table's median, below 1% of it, and with this spread of drops.
    double SideReachMz = 0.2,
    double MinSideParent = 6,
    double MinSideDrop = 4.6,
    double SideDropSpread = 2,
    // The log intensity above the table's median from which a compound forms dimers with others, and the most partners that it has.
    double MinMonomerLevel = 3,
    int MaxPartners = 20,
    // The odds against background from which an origin is kept, and the most that are kept for one peak.
    double MinOdds = 0.1,
    int MaxOrigins = 3
);
