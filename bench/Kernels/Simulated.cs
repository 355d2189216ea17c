using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Studies.Decoys;
using Ionweave.Inference.Studies.Simulation;

namespace Ionweave.Kernels;

internal static class Simulated
{
    /// <summary>20,000 features in three samples, against their own formulas and 100,000 decoys.</summary>
    public static Study Study()
    {
        var simulated = Simulator.Run(20_000, 3, Polarity.Positive, seed: 1, library: []);
        var decoys = RangeDecoys.Draw(100_000, RangeDecoys.UsualMinMass, RangeDecoys.UsualMaxMass, new HashSet<Formula>(), seed: 1);
        var candidates = CandidateTable.Of([.. simulated.Database, .. decoys.Select(formula => new Compound("", "", formula))]);
        return Ionweave.Inference.Data.Study.Of(
            Peaks.From(simulated.Table, out _),
            candidates,
            IonList.Default(Polarity.Positive),
            10,
            0,
            flatPrior: false
        );
    }
}
