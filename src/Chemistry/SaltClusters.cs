namespace Ionweave.Chemistry;

/// <summary>An ion of the mobile phase's salts or solvents alone.</summary>
/// <param name="Series">Those of one series come and go together.</param>
/// <param name="Share">How likely it is beside the series' simplest member.</param>
internal sealed record SaltCluster(string Name, Formula Atoms, int Series, double Share)
{
    /// <summary>Of its most abundant isotopologue.</summary>
    public double Mz { get; init; }
}

/// <summary>
/// Builds the clusters from their parts. None is an acid's own multimer, since those have the formulas of real metabolites.
/// </summary>
internal static class SaltClusters
{
    // A series holds up to so many anions. Each makes a cluster less likely, and each part of a second kind more so.
    private const int MaxAnions = 14;
    private const int MaxMixedAnions = 5;
    private const double PerAnion = 0.85;
    private const double PerStranger = 0.3;
    private const double IsobaricPpm = 0.4;

    private static readonly string[] Anions = ["HCOO", "CH3COO", "Cl", "HCO3", "NO3", "HSO4", "NaSO4", "H2PO4", "CF3COO"];
    private static readonly string[] Solvents = ["CH3CN", "CH3OH"];
    private static readonly Lazy<SaltCluster[]> Positive = new(() => Build(Polarity.Positive));
    private static readonly Lazy<SaltCluster[]> Negative = new(() => Build(Polarity.Negative));

    /// <summary>One for each anion, and one for the solvents.</summary>
    public static string[] SeriesNames { get; } = [.. Anions, "solvent"];

    public static SaltCluster[] Of(Polarity polarity) => (polarity == Polarity.Positive ? Positive : Negative).Value;

    /// <summary>
    /// Two sodium formates weigh as much as one trifluoroacetate, so such clusters become the commoner series', under both names.
    /// </summary>
    private static SaltCluster[] MergeIsobars(SaltCluster[] clusters)
    {
        var merged = new List<SaltCluster>();
        var run = new List<SaltCluster>();
        foreach (var cluster in clusters.OrderBy(cluster => cluster.Atoms.MonoisotopicMass))
        {
            if (run.Count > 0 && cluster.Atoms.MonoisotopicMass > run[0].Atoms.MonoisotopicMass * (1 + (IsobaricPpm * 1e-6)))
                Flush();
            run.Add(cluster);
        }

        Flush();
        return [.. merged];

        void Flush()
        {
            var top = run.Max(cluster => cluster.Share);
            var likely = run.Where(cluster => cluster.Share >= top * PerStranger).OrderBy(cluster => cluster.Series).ToArray();
            merged.Add(likely[0] with { Name = string.Join(" or ", likely.Take(2).Select(cluster => cluster.Name)) });
            run.Clear();
        }
    }

    private static SaltCluster[] Build(Polarity polarity)
    {
        var clusters = new List<SaltCluster>();
        var parts = new Dictionary<string, Formula>();
        foreach (var (series, anion) in Anions.Index())
        {
            for (var count = 1; count <= MaxAnions; count++)
            {
                AddCations(series, [(anion, count)], Math.Pow(PerAnion, count));
                foreach (var other in Anions.Take(count is > 1 and <= MaxMixedAnions ? 3 : 0).Where(other => other != anion))
                    AddCations(series, [(anion, count - 1), (other, 1)], Math.Pow(PerAnion, count) * PerStranger * PerStranger);
            }
        }

        foreach (var solvent in polarity == Polarity.Positive ? Solvents : [])
        {
            foreach (var cation in (string[])["H", "Na", "K", "NH4"])
            {
                for (var count = cation.Contains('H') ? 2 : 1; count <= 3; count++)
                    Add(Anions.Length, [(solvent, count), (cation, 1)], Math.Pow(PerStranger, count - 1));
            }
        }

        var ion = Adduct.Bare(polarity);
        var merged = MergeIsobars([.. clusters.OrderByDescending(cluster => cluster.Share).DistinctBy(cluster => cluster.Atoms)]);
        return Array.ConvertAll(merged, cluster => cluster with { Mz = ion.MainMz(cluster.Atoms) });

        void AddCations(int series, (string Name, int Count)[] anions, double share)
        {
            var cations = anions.Sum(anion => anion.Count) + (int)polarity;
            var isMineralAcid = anions is [("NO3" or "HSO4" or "H2PO4" or "CF3COO", _)];
            if (cations == 0)
                return;
            foreach (var main in (string[])["Na", "K"])
            {
                Add(series, [.. anions, (main, cations)], share);
                foreach (
                    var (other, charge) in ((string, int)[])
                        [(main == "K" ? "Na" : "K", 1), ("H", 1), ("Ca", 2), ("Mg", 2), ("Fe", 2), ("Fe", 3)]
                )
                {
                    if (cations >= Math.Max(2, charge) && (main == "Na" || cations <= MaxMixedAnions))
                        Add(series, [.. anions, (main, cations - charge), (other, 1)], share * PerStranger);
                }
            }

            if (isMineralAcid && cations <= MaxMixedAnions)
                Add(series, [.. anions, ("H", cations)], share);
        }

        void Add(int series, (string Name, int Count)[] content, double share)
        {
            var atoms = Formula.Empty;
            var present = Array.FindAll(content, part => part.Count > 0);
            foreach (var (name, count) in present)
            {
                if (!parts.ContainsKey(name))
                    parts[name] = Formula.Parse(name);
                atoms = Formula.Combine(atoms, 1, parts[name], count);
            }

            var terms = string.Join('+', present.Select(part => part.Count > 1 ? $"{part.Count}{part.Name}" : part.Name));
            clusters.Add(new SaltCluster($"[{terms}]{(polarity == Polarity.Positive ? '+' : '-')}", atoms, series, share));
        }
    }
}
