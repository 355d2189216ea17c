using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Joint.Constants;
using Ionweave.Inference.Models.Joint.Evidence;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;

namespace Ionweave.Inference.Models.Joint.Trees;

/// <summary>
/// Weighs a window's peaks as fragments of the compounds that the last round found. Belief flows only from the heavier peak to the
/// lighter, so a formula gains nothing by the fragments that it could explain.
/// </summary>
internal sealed class InSourceFragments(Likelihood likelihood, JointDatabase database, LearnedModel model, DerivedPeaks found)
{
    private static readonly MzIndex LossIndex = new(Array.ConvertAll(NeutralLosses.All, loss => loss.Formula.MonoisotopicMass));

    private readonly TimeWindow window = likelihood.Window;
    private readonly WindowIndex index = WindowIndex.Of(likelihood.Window);
    private readonly InstancePrior prior = new(model, likelihood.Window.Instrument);
    private readonly Adduct principal = likelihood.Window.Ions[likelihood.PrincipalIon].Adduct;
    private readonly double[] mz = likelihood.CalibratedMz;
    private readonly double[] reachSeconds = [.. likelihood.CalibratedMz.Select((_, peak) => likelihood.DerivedReachSeconds(peak))];
    private readonly List<MainIon> matches = [];
    private readonly Dictionary<int, (FragmentFinder, double)> partsOfFormula = [];
    private readonly ParentSpectra spectra = new(likelihood, database);

    /// <summary>The losses that lie within a tolerance of a difference in m/z, and some beside it.</summary>
    public static ReadOnlySpan<int> LossesAround(double difference, double toleranceDa) =>
        LossIndex.Around(difference - toleranceDa, difference + toleranceDa);

    public void AddAll(ParentIon[] parents)
    {
        var farthest = Math.Min(reachSeconds.Max(), window.Instrument.CoElutionSeconds);
        foreach (var readings in parents.GroupBy(parent => parent.Peak))
        {
            var parent = readings.Key;
            var listed = readings
                .Where(one => one.Formula >= 0)
                .Select(one => new Reading(
                    one.Probability,
                    window.Ions[one.Ion].Adduct.IonFormula(database.Formulas[one.Formula]),
                    PartsOf(one.Formula)
                ))
                .ToArray();
            var unknown = readings.Sum(one => one.Formula < 0 ? one.Probability : 0);
            AddTrials(parent, listed, unknown);
            spectra.MoveTo(parent, readings);
            foreach (var peak in index.Around(window.Peaks.RtSeconds[parent], farthest))
            {
                if (
                    mz[peak] < mz[parent] - 2
                    && Math.Abs(likelihood.SecondsApart(peak, parent)) <= reachSeconds[peak]
                    && window.Peaks.LogIntensity[peak] <= window.Peaks.LogIntensity[parent] + Tuning.Derived.MaxFragmentRise
                )
                {
                    AddLosses(peak, parent, listed, unknown);
                    AddParts(peak, parent, listed);
                }
            }
        }
    }

    private static double CanLose(Reading[] listed, Formula loss)
    {
        var probability = 0.0;
        foreach (var reading in listed)
            probability += reading.Atoms.Contains(loss) ? reading.Probability : 0;
        return probability;
    }

    private void AddTrials(int parent, Reading[] listed, double unknown)
    {
        var known = listed.Sum(reading => reading.Probability);
        found.AddTrial(DerivedModel.SubFormula, parent, known);
        found.AddTrial(DerivedModel.SmallLoss, parent, unknown + known);
        foreach (var (i, loss) in NeutralLosses.Usual.Index())
            found.AddTrial(DerivedModel.FirstUsualLoss + i, parent, unknown + CanLose(listed, loss));
    }

    /// <summary>By the distance between the two peaks, which needs no formula.</summary>
    private void AddLosses(int peak, int parent, Reading[] listed, double unknown)
    {
        var spreadPpm = likelihood.DistanceSpreadPpm(peak, parent) * mz[parent] / mz[peak];
        var reachPpm = Math.Min(Tuning.Derived.ReachSpreads * spreadPpm, window.Instrument.WindowPpm * mz[parent] / mz[peak]);
        var small = 0.0;
        var likeliest = (Density: 0.0, Loss: (Formula?)null);
        foreach (var i in LossesAround(mz[parent] - mz[peak], reachPpm * mz[peak] * 1e-6))
        {
            var (formula, usual, share) = NeutralLosses.All[i];
            var errorPpm = likelihood.ErrorPpm(peak, mz[parent] - formula.MonoisotopicMass);
            var density =
                Math.Abs(errorPpm) <= reachPpm ? share * (unknown + CanLose(listed, formula)) * StudentT.Density(errorPpm, spreadPpm) : 0;
            if (usual >= 0)
            {
                Add(peak, parent, DerivedModel.FirstUsualLoss + usual, density, likelyAtoms: Rest(formula));
                continue;
            }

            small += density;
            likeliest = density > likeliest.Density ? (density, formula) : likeliest;
        }

        Add(peak, parent, DerivedModel.SmallLoss, small, likelyAtoms: Rest(likeliest.Loss));

        Formula? Rest(Formula? loss) => loss is not null && found.Spectra.HasSpectrum(peak) ? RestAfter(loss, peak, listed, unknown) : null;
    }

    /// <summary>The atoms that the parent's likeliest reading leaves; null if that is an unknown compound, or has two charges.</summary>
    private Formula? RestAfter(Formula loss, int peak, Reading[] listed, double unknown)
    {
        var best = listed.Where(reading => reading.Atoms.Contains(loss)).DefaultIfEmpty().MaxBy(reading => reading.Probability);
        var rest = best.Probability > unknown ? best.Atoms - loss : null;
        return rest is not null && Math.Abs(rest.MonoisotopicMass - mz[peak]) < 0.5 ? rest : null;
    }

    /// <summary>As the principal ion of a part of the parent's molecule.</summary>
    private void AddParts(int peak, int parent, Reading[] listed)
    {
        var spreadPpm = likelihood.AnchorSpreadPpm(peak);
        var toleranceDa = Math.Min(Tuning.Derived.ReachSpreads * spreadPpm, window.Instrument.WindowPpm) * mz[peak] * 1e-6;
        var total = 0.0;
        var best = (Density: 0.0, Part: (Formula?)null);
        foreach (var (probability, _, (parts, listedParts)) in listed)
        {
            if (parts.Nearest(principal.ToNeutralMass(mz[peak]), toleranceDa) is not { } part || !principal.CanForm(part))
                continue;
            var density =
                probability
                / (parts.Count + (Tuning.Derived.ListedPartFactor * listedParts))
                * (1 + (Tuning.Derived.ListedPartFactor * Presence(part)))
                * StudentT.Density(likelihood.ErrorPpm(peak, principal.ToMz(part.MonoisotopicMass)), spreadPpm);
            total += density;
            best = density > best.Density ? (density, part) : best;
        }

        Add(peak, parent, DerivedModel.SubFormula, total, best.Part is null ? null : principal.IonFormula(best.Part));
    }

    /// <summary>The prior probability of a formula, or 0 if the database lacks it.</summary>
    private double Presence(Formula formula)
    {
        var ionMz = principal.ToMz(formula.MonoisotopicMass);
        database.Index.Find(ionMz - 1e-6, ionMz + 1e-6, likelihood.PrincipalIon, matches);
        return matches is [var match, ..] ? prior.Presence(database.Classes[match.Formula], match.Formula) : 0;
    }

    private (FragmentFinder, double) PartsOf(int formula) =>
        partsOfFormula.TryGetValue(formula, out var known)
            ? known
            : partsOfFormula[formula] = (new FragmentFinder(database.Formulas[formula]), ListedParts(formula));

    /// <summary>About how many of a formula's parts are present as compounds, from an even sample of the lighter candidates.</summary>
    private double ListedParts(int formula)
    {
        var step = 1 + (formula / Tuning.Derived.PartSample);
        var total = 0.0;
        var whole = database.Formulas[formula];
        for (var other = step / 2; other < formula; other += step)
            total += database.Formulas.IsPartOf(other, whole) ? step * prior.Presence(database.Classes[other], other) : 0;
        return total;
    }

    private void Add(int peak, int parent, int rate, double perPpm, Formula? atoms = null, Formula? likelyAtoms = null)
    {
        if (!(perPpm > 0))
            return;
        var origin = new Origin(FeatureRole.Fragment, (short)rate, parent);
        found.Add(peak, origin, perPpm * likelihood.Derived(rate, peak, parent), atoms, spectra.Of(peak), likelyAtoms);
    }

    private readonly record struct Reading(double Probability, Formula Atoms, (FragmentFinder Finder, double Listed) Parts);
}
