using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.MetAssign;

/// <summary>The three probabilities that the paper gives a peak's position.</summary>
internal readonly record struct PeakAssignment(Position Position, double Prior, double Posterior, double Filtered);

/// <param name="AtLevel">The probability that at least 1, 2, ... good peaks belong to the formula.</param>
internal sealed record FormulaSupport(int Formula, double[] AtLevel);

/// <param name="Assignments">For each peak, likeliest first.</param>
/// <param name="Supports">In the order of the annotation's compounds.</param>
internal sealed record MetAssignResult(Annotation Annotation, PeakAssignment[][] Assignments, FormulaSupport[] Supports);

/// <summary>Turns the draws into the probabilities of section 2.3. An instance is a formula's site.</summary>
internal sealed class MetAssignAnnotation
{
    private const double MinInstance = 0.01;
    private const int Levels = MetAssignSettings.Levels;

    private readonly MixturePlan plan;
    private readonly PeakPosterior?[] posteriors;
    private readonly int chains;
    private readonly bool diagnoses;
    private readonly List<InstanceResult> instances = [];
    private readonly int[] instanceOfSite;

    // Good peaks in each draw. Shards are independent, so their draws may be paired in any way: here, by their place.
    private readonly int[] ofSite;
    private readonly int[] ofFormula;

    private MetAssignAnnotation(MixturePlan plan, PeakPosterior?[] posteriors, int chains, bool diagnoses)
    {
        this.diagnoses = diagnoses;
        this.plan = plan;
        this.posteriors = posteriors;
        this.chains = chains;
        instanceOfSite = Arrays.Filled(plan.SiteCount, -1);
        var draws = posteriors.Max(posterior => posterior?.Picks.Length ?? 0);
        ofSite = new int[draws];
        ofFormula = new int[draws];
    }

    /// <param name="posteriors">Null for a peak that matches nothing.</param>
    /// <param name="diagnoses">False leaves the precision of compounds unknown.</param>
    public static MetAssignResult Assemble(MixturePlan plan, PeakPosterior?[] posteriors, int chains, bool diagnoses = true)
    {
        var assembler = new MetAssignAnnotation(plan, posteriors, chains, diagnoses);
        var formulas = Enumerable
            .Range(0, plan.Positions.Length)
            .Where(position => assembler.PosteriorOf(position).Filtered > 0)
            .GroupBy(position => plan.Positions[position].Formula)
            .OrderBy(positions => positions.Key)
            .Select(positions => assembler.Support(positions.Key, positions))
            .ToArray();
        var assignments = new PeakAssignment[posteriors.Length][];
        var peaks = new PeakResult[posteriors.Length];
        for (var peak = 0; peak < peaks.Length; peak++)
            (peaks[peak], assignments[peak]) = assembler.OfPeak(peak);

        var annotation = Annotation.Complete(peaks, [.. assembler.instances], formulas.Select(formula => formula.Compound));
        var supports = formulas.ToDictionary(formula => formula.Compound.Formula, formula => formula.Support);
        return new MetAssignResult(annotation, assignments, Array.ConvertAll(annotation.Compounds, compound => supports[compound.Formula]));
    }

    private static double[] AtLevels(int[] goodPeaks)
    {
        var shares = new double[Levels];

        // Most formulas hold a peak in few draws, which a vector search finds.
        for (var draw = 0; goodPeaks.AsSpan(draw).IndexOfAnyExcept(0) is >= 0 and var ahead; draw++)
        {
            draw += ahead;
            shares[Math.Min(goodPeaks[draw], Levels) - 1]++;
        }

        for (var level = Levels - 2; level >= 0; level--)
            shares[level] += shares[level + 1];
        return Array.ConvertAll(shares, count => count / goodPeaks.Length);
    }

    private PositionPosterior PosteriorOf(int position)
    {
        var peak = plan.Positions[position].Peak;
        return posteriors[peak]!.Positions[position - plan.PositionsOf(peak).First];
    }

    private (CompoundResult Compound, FormulaSupport Support) Support(int formula, IEnumerable<int> positions)
    {
        Array.Clear(ofFormula);
        var anchor = -1;
        var best = -1.0;
        foreach (var site in positions.GroupBy(position => plan.Sites[position]))
        {
            Array.Clear(ofSite);
            foreach (var position in site)
                CountGoodDraws(position);
            var probability = AtLevels(ofSite).Average();

            // The strongest peak that is likely there, or else the likeliest.
            var peak = plan.Positions[site.MaxBy(position => Math.Min(0.5, PosteriorOf(position).Filtered))].Peak;
            if (probability > best)
            {
                anchor = peak;
                best = probability;
            }
            if (probability < MinInstance)
                continue;
            instanceOfSite[site.Key] = instances.Count;
            instances.Add(
                new InstanceResult(formula, peak, probability, site.All(position => PosteriorOf(position).Precision.IsConverged))
            );
        }

        var levels = AtLevels(ofFormula);
        var precision = diagnoses ? Diagnose() : new Precision(double.NaN, double.NaN, double.NaN, IsConverged: false);
        return (new CompoundResult(formula, levels.Average(), 0, anchor, 0, precision), new FormulaSupport(formula, levels));
    }

    private Precision Diagnose()
    {
        var scores = Array.ConvertAll(ofFormula, count => (double)Math.Min(count, Levels) / Levels);
        return new RealDraws([.. scores.Chunk(scores.Length / chains)]).Diagnose(Precision.MaxCompoundMcse);
    }

    /// <summary>A peak whose chains were not extended has fewer draws, each of which then stands for several.</summary>
    private void CountGoodDraws(int position)
    {
        var peak = plan.Positions[position].Peak;
        var picks = posteriors[peak]!.Picks;
        var wanted = Pick.Of(position - plan.PositionsOf(peak).First, isGood: true);
        var repeats = ofSite.Length / picks.Length;
        for (var draw = 0; picks.AsSpan(draw).IndexOf(wanted) is >= 0 and var ahead; draw++)
        {
            draw += ahead;
            for (var i = draw * repeats; i < (draw + 1) * repeats; i++)
            {
                ofSite[i]++;
                ofFormula[i]++;
            }
        }
    }

    private (PeakResult Result, PeakAssignment[] Assignments) OfPeak(int peak)
    {
        var (first, count) = plan.PositionsOf(peak);
        var total = 0.0;
        foreach (var position in plan.Positions.AsSpan(first, count))
            total += position.MassLikelihood;
        List<PeakCall> calls = [];
        List<PeakAssignment> assignments = [];
        for (var p = first; p < first + count; p++)
        {
            var position = plan.Positions[p];
            var (raw, filtered, precision) = PosteriorOf(p);
            var prior = position.MassLikelihood / total;
            if (Math.Max(prior, raw) < Annotation.MinCall)
                continue;
            assignments.Add(new PeakAssignment(position, prior, raw, filtered));
            calls.Add(
                new PeakCall(
                    position.Formula,
                    position.Ion,
                    position.Isotopologue,
                    position.TheoreticalMz,
                    filtered,
                    prior,
                    instanceOfSite[plan.Sites[p]],
                    precision
                )
            );
        }

        return (
            Annotation.Rank(calls, posteriors[peak]?.IsConverged ?? true),
            [.. assignments.OrderByDescending(assignment => (assignment.Filtered, assignment.Posterior, assignment.Prior))]
        );
    }
}
