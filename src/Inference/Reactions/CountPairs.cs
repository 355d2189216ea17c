using Ionweave.Chemistry;
using Ionweave.Inference.Sharding;

namespace Ionweave.Inference.Reactions;

/// <summary>Counts the pairs of neighbours whose lighter formula lies in a range of the database.</summary>
internal sealed record CountPairs(FormulaKey[] Gains, int First, int End) : ITask<FormulaTable, PairsCounted>
{
    private const string Stage = "pairs";
    private const int FormulasPerTask = 1 << 17;

    public bool CanWait => true;

    public static async Task<long> OfAllAsync(FormulaTable formulas, FormulaKey[] gains, ITaskRunner runner)
    {
        var parts =
            from part in Enumerable.Range(0, (formulas.Count + FormulasPerTask - 1) / FormulasPerTask)
            let task = new CountPairs(gains, part * FormulasPerTask, Math.Min(formulas.Count, (part + 1) * FormulasPerTask))
            select new Work<FormulaTable, PairsCounted>(new TaskId(Stage, 0, part), task.End - task.First, formulas, task);
        return (await runner.RunAsync(Stage, parts)).Sum(part => part.Count);
    }

    public PairsCounted Run(FormulaTable input, CancellationToken cancellation) =>
        new(Gains.Sum(gain => (long)FormulaKeys.Of(input).CountProducts(First, End, gain)));
}

internal sealed record PairsCounted(long Count);
