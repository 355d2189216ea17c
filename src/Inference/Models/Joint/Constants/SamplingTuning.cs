namespace Ionweave.Inference.Models.Joint.Constants;

/// <summary>How chains spend their steps. None of this changes the posterior. See <see cref="Tuning"/> for their origin.</summary>
internal sealed record SamplingTuning(
    // States of a component that is enumerated. Measured: they cost about as much as four chains.
    double MaxEnumeratedStates = 50_000,
    // Sweeps of the pilot, and those of them that pass before it takes notes; and counted sweeps for each one of warm-up.
    int PilotSweeps = 12,
    int PilotBurnIn = 4,
    int SweepsPerWarmup = 8,
    // The ratio of weights at which the pilot jumps to another state, so that chains stay apart among modes that matter.
    double MinJumpOdds = 100,
    // The probability of a change below which a step is mostly wasted.
    double MinChange = 0.02,
    // The least probabilities of a root in the first and the second tier.
    double FirstTierProbability = 0.02,
    double SecondTierProbability = 2e-4,
    // The ratio of attachments to the bound on roots from which a step tries the squeeze.
    double SqueezeRatio = 4,
    // The probability from which a root always passes its probability down to its children.
    double RouletteProbability = 0.05,
    // Regrowths for each sweep at an anchor, usually and where chains disagreed, and the most sweeps whose attempts are saved up.
    double RegrowthRate = 0.05,
    double SlowRegrowthRate = 0.5,
    int MaxSavedSweeps = 4,
    // Isotopologues from which an anchor without satellites is regrown too.
    int RichPattern = 3,
    // Shares of the proposals: no root; the roots that earlier chains found, from this probability on; a rival anchor in the block.
    double NoRootShare = 0.2,
    double FoundShare = 0.9,
    double MinFound = 0.01,
    double RivalShare = 0.3,
    // The power of its priced weight by which a root is proposed. One that seems 100,000 times lighter comes a quarter as often.
    double ProposalPower = 0.125,
    // The share of regrowths that price a peak without the block's others. With them it is too dear; without, seldom much too cheap.
    double PricedAloneShare = 0.85,
    // Ratios of weights: within which an isotopologue suits two roots alike, and to which the first test of a regrowth is bounded.
    double AlikeWeights = 30,
    double MaxFirstFactor = 60,
    // In an extension, the probability from which a node competes, and the share of its root's from which a child joins a block.
    double MinCompetitor = 0.02,
    double MinHeldShare = 0.1,
    // In an extension, sweeps between visits near the slow peaks and farther off; visits to the rest, and if that must pass R-hat again.
    int NearPeriod = 4,
    int FarPeriod = 8,
    int RestVisits = 16,
    int WholeVisits = 64,
    // A peak is redrawn with its parent if the links of at least the first probability give that one parent the second.
    double MinParentLink = 0.005,
    double SureParent = 0.95,
    // Extensions that anything gets, and that a cheap focus gets: so many peaks swept for as long as the first segment.
    int Extensions = 2,
    int CheapExtensions = 4,
    int CheapPeakSegments = 24_000
);
