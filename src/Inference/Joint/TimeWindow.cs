using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Matching;

namespace Ionweave.Inference.Joint;

/// <summary>
/// All that a sampler needs to weigh the peaks of one stretch of time: those that it owns, and a margin of their
/// co-eluting neighbours. <paramref name="Matches"/> index this window's own peaks and formulas.
/// </summary>
/// <param name="PeakIds">Each peak's index in the whole run, ascending.</param>
/// <param name="FormulaIds">Each formula's index in the whole database.</param>
internal sealed record TimeWindow(
    int[] PeakIds,
    bool[] IsOwned,
    Peaks Peaks,
    Background Background,
    IonMatch[] Matches,
    int[] FormulaIds,
    Formula[] Formulas,
    int[] FormulaClasses,
    IonType[] Ions,
    Instrument Instrument
);
