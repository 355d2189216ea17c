using Ionweave.Chemistry;
using Ionweave.Formats.Databases;
using Ionweave.Inference.Api;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models.Joint;
using Ionweave.Inference.Models.Joint.Learning;
using Ionweave.Inference.Models.Joint.Sampling;
using Ionweave.Inference.Models.Joint.Trees;
using Ionweave.Inference.Models.Joint.Windows;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Sharding;
using Ionweave.Inference.Studies.Simulation;
using Ionweave.Tests.Inference.Models.Joint.Sampling;

namespace Ionweave.Tests.Inference.Models.Joint.Trees;

public class ShardingTests
{
    internal static readonly ShardLimits Tiny = new(MatchPeaks: 70, MatchIons: 1000, WindowPeaks: 100, ComponentPeaks: 1, ShardNodes: 100);

    internal static Study SmallStudy(int features = 800)
    {
        List<Compound> library =
        [
            .. DatabaseReader.CommonCompounds,
            new("1", "bromide", Formula.Parse("C12H4Br6O")),
            new("2", "tin", Formula.Parse("C12H28OSn")),
        ];
        var simulated = Simulator.Run(features, 5, Polarity.Negative, 3, library);
        return Study.Of(
            Peaks.From(simulated.Table, out _),
            CandidateTable.Of(simulated.Database),
            IonList.Default(Polarity.Negative),
            10,
            70_000,
            flatPrior: false
        );
    }

    internal static WindowTrees[] Windows(Study study, ShardLimits limits, Screening screening = null)
    {
        var learning = new LearningRounds(study, limits);
        return Array.ConvertAll(learning.Windows, window => TreeBuilder.BuildOwned(window, learning.Database, learning.Model, screening));
    }

    internal static Explanation[] Trees(Study study, ShardLimits limits, Screening screening = null) =>
        Arrays.Join(Windows(study, limits, screening), window => window.Nodes);

    [Fact]
    public void BorrowedCores_ChangeNoTree()
    {
        var study = SmallStudy(2000);
        Assert.Equal(
            Describe(Trees(study, ShardLimits.Unsharded)),
            Describe(new Cores(4).Run(() => Trees(study, ShardLimits.Unsharded)).Result)
        );

        static IEnumerable<(int, int, int, int, double)> Describe(Explanation[] trees) =>
            trees.Select(node => (node.Peak, node.Formula, node.Ion, node.Size, node.Weight));
    }

    [Fact]
    public void ComponentsJoinedFromWindows_AreThoseOfAllTreesTogether()
    {
        var study = SmallStudy();
        var windows = Windows(study, Tiny);

        var joined = AnchorGroup.Of(windows, study.Peaks.Count);

        var sets = new DisjointSets(study.Peaks.Count);
        var trees = Arrays.Join(windows, window => window.Nodes);
        foreach (var (i, node) in trees.Index())
            sets.Join(node.Peak, trees[i - node.ToParent].Peak);
        Assert.Equal(
            Enumerable.Range(0, study.Peaks.Count).GroupBy(sets.Find).Select(group => group.ToArray()),
            joined.Select(group => group.Peaks)
        );
        Assert.Contains(joined, group => group.Anchors.DistinctBy(anchor => anchor.OfWindow).Count() > 1);
    }

    [Fact]
    public async Task ShardInOneTask_ReportsWhatItsSegmentsDoAsTasks()
    {
        var study = SmallStudy();
        var shards = SamplingPlan.Plan(study, Windows(study, ShardLimits.Default), ShardLimits.Default);
        var budget = new ChainBudget(1, 4, 16, 1024);

        var bySegments = await new ChainSchedule(budget, new ThreadPoolRunner(default)).SolveAsync(shards);

        Assert.Contains(bySegments, report => report.Summary.Sweeps > budget.Sweeps && report.PeakSweeps == 0);
        foreach (var (shard, expected) in shards.Zip(bySegments))
        {
            var whole = new Cores(3).Run(() => new SolveShard(budget).Run(shard, default)).Result;
            Assert.Equal(expected.Anchors, whole.Anchors);
            Assert.Equal(expected.Peaks.Calls, whole.Peaks.Calls);
            Assert.Equal(expected.Peaks.Peaks, whole.Peaks.Peaks);
        }
    }

    [Fact]
    public void FormulaIndex_EqualsALinearScan()
    {
        var study = SmallStudy(300);
        var index = JointDatabase.Of(study).Index;
        var found = new List<MainIon>();
        var count = 0;
        foreach (var (ion, type) in study.Ions.Index())
        {
            var formed = study.Formulas.Index().Where(formula => type.Adduct.CanForm(formula.Item)).ToArray();
            var mainMz = Array.ConvertAll(formed, formula => type.Adduct.MainMz(formula.Item));
            foreach (var mz in study.Peaks.Mz.Concat(mainMz.TakeLast(40)).Concat(mainMz.Select(main => main * (1 + 9.9e-6))))
            {
                var (lowMz, highMz) = FormulaIndex.Window(mz, 10);
                index.Find(lowMz, highMz, ion, found);
                Assert.Equal(
                    formed.Where((_, i) => Math.Abs(MzIndex.ErrorPpm(mz, mainMz[i])) <= 10).Select(formula => formula.Index),
                    found.Select(match => match.Formula).Where(formula => type.Adduct.CanForm(study.Formulas[formula])).Order()
                );
                count += found.Count;
            }
        }

        Assert.True(count > 5000 && index.Kinds.Distinct().Count() == 3);
    }

    [Fact]
    public void ShardedMatching_EqualsALinearScan()
    {
        var study = SmallStudy();
        var pattern = new List<Isotopologue>();
        var expected = new List<(int, int, int, string)>();
        foreach (var (formula, candidate) in study.Candidates.Index())
        {
            foreach (var (ion, type) in study.Ions.Index().Where(ion => ion.Item.Adduct.CanForm(candidate.Formula)))
            {
                IsotopePattern.Fill(type.Adduct.IonFormula(candidate.Formula), IonMatcher.MinCandidateAbundance, pattern);
                expected.AddRange(
                    from isotopologue in pattern
                    let mz = type.Adduct.MzOfIonMass(isotopologue.Mass)
                    from peak in Enumerable.Range(0, study.Peaks.Count)
                    where Math.Abs(study.Peaks.Mz[peak] - mz) <= mz * 10e-6
                    select (peak, formula, ion, isotopologue.Label.ToString())
                );
            }
        }

        var shards = MatchPlan.Plan(study, Tiny with { MatchIons = 20 });
        var found = shards
            .SelectMany(shard => IonMatcher.Match(shard.Slice(study.Formulas), 10, listCandidates: true).Candidates)
            .Select(match => (match.Peak, match.Formula, match.Ion, match.Isotopologue.ToString()));
        Assert.Contains(shards, shard => shard.Parts > 1);
        Assert.True(shards.Length > 10 && expected.Count > 300);
        Assert.Equal(expected.Order(), found.Order());
    }

    [Fact]
    public void EveryPeak_IsOwnedByOneWindowAndOnePiece_AndCutsKeepEveryClaimOnIt()
    {
        var study = SmallStudy();
        var windows = WindowPlan.Plan(study, Tiny);
        var trees = Trees(study, Tiny);
        var pieces = SamplingPlan.Plan(study, Windows(study, Tiny), Tiny).SelectMany(shard => shard.Build()).ToArray();
        var all = Enumerable.Range(0, study.Peaks.Count);
        Assert.Equal(all, windows.SelectMany(window => window.PeakIds.Where((_, i) => window.IsOwned[i])).Order());
        Assert.Equal(all, pieces.SelectMany(piece => piece.Component.Peaks.Where((_, peak) => piece.Reports(peak))).Order());
        Assert.Contains(pieces, piece => piece.IsReported is not null);
        Assert.Equal(trees.Length, pieces.Sum(piece => piece.Forest.Nodes.Count(node => piece.Reports(node.Peak))));
    }

    [Fact]
    public void Screening_DropsNoFormulaThatFullWeighingFindsLikely()
    {
        var study = SmallStudy();
        study = Study.Of(
            study.Peaks,
            CandidateTable.Of([.. study.Candidates.SelectMany(candidate => candidate.Compounds), .. Fillers(study)]),
            study.Ions,
            10,
            70_000,
            flatPrior: true
        );
        var fast = Solve(screens: true);
        var full = Solve(screens: false);
        Assert.True(study.Formulas.Count > 3000 && full.Count(root => root.Value > 0.5) > 20);
        Assert.All(full.Where(root => root.Value > 0.005), root => Assert.Equal(root.Value, fast.GetValueOrDefault(root.Key, -1), 0.08));

        Dictionary<(int, int, int), double> Solve(bool screens) =>
            (
                from component in Component.Split(
                    Trees(study, ShardLimits.Unsharded, screens ? null : new Screening(0, 0, int.MaxValue)),
                    study.Peaks.RtSeconds
                )
                let forest = component.ToForest(0)
                where Enumeration.IsAffordable(forest, 1e6) || screens
                let marginals = Enumeration.IsAffordable(forest, 1e6)
                    ? Enumeration.Solve(forest)
                    : Chain.Run(forest, new ChainSettings(1, 0, 0, 64, 512), null).Marginals
                from node in component.Nodes.Index()
                where node.Item is { Role: Role.Anchor, Formula: >= 0 }
                select ((node.Item.Peak, node.Item.Formula, node.Item.Ion), marginals.Probability[node.Index])
            )
                .AggregateBy(root => root.Item1, 0.0, (total, root) => total + root.Item2)
                .ToDictionary();

        static IEnumerable<Compound> Fillers(Study study) =>
            from candidate in study.Candidates
            from added in (string[])["CH2", "O", "NH", "S", "Cl2", "C2H4", "CO", "N2", "HPO3", "C3H6O", "F2", "HBr"]
            select new Compound("", "", candidate.Formula + Formula.Parse(added));
    }

    [Fact]
    public void RealTrees_HoldNoPeakTwice_AndTheirChainsMatchEnumeration()
    {
        var study = SmallStudy();
        var trees = Trees(study, ShardLimits.Unsharded);
        Assert.All(trees.Index().Where(node => node.Item.Role == Role.Anchor), root =>
            Assert.Distinct(trees.Skip(root.Index).Take(root.Item.Size).Select(node => node.Peak))
        );

        var forests = Component
            .Split(trees, study.Peaks.RtSeconds)
            .Select(component => component.ToForest(0))
            .Where(forest => forest.PeakCount > 3 && Enumeration.IsAffordable(forest, 1e7))
            .ToArray();
        Assert.True(forests.Length >= 10);
        var rounds = new ChainRounds(forests, new bool[forests.Length][], new ChainBudget(1, 4, 2048, 32_768));
        var segments = rounds.Begin();
        while (segments.Length > 0)
            segments = rounds.Merge(Array.ConvertAll(segments, segment => segment.Run(default)));
        foreach (var (forest, posterior) in forests.Zip(rounds.Posteriors))
            SmallForests.AssertClose(Enumeration.Solve(forest), posterior.Marginals, 0.03);
    }
}
