using CsCheck;

namespace Ionweave.Tests.Support;

internal static class Seeded
{
    public static Gen<T> OneOf<T>(params T[] values) => Gen.Int[0, values.Length - 1].Select(index => values[index]);

    /// <summary>Checks a property on the same values at every run. CsCheck's own runner fixes only its first.</summary>
    public static void ForAll<T>(this Gen<T> generator, int count, Action<T> check)
    {
        var random = new PCG(1, 20261);
        for (var i = 0; i < count; i++)
            check(generator.Generate(random, null, out _));
    }
}
