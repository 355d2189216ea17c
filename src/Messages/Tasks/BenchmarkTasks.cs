using Ionweave.Chemistry;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Studies.Benchmarks;
using Ionweave.Inference.Studies.Decoys;

namespace Ionweave.Messages.Tasks;

internal static class BenchmarkTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["benchmark-draw"] = typeof(DrawDecoys),
        ["benchmark-source"] = typeof(DecoyLists),
        ["benchmark-decoys"] = typeof(DrawnDecoys),
        ["benchmark-cell"] = typeof(JudgeCell),
        ["benchmark-sample"] = typeof(BenchmarkSample),
        ["benchmark-verdict"] = typeof(Verdicts),
        ["benchmark-score"] = typeof(ScoreVerdicts),
        ["benchmark-verdicts"] = typeof(Verdicts[]),
        ["benchmark-scores"] = typeof(Scores),
    };
}

/// <summary>A <see cref="DecoySource"/> as it travels.</summary>
internal sealed record DecoyLists(Formula[]? Pool, Formula[]? Near, double Ppm, double MinMass, double MaxMass, Formula[] Excluded)
{
    public static DecoyLists Of(DecoySource source) =>
        new(source.Pool, source.Near, source.Ppm, source.MinMass, source.MaxMass, [.. source.Excluded]);

    public DecoySource ToSource() => new(Pool, Near, Ppm, MinMass, MaxMass, Excluded.ToHashSet());
}

/// <param name="Unfilled">How many there were before the rest was made up from across the range.</param>
internal sealed record DrawnDecoys(FormulaTable Formulas, int Unfilled);

internal sealed record DrawDecoys(int Count, long Seed) : ITask<DecoyLists, DrawnDecoys>
{
    public DrawnDecoys Run(DecoyLists input, CancellationToken cancellation)
    {
        var source = input.ToSource();
        var first = source.Draw(Count, Seed);
        return new DrawnDecoys(FormulaTable.Of(source.Fill(first, Count, Seed)), first.Length);
    }
}

/// <summary>Its input holds the annotation of each seed.</summary>
internal sealed record ScoreVerdicts : ITask<Verdicts[], Scores>
{
    public Scores Run(Verdicts[] input, CancellationToken cancellation) => Scores.Of(input);
}
