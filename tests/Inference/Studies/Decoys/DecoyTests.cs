using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Inference.Reactions;
using Ionweave.Inference.Studies.Decoys;
using Ionweave.Tests.Inference.Models.Joint.Trees;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Studies.Decoys;

public sealed class DecoyTests : IDisposable
{
    private static readonly Formula[] Targets = [Formula.Parse("C10H16N5O13P3"), Formula.Parse("C11H12N2O2"), Formula.Parse("C12H22O11")];

    private readonly Workspace space = new();

    public void Dispose() => space.Dispose();

    [Fact]
    public void Twin_HasThePriorAndTheNeighboursOfItsFormula()
    {
        var study = ShardingTests.SmallStudy(100);
        study = study with { PriorOdds = [.. Enumerable.Range(1, study.Candidates.Count).Select(place => (double)place)] };
        study = study with { Connections = new TransformationRules(Transformation.Common).Connect(study.Formulas) };
        var (twinned, isDecoy) = Entrapment.Of(study, DecoyKind.Adducts, [], seed: 1);
        var priorOfId = study.Candidates.Zip(study.PriorOdds).ToDictionary(listed => listed.First.Compounds[0].Id, listed => listed.Second);
        Assert.Contains(true, isDecoy);
        Assert.Equal(twinned.Candidates.Select(candidate => priorOfId[candidate.Compounds[0].Id]), twinned.PriorOdds);
        Assert.All(twinned.Originals.Index(), one =>
            Assert.Equal(
                study.Formulas.At(study.Connections[study.Formulas.ToList().IndexOf(one.Item)]).ToHashSet(),
                twinned.Originals.At(twinned.Connections[one.Index]).ToHashSet()
            )
        );
    }

    [Fact]
    public void WholeRange_IsWhatTheEnumeratorLists()
    {
        var glycine = Formula.Parse("C2H5NO2");
        var listed = ((string[])["F0-3", "Cl0-3", "Br0-2"]).SelectMany(halogen =>
            new FormulaEnumerator(ElementBounds.Parse($"C1-12 H1-40 N0-10 O0-10 P0-3 S0-3 {halogen}")).Between(60, 130)
        );

        var drawn = RangeDecoys.Draw(1_000_000, 60, 130, new HashSet<Formula> { glycine }, 1);

        Assert.Equal(listed.Except([glycine]).Select(formula => $"{formula}").Order(), drawn.Select(formula => $"{formula}").Order());
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void Draws_AreSeeded_AndNested(bool isNear)
    {
        var source = new DecoySource(null, isNear ? Targets : null, 3, 100, 300, Targets.ToHashSet());

        var many = source.Draw(300, 5);

        Assert.Equal(300, many.Except(Targets).Count());
        Assert.Equal(many[..20], source.Draw(20, 5));
        Assert.NotEqual(many[..20], source.Draw(20, 6));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(700)]
    [InlineData(9000)]
    public void DrawUnderADeadline_IsTheStartOfAllThereAre(int count)
    {
        var all = RangeDecoys.Draw(1_000_000, 50, 250, new HashSet<Formula>(), 3);
        Assert.InRange(all.Length, 2 * count, 999_999);
        Assert.Equal(all[..count], new Cores(3).Run(() => RangeDecoys.Draw(count, 50, 250, new HashSet<Formula>(), 3)).Result);
    }

    [Fact]
    public void NearDecoys_AreSharedOutEvenly()
    {
        var decoys = NearDecoys.Enumerate(9, Targets, 3, Targets.ToHashSet(), 1);

        Assert.All(Targets, target =>
            Assert.Equal(3, decoys.Count(decoy => Math.Abs(MzIndex.ErrorPpm(decoy.MonoisotopicMass, target.MonoisotopicMass)) <= 3))
        );
    }

    [Fact]
    public void Lottery_DrawsInProportionToWeight()
    {
        var wins = Enumerable
            .Range(0, 4000)
            .Count(seed =>
            {
                var lottery = new Lottery<int>(1);
                lottery.Enter(0, Lottery.Wait(Targets[0], seed, 3));
                lottery.Enter(1, Lottery.Wait(Targets[1], seed, 1));
                return lottery.Winners()[0] == 0;
            });

        Assert.Equal(0.75, wins / 4000.0, 0.025);
    }

    [Fact]
    public async Task ShortDraw_IsSaid_AndFilledOnRequest()
    {
        var near = space.Write("near.tsv", "formula\nC11H12N2O2\n");
        var path = space.At("decoys.tsv");
        string[] command = ["decoys", "--count", "500", "--near", near, "--out", path];

        var said = (await space.RunAsync(command)).Messages;
        var count = SharedData.Rows(path).Count;
        await space.RunAsync([.. command, "--fill", "--max-mass", "200"]);

        Assert.Contains($"Only {count} formulas exist", said);
        Assert.Equal(500, SharedData.Rows(path).DistinctBy(row => row["formula"]).Count());
    }

    [Fact]
    public async Task UsersDatabase_GivesItsOwnFormulas_WithoutTheExcluded()
    {
        var pool = space.Write("pool.csv", "name,formula\nglucose,C6H12O6\nfructose,C6H12O6\nglycine,C2H5NO2\n");

        await space.RunAsync(
            "decoys",
            "--count",
            "5",
            "--from",
            pool,
            "--exclude",
            space.Write("not.csv", "formula\nC2H5NO2\n"),
            "--out",
            space.At("d.tsv")
        );

        Assert.Equal("id\tname\tformula\nDECOY1\tdecoy glucose\tC6H12O6\n", File.ReadAllText(space.At("d.tsv")));
    }

    [Fact]
    public async Task MadeUpDecoys_IncludeFragments_ButNoCommonMetabolite()
    {
        await space.RunAsync("decoys", "--count", "1000", "--min-mass", "225.07", "--max-mass", "225.08", "--out", space.At("d.tsv"));
        var formulas = SharedData.Rows(space.At("d.tsv")).Select(row => row["formula"]).ToArray();
        Assert.Contains("C9H11N3O4", formulas); // Cytidine less water.

        await space.RunAsync("decoys", "--count", "1000", "--min-mass", "180.06", "--max-mass", "180.07", "--out", space.At("e.tsv"));
        Assert.DoesNotContain(SharedData.Rows(space.At("e.tsv")), row => row["formula"] == "C6H12O6");
    }

    [Fact]
    public async Task OtherFile_IsNotReplaced()
    {
        var notes = space.Write("notes.tsv", "mine");

        var outcome = await space.TryAsync("decoys", "--count", "5", "--max-mass", "100", "--out", notes);

        Assert.Equal((2, "mine"), (outcome.Status, File.ReadAllText(notes)));
    }

    [Theory]
    [InlineData("formulas")]
    [InlineData("adducts")]
    public async Task Check_LeavesTheResultsAlone_AndScalesDecoysToTheDatabase(string kind)
    {
        var study = (await space.RunAsync("simulate", "--features", "1000", "--polarity", "positive")).Folder;
        var database = space.Write("db.tsv", string.Join('\n', File.ReadLines(Path.Combine(study, "db.tsv")).Take(150)));
        string[] command = ["annotate", Path.Combine(study, "features.csv"), "--polarity", "positive", "--db", database, "--model", "mass"];
        var plain = await space.RunAsync(command);

        var result = await space.RunAsync([.. command, "--check-fdr", kind]);

        Assert.Equal(plain.Tables, result.Tables);
        var loosest = result.Rows("fdr_check.tsv").Single(row => row["q_value"] == "0.1");
        var decoys = (double)result.Run["fdr_check"]["decoys"];
        var formulas = (double)result.Run["formulas"];
        Assert.True(loosest.Number("decoys") > 0, "Mass alone should fall for some decoys.");
        Assert.Equal(
            Math.Min(1, loosest.Number("decoys") * (1 + (formulas / decoys)) / (loosest.Number("decoys") + loosest.Number("listed"))),
            loosest.Number("estimated_fdr"),
            1e-4
        );
    }
}
