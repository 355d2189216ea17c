using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Models.Joint.Learning;

/// <summary>
/// Takes a study through the rounds of learning: it says which windows to collect evidence from, and fits the next model.
/// </summary>
internal sealed class LearningRounds
{
    public const int Count = 4;

    private static readonly int[] EnoughPeaks = [4000, 8000, 12_000];

    private readonly Learner learner;
    private readonly int[][] windowsOfRound;

    public LearningRounds(Study study, ShardLimits limits)
    {
        Database = JointDatabase.Of(study);
        Windows = WindowPlan.Plan(study, limits);
        learner = new Learner(study);
        windowsOfRound = [.. Enumerable.Range(0, Count).Select(round => WindowsOf(round, study.Peaks.Count, Windows.Length))];
        Model = learner.Start;
    }

    public JointDatabase Database { get; }

    public TimeWindow[] Windows { get; }

    public LearnedModel Model { get; private set; }

    public int Round { get; private set; }

    /// <summary>The windows of this round; none once all is done.</summary>
    public int[] Due => Round < Count ? windowsOfRound[Round] : [];

    public int TaskCount => windowsOfRound.Sum(windows => windows.Length);

    /// <param name="evidence">Of each window that was due.</param>
    public void Merge(WindowStatistics[] evidence)
    {
        Model = learner.Update(Model, Windows.At(Due), evidence);
        Round++;
    }

    /// <summary>Early rounds need only be near, so in a large table they take an even sample.</summary>
    private static int[] WindowsOf(int round, int peaks, int windows)
    {
        var stride = round < EnoughPeaks.Length ? Math.Clamp(peaks / EnoughPeaks[round], 1, Math.Max(1, windows / 3)) : 1;
        return [.. Enumerable.Range(0, windows).Where(w => w % stride == (round + (stride / 2)) % stride)];
    }
}
