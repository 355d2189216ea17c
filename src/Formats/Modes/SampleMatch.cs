using Ionweave.Formats.Cohorts;
using Ionweave.Inference.Models.Modes;

namespace Ionweave.Formats.Modes;

/// <summary>Which samples of the two modes are the same, by their names.</summary>
/// <param name="Samples">The positive mode's, and then those that only the negative one has.</param>
/// <param name="Columns">For each mode and sample, its place in <paramref name="Samples"/>.</param>
internal sealed record SampleMatch(Sample[] Samples, int[][] Columns, SharedSample[] Shared)
{
    public static SampleMatch Of(Sample[] positive, Sample[] negative)
    {
        var places = Places(positive, negative);
        List<Sample> samples = [.. positive];
        List<SharedSample> shared = [];
        var taken = positive.Concat(negative).Select(sample => sample.Name).ToHashSet();
        for (var column = 0; column < negative.Length; column++)
        {
            if (places[column] is >= 0 and var place)
            {
                RequireOneRole(positive[place], negative[column]);
                shared.Add(new SharedSample(place, column));
                if (
                    positive[place].Name != negative[column].Name
                    && SampleList.WithoutMode(positive[place].Name) is [_, ..] name
                    && taken.Add(name)
                )
                {
                    samples[place] = positive[place] with { Name = name };
                }
            }
            else
            {
                places[column] = samples.Count;
                samples.Add(negative[column]);
            }
        }

        return new SampleMatch(
            [.. samples],
            [
                [.. Enumerable.Range(0, positive.Length)],
                places,
            ],
            [.. shared.OrderBy(pair => pair.Positive)]
        );
    }

    /// <summary>Null where both modes have the same samples.</summary>
    public string? Difference()
    {
        var only = Array.ConvertAll([ModePair.Positive, ModePair.Negative], mode =>
            Columns[mode].Except(Columns[1 - mode]).Select(column => Samples[column].Name).ToArray()
        );
        var sides = only.Zip(["positive", "negative"])
            .Where(side => side.First.Length > 0)
            .Select(side => $"{InputException.QuoteFirst(5, side.First)} only in the {side.Second} mode");
        return Shared.Length == Samples.Length
            ? null
            : $"The samples differ between the modes: {string.Join("; ", sides)}. "
                + (Shared.Length == 0 ? "None is shared, so no correlation" : $"Only the {Shared.Length:N0} shared ones' correlation")
                + " joins the modes, and a quantity is NA where its mode lacks the sample. "
                + "If they are the same samples, give them the same names, apart from pos and neg.";
    }

    private static void RequireOneRole(Sample positive, Sample negative)
    {
        if (positive.SheetLine > 0 && negative.SheetLine > 0 && positive.Role != negative.Role)
        {
            throw new InputException(
                $"{InputException.Quote(positive.Name)} and {InputException.Quote(negative.Name)} are one sample in two modes, "
                    + "but the sheet's lines "
                    + $"{positive.SheetLine} and {negative.SheetLine} give them different types or groups. Make them agree, or rename one."
            );
        }
    }

    /// <summary>For each negative sample, the positive one that it is, or -1.</summary>
    private static int[] Places(Sample[] positive, Sample[] negative)
    {
        // A lone column is named after its measure or its file as often as after its sample.
        if (positive.Length == 1 && negative.Length == 1)
            return [0];
        var byName = positive.Index().ToLookup(item => item.Item.Name, item => item.Index);
        var byKey = positive
            .Index()
            .ToLookup(item => SampleList.WithoutMode(item.Item.Name), item => item.Index, StringComparer.OrdinalIgnoreCase);
        var keys = negative.ToLookup(sample => SampleList.WithoutMode(sample.Name), StringComparer.OrdinalIgnoreCase);
        var places = Array.ConvertAll(negative, sample => byName[sample.Name].FirstOrDefault(-1));
        var used = new HashSet<int>();
        for (var column = 0; column < places.Length; column++)
        {
            var key = SampleList.WithoutMode(negative[column].Name);
            if (places[column] < 0 && keys[key].Count() == 1 && byKey[key].ToArray() is [var only])
                places[column] = only;
            if (places[column] >= 0 && !used.Add(places[column]))
                places[column] = -1;
        }

        return places;
    }
}
