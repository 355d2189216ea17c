using Ionweave.Formats.Cliques;
using Ionweave.Inference.Cliques;
using Ionweave.Inference.Cliques.Profiles;
using Ionweave.Inference.Data;
using Ionweave.Inference.Numerics;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Reports.Cliques;

/// <summary>The tables and plots of the report of <c>cliques</c>.</summary>
internal sealed class CliqueBlocks
{
    // Profiles are most of a page's bytes, so it draws the strongest few of a clique, thinned.
    private const int ProfilesPerClique = 6;
    private const int PointsPerProfile = 40;

    private readonly CliqueTables tables;
    private readonly Peaks peaks;
    private readonly CliquePeak[] found;
    private readonly int[] cliqueOfPeak;

    /// <param name="profileOf">Null if the cosines came from a table.</param>
    public CliqueBlocks(CliqueTables tables, Func<int, (double[] ScanSeconds, ElutionProfile Profile)>? profileOf)
    {
        this.tables = tables;
        peaks = tables.Peaks;
        found = tables.Result.Peaks;
        cliqueOfPeak = Rows.Indices(peaks.Count, peak => found[peak].Clique);
        Cliques = CliqueTable();
        Cliques.Details = [profileOf is null ? Spectrum() : new Panels(Spectrum(), Profiles(profileOf)), Members()];
    }

    public Table Cliques { get; }

    public Table Masses()
    {
        var compounds = tables.Compounds;
        var cliqueOfRow = Rows.Indices(compounds.Length, row => found[compounds[row][0]].Clique);
        return new Table("Neutral masses", compounds.Length)
        {
            Caption = "The masses that two or more adducts point to in the best annotation, strongest first.",
            Columns =
            [
                Column.Number("Neutral mass", row => found[compounds[row][0]].Readings[0].NeutralMass, 4),
                Column.Number("Time (s)", row => peaks.RtSeconds[compounds[row][0]], 1),
                Column.Number("Clique", row => cliqueOfRow[row] + 1) with
                {
                    Links = new RowLinks(Cliques, cliqueOfRow),
                },
                Column.Magnitude("Intensity", row => Intensity(compounds[row][0])),
                Column.Number("Ions", row => compounds[row].Length),
                Column.Text("Adducts", row => string.Join(", ", compounds[row].Select(Adduct))),
            ],
        };
    }

    public Plot Map()
    {
        return new Plot(
            "Features",
            "Time (s)",
            "m/z",
            Points("alone", 0),
            Points("with isotopes only", 1),
            Points("with a neutral mass", 2)
        )
        {
            Caption = "Larger points are more intense. Click one to open its clique.",
            HeightPixels = 420,
        };

        Series Points(string name, int kind)
        {
            var own = Rows.Where(peaks.Count, peak =>
                kind == (found[peak].Readings[0].IonCount > 1 ? 2 : Math.Sign(found[peak].Isotope.ChargeCount))
            );
            var highest = peaks.LogIntensity[0];
            var lowest = peaks.LogIntensity[^1];
            return Series.Points(name, peaks.RtSeconds.At(own), peaks.Mz.At(own)) with
            {
                Tone = kind == 0 ? Tone.Grey : Tone.Auto,
                Sizes = Rows.Numbers(own.Length, i =>
                    Math.Round(3 + (8 * (peaks.LogIntensity[own[i]] - lowest) / Math.Max(1, highest - lowest)))
                ),
                Links = new RowLinks(Cliques, cliqueOfPeak.At(own)),
            };
        }
    }

    private double Intensity(int peak) => Math.Exp(peaks.LogIntensity[peak]);

    private string Adduct(int peak) => tables.AdductOf(found[peak].Readings[0]);

    private Table CliqueTable()
    {
        var cliques = tables.Result.Cliques;
        var masses = tables.Compounds.ToLookup(ions => found[ions[0]].Clique, ions => $"{found[ions[0]].Readings[0].NeutralMass:0.0000}");
        return new Table("Cliques", cliques.Length)
        {
            Caption = "Groups of features that elute alike, strongest first. Select one to see its members.",
            Filters =
            [
                new Filter("With a neutral mass", masses.Contains),
                new Filter("Two or more features", row => cliques[row].Count > 1),
            ],
            Columns =
            [
                Column.Number("Clique", row => row + 1),
                Column.Number("Time (s)", row => peaks.RtSeconds[cliques[row].Peaks[0]], 1),
                Column.Number("Features", row => cliques[row].Count),
                Column.Number("Strongest m/z", row => cliques[row].Mz[0], 4),
                Column.Magnitude("Intensity", row => Intensity(cliques[row].Peaks[0])),
                Column.Text("Neutral masses", row => string.Join(", ", masses[row])) with
                {
                    Help = "Those that two or more adducts point to.",
                },
            ],
        };
    }

    private Table Members() =>
        new("Members", peaks.Count)
        {
            Owners = cliqueOfPeak,
            Columns =
            [
                Column.Text("Feature", peak => tables.Ids[peak]),
                Column.Number("m/z", peak => peaks.Mz[peak], 4),
                Column.Number("Time (s)", peak => peaks.RtSeconds[peak], 1),
                Column.Magnitude("Intensity", Intensity),
                Column.Number("Cosine", tables.CosineOf, 3) with
                {
                    Help = "With the strongest member.",
                },
                .. VoteColumns(),
                Column.Text("Isotopologue", peak => found[peak].Isotope.Label.ToString()),
                Column.Text("Adduct", Adduct),
                Column.Number("Neutral mass", peak => found[peak].Readings[0].NeutralMass, 4),
                Column.Number("Ions", peak => found[peak].Readings[0].IonCount) with
                {
                    Help = "The adducts that point to this mass. With 1 it is only a guess.",
                },
                Column.Text("Rank 2", peak =>
                    found[peak].Readings is [_, { Ion: >= 0 } next, ..] ? $"{tables.AdductOf(next)} of {next.NeutralMass:0.0000}" : ""
                ),
            ],
        };

    private Column[] VoteColumns() =>
        tables.Votes is not { } votes
            ? []
            :
            [
                Column.Number("Runs", peak => votes.RunsShowing(peak)) with
                {
                    Help = "The runs that show this feature.",
                },
                Column.Number("Support", tables.SupportOf, 2) with
                {
                    Help = "Of the runs that show this feature and the strongest member, the share that put them in one clique.",
                },
            ];

    private Plot Spectrum()
    {
        return new Plot("Spectrum", "m/z", "Intensity", Sticks("other", false), Sticks("with a neutral mass", true));

        Series Sticks(string name, bool hasMass)
        {
            var own = Rows.Where(peaks.Count, peak => (found[peak].Readings[0].IonCount > 1) == hasMass);
            return Series.Sticks(name, peaks.Mz.At(own), Rows.Numbers(own.Length, i => Intensity(own[i]))) with
            {
                Tone = hasMass ? Tone.Auto : Tone.Grey,
                Owners = cliqueOfPeak.At(own),
                Labels = Rows.Texts(own.Length, i => hasMass && IsProminent(own[i]) ? Adduct(own[i]) : ""),
            };
        }
    }

    private bool IsProminent(int peak) =>
        found[peak].MonoisotopicPeak == peak && Intensity(peak) >= 0.1 * Intensity(tables.Result.Cliques[found[peak].Clique].Peaks[0]);

    private Plot Profiles(Func<int, (double[] ScanSeconds, ElutionProfile Profile)> profileOf)
    {
        var lines = new Series[ProfilesPerClique];
        for (var member = 0; member < lines.Length; member++)
        {
            var seconds = new List<double>();
            var shares = new List<double>();
            var owners = new List<int>();
            foreach (var (row, clique) in tables.Result.Cliques.Index())
            {
                if (member >= clique.Count || profileOf(clique.Peaks[member]) is not (var scanSeconds, { ScansSeen: > 0 } profile))
                    continue;
                var step = 1 + (profile.Intensities.Length / PointsPerProfile);
                for (var i = 0; i < profile.Intensities.Length; i += step)
                {
                    var highest = 0.0;
                    foreach (var intensity in profile.Intensities.AsSpan(i, Math.Min(step, profile.Intensities.Length - i)))
                        highest = Math.Max(highest, intensity);
                    seconds.Add(Math.Round(scanSeconds[Math.Min(profile.FirstScan + i + (step / 2), profile.EndScan - 1)], 2));
                    shares.Add(Math.Round(100 * highest / profile.Height));
                    owners.Add(row);
                }
            }

            lines[member] = Series.Line(member == 0 ? "strongest" : $"no. {member + 1}", [.. seconds], [.. shares]) with
            {
                Owners = [.. owners],
            };
        }

        return new Plot("Elution profiles", "Time (s)", new Axis("% of own height", Min: 0, Max: 100), lines)
        {
            Caption =
                $"Up to {ProfilesPerClique} members, "
                + $"by intensity{(tables.Votes is null ? "" : ", in the run that shows the clique best")}.",
        };
    }
}
