using Ionweave.Chemistry;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Network;

/// <summary>A range of neutral masses, in which formulas are to be enumerated.</summary>
internal readonly record struct MassWindow(double Low, double High)
{
    /// <summary>
    /// The masses that could give these peaks as any of the ions, ascending and merged, so that no formula is found twice.
    /// </summary>
    public static MassWindow[] Around(double[] mz, IEnumerable<Adduct> adducts, double windowPpm)
    {
        MassWindow[] windows =
        [
            .. adducts.SelectMany(adduct =>
                mz.Select(value => new MassWindow(
                    adduct.ToNeutralMass(value / (1 + (windowPpm * 1e-6))),
                    adduct.ToNeutralMass(value / (1 - (windowPpm * 1e-6)))
                ))
            ),
        ];
        var merged = new List<MassWindow>();
        foreach (var window in windows.At(Arrays.SortOrder(Array.ConvertAll(windows, window => window.Low))))
        {
            if (merged.Count > 0 && window.Low <= merged[^1].High)
                merged[^1] = merged[^1] with { High = Math.Max(merged[^1].High, window.High) };
            else
                merged.Add(window);
        }

        return [.. merged];
    }

    /// <summary>Judged from thin slices of a sample of the windows, so that a hopeless request is refused at once.</summary>
    public static bool HoldMoreThan(int limit, MassWindow[] windows, FormulaEnumerator enumerator)
    {
        const int Probes = 200;
        const double SliceDa = 0.005;
        var stride = Math.Max(1, windows.Length / Probes);
        var estimate = 0.0;
        for (var w = stride / 2; w < windows.Length && estimate <= limit; w += stride)
        {
            var centre = (windows[w].Low + windows[w].High) / 2;
            var width = windows[w].High - windows[w].Low;
            var slice = Math.Min(width, SliceDa);
            estimate += enumerator.Between(centre - (slice / 2), centre + (slice / 2)).Count * (width / slice) * stride;
        }

        return estimate > limit;
    }
}
