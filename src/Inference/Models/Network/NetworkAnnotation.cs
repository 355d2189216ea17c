using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Retention;

namespace Ionweave.Inference.Models.Network;

/// <summary>Turns the probabilities of readings into calls, instances and compounds.</summary>
internal sealed class NetworkAnnotation
{
    private const double MinInstance = 0.01;

    private readonly Study study;
    private readonly Reading[] readings;
    private readonly NetworkModel model;
    private readonly double[] probabilities;
    private readonly Precision[] precisions;
    private readonly int[] instanceOfReading;
    private readonly List<InstanceResult> instances = [];

    /// <param name="shards">In the order of the readings.</param>
    public NetworkAnnotation(Study study, Reading[] readings, NetworkModel model, NetworkPosterior[] shards)
    {
        this.study = study;
        this.readings = readings;
        this.model = model;
        probabilities = Arrays.Join(shards, shard => shard.Probabilities);
        precisions = Arrays.Join(shards, shard => shard.Precisions);
        instanceOfReading = Arrays.Filled(readings.Length, -1);
    }

    /// <param name="likelihoodTotals">For each peak, the mass likelihood summed over its candidates.</param>
    public Annotation Assemble(double[] likelihoodTotals, NetworkParameters settings)
    {
        var genuine = Presence.OfReadings(study, readings, model, probabilities);
        var ofFormula = new Buckets(
            [.. readings.Select((reading, r) => reading.IsMain && probabilities[r] >= Annotation.MinCall ? reading.Match.Formula : -1)],
            study.Candidates.Count
        );
        var compounds = new List<CompoundResult>();
        var presence = new double[study.Candidates.Count];
        for (var formula = 0; formula < ofFormula.Count; formula++)
        {
            if (ofFormula[formula].IsEmpty)
                continue;
            compounds.Add(AddInstances(ofFormula[formula].ToArray(), genuine));
            presence[formula] = compounds[^1].Probability;
        }

        var times = new TimeLikelihood(study);
        return Annotation.Complete(
            Calls(likelihoodTotals),
            [.. instances.Select(instance => WithIsomer(instance, times, presence, settings))],
            compounds
        );
    }

    /// <summary>
    /// The best-supported reading anchors an instance, and takes along the readings that it is linked to. The formula is as
    /// likely as its best instance: many poor matches at other times are what chance gives, and do not add up to a good one.
    /// </summary>
    private CompoundResult AddInstances(int[] mains, double[] genuine)
    {
        mains = mains.At(Arrays.SortOrder(Array.ConvertAll(mains, r => -probabilities[r] * genuine[r])));
        foreach (var anchor in mains)
        {
            if (instanceOfReading[anchor] < 0 && probabilities[anchor] * genuine[anchor] >= MinInstance)
            {
                Gather(anchor, instances.Count);
                var (peak, formula, _, _, _, _) = readings[anchor].Match;
                instances.Add(new InstanceResult(formula, peak, probabilities[anchor] * genuine[anchor], precisions[anchor].IsConverged));
            }
        }

        // A formula that some peak may well be called as keeps its row, however poor the match.
        var best = mains[0];
        var isListed = Array.Exists(mains, r => probabilities[r] >= MinInstance);
        return new CompoundResult(
            readings[best].Match.Formula,
            Math.Max(isListed ? Annotation.MinCompound : 0, probabilities[best] * genuine[best]),
            0,
            readings[best].Match.Peak,
            0,
            precisions[best] with
            {
                Mcse = precisions[best].Mcse * genuine[best],
            }
        );
    }

    private void Gather(int anchor, int instance)
    {
        instanceOfReading[anchor] = instance;
        foreach (var partner in Unplaced(anchor))
        {
            instanceOfReading[partner] = instance;
            foreach (var isotopologue in readings[partner].IsMain ? Unplaced(partner).FindAll(r => !readings[r].IsMain) : [])
                instanceOfReading[isotopologue] = instance;
        }

        List<int> Unplaced(int reading) =>
            [
                .. model
                    .LinksOf(reading)
                    .ToArray()
                    .Where(link => link.JoinsPartners && instanceOfReading[link.Target] < 0)
                    .Select(link => link.Target),
            ];
    }

    private PeakResult[] Calls(double[] likelihoodTotals)
    {
        var peaks = Arrays.Filled(study.Peaks.Count, Annotation.Rank([], isConverged: true));
        var calls = new List<PeakCall>();
        foreach (var (first, end) in model.ChoiceStarts.Zip(model.ChoiceStarts[1..]))
        {
            calls.Clear();
            for (var r = first; r < end; r++)
            {
                var (peak, formula, ion, label, mz, likelihood) = readings[r].Match;
                calls.Add(
                    new PeakCall(
                        formula,
                        ion,
                        label,
                        mz,
                        probabilities[r],
                        likelihood / likelihoodTotals[peak],
                        instanceOfReading[r],
                        precisions[r]
                    )
                );
            }

            peaks[readings[first].Match.Peak] = Annotation.Rank(calls, calls.TrueForAll(call => call.Precision.IsConverged));
        }

        return peaks;
    }

    /// <summary>Isomers are told apart by their priors, their times, and how many of their own reaction partners are present.</summary>
    private InstanceResult WithIsomer(InstanceResult instance, TimeLikelihood times, double[] presence, NetworkParameters settings)
    {
        var weights = study
            .Candidates[instance.Formula]
            .Compounds.Select(
                (compound, isomer) =>
                    settings.PriorOf(compound)
                    * times.Ratio(instance.Formula, isomer, study.Peaks.RtSeconds[instance.Anchor])
                    * (settings.Delta + (model.Connections.NeighboursOfCompound?[compound.Id].Sum(formula => presence[formula]) ?? 0))
            )
            .ToArray();
        var highest = weights.Max();
        return highest == weights.Min()
            ? instance
            : instance with
            {
                Isomer = Array.IndexOf(weights, highest),
                IsomerProbability = highest / weights.Sum(),
            };
    }
}
