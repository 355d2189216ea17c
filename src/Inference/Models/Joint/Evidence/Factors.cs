using System.Runtime.CompilerServices;
using Ionweave.Inference.Data;

namespace Ionweave.Inference.Models.Joint.Evidence;

/// <summary>
/// A weight as one factor for each <see cref="EvidenceKind"/>. The sampler takes their product, and the results show them apart.
/// </summary>
[InlineArray((int)EvidenceKind.Count)]
internal struct Factors
{
    private double first;

    public static Factors Of(EvidenceKind kind, double factor)
    {
        var factors = default(Factors);
        for (var other = 0; other < (int)EvidenceKind.Count; other++)
            factors[other] = 1;
        factors[(int)kind] = factor;
        return factors;
    }

    public readonly double Product()
    {
        var product = 1.0;
        foreach (var factor in this)
            product *= factor;
        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Factors Times(EvidenceKind kind, double factor)
    {
        var factors = this;
        factors[(int)kind] *= factor;
        return factors;
    }

    /// <summary>These factors, with that of one kind changed so that they give this product.</summary>
    public readonly Factors WithProduct(EvidenceKind kind, double product) => Times(kind, product / Product());
}

/// <summary>The natural logarithms of <see cref="Factors"/>, as a node keeps them for the results.</summary>
[InlineArray((int)EvidenceKind.Count)]
internal struct LogFactors
{
    private float first;

    public static LogFactors Of(in Factors factors, double power)
    {
        var logs = default(LogFactors);
        for (var kind = 0; kind < (int)EvidenceKind.Count; kind++)
            logs[kind] = factors[kind] == 1 ? 0 : (float)(power * Math.Log(factors[kind]));
        return logs;
    }
}
