using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>
/// Takes a study through the rounds of learning: it says which windows to collect statistics from, and fits the next model.
/// </summary>
internal sealed class LearningRounds
{
    private readonly Study study;
    private readonly JointParameters start;
    private readonly AnchorFit anchorFit;
    private readonly int[][] windowsOfRound;

    public LearningRounds(Study study, ShardLimits limits)
    {
        Database = JointDatabase.Of(study);
        Windows = WindowPlan.Plan(study, limits);
        this.study = study;
        start = JointParameters.Start(study);
        anchorFit = new AnchorFit(study, Database, start);
        windowsOfRound =
        [
            .. Enumerable.Range(0, Tuning.Learning.Rounds).Select(round => WindowsOf(round, study.Peaks.Count, Windows.Length)),
        ];
        Model = new LearnedModel(start, [], study.PriorOdds, []);
    }

    public JointDatabase Database { get; }

    public TimeWindow[] Windows { get; }

    public LearnedModel Model { get; private set; }

    /// <summary>As the last round left them, by formula.</summary>
    public AnchorPosterior[] Anchors { get; private set; } = [];

    public int Round { get; private set; }

    /// <summary>The windows of this round; none once all is done.</summary>
    public int[] Due => Round < windowsOfRound.Length ? windowsOfRound[Round] : [];

    public int TaskCount => windowsOfRound.Sum(windows => windows.Length);

    /// <summary>The maximisation step.</summary>
    /// <param name="seen">Of all windows that were due.</param>
    public void Merge(Statistics seen)
    {
        // One such value would spread to every weight, and give an empty result that looks converged.
        if (!Array.TrueForAll(seen.BackgroundCounts, double.IsFinite))
            throw new InvalidOperationException($"Round {Round + 1} of learning gave probabilities that are not numbers.");
        var (fitted, anchors) = anchorFit.Fit(Model, seen);
        var parameters = fitted.Parameters.Fit(start, seen, study);
        Anchors = anchors;
        Round++;
        var lattice =
            study.Connections is null || study.Without.HasFlag(ModelParts.UnlistedRivals) ? 0
            : Due.Length > 0 ? Tuning.Laws.LearningLattice
            : Tuning.Laws.OnLattice;
        Model = fitted with { Parameters = parameters with { Background = parameters.Background with { LatticeWeight = lattice } } };
    }

    /// <summary>Early rounds need only be near, so in a large table they take an even sample.</summary>
    private static int[] WindowsOf(int round, int peaks, int windows)
    {
        var tuning = Tuning.Learning;
        var enough = tuning.PeaksPerRound * (round + 1);
        var stride = round < tuning.Rounds - 1 ? Math.Clamp(peaks / enough, 1, Math.Max(1, windows / tuning.MinWindows)) : 1;
        return [.. Enumerable.Range(0, windows).Where(w => w % stride == (round + (stride / 2)) % stride)];
    }
}
