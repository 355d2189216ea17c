using Ionweave.Chemistry;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Sharding;

namespace Ionweave.Messages.Tasks;

internal static class NetworkTasks
{
    public static readonly Dictionary<string, Type> Types = new()
    {
        ["network-chain"] = typeof(RunNetworkChain),
        ["network-shard"] = typeof(NetworkModel),
        ["network-trace"] = typeof(NetworkChainCompleted),
        ["network-study"] = typeof(DrawNetworkChain),
        ["network-enumerate"] = typeof(EnumerateFormulas),
        ["network-windows"] = typeof(MassWindow[]),
        ["network-formulas"] = typeof(FormulasEnumerated),
    };
}

internal sealed record DrawNetworkChain(double Delta, ChainOrder Order, NetworkStart Start) : ITask<NetworkModel, ChainDrawn>
{
    public ChainDrawn Run(NetworkModel input, CancellationToken cancellation) =>
        ChainDrawn.Time(input.PeakCount, Order, () => NetworkChain.Draw(input, Delta, Order, Start, cancellation));
}

/// <param name="Bounds">As <see cref="ElementBounds.Parse"/> reads them.</param>
internal sealed record EnumerateFormulas(string Bounds) : ITask<MassWindow[], FormulasEnumerated>
{
    public FormulasEnumerated Run(MassWindow[] input, CancellationToken cancellation)
    {
        var enumerator = new FormulaEnumerator(ElementBounds.Parse(Bounds));
        var formulas = new List<Formula>();
        foreach (var (low, high) in input)
        {
            cancellation.ThrowIfCancellationRequested();
            formulas.AddRange(enumerator.Between(low, high));
        }

        return new FormulasEnumerated([.. formulas]);
    }
}

internal sealed record FormulasEnumerated(Formula[] Formulas);
