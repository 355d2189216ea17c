using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Reactions;
using Ionweave.Inference.Studies.Decoys;
using Ionweave.Tests.Support;

namespace Ionweave.Tests.Inference.Reactions;

public class NeighbourTaskTests
{
    [Fact]
    public async Task NeighboursFoundInTasks_AreThoseOfEveryPair()
    {
        var formulas = CandidateTable
            .Of(RangeDecoys.Draw(5000, 50, 220, new HashSet<Formula>(), 1).Select(one => new Compound("", "", one)))
            .Formulas;
        Formula[] gains = [Formula.Parse("CH2"), Formula.Parse("O"), Formula.Parse("H2O")];
        var places = formulas.Index().ToDictionary(item => item.Item, item => item.Index);
        var search = new NeighbourSearch(formulas, gains);
        var tasks = new WiredTasks();

        await search.PrepareAsync(Enumerable.Range(0, formulas.Count).Reverse(), tasks, 0);

        Assert.Equal(3, tasks.Count);
        Assert.All(places, place =>
        {
            var products = gains.SelectMany(gain => new[] { place.Key + gain, place.Key - gain });
            Assert.Equal(products.Where(places.ContainsKey).Select(product => places[product]).Order(), search[place.Value].ToArray());
        });
        Assert.NotEmpty(search.ListAll().Neighbours);
    }
}
