using Ionweave.Chemistry;
using Ionweave.Inference.Data;
using Ionweave.Inference.Diagnostics;
using Ionweave.Inference.Matching;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Reactions;
using Ionweave.Inference.Sharding;

namespace Ionweave.Tests.Inference.Models.Network;

/// <summary>A direct infusion and its network model, without the engine.</summary>
internal sealed class Sample
{
    public static readonly Adduct Deprotonated = Adduct.Parse("[M-H]-");
    public static readonly NetworkParameters Published = new(1, 0.1, MassError.Gaussian, CarbonCount: false, FlatPrior: false);

    private readonly int[] rowOfPeak;

    public Sample(
        (double Mz, double Intensity)[] features,
        IEnumerable<Formula> formulas,
        double windowPpm,
        NetworkParameters parameters,
        Transformation[] transformations = null,
        string[] adducts = null,
        bool isMonoisotopic = false
    )
    {
        var table = new FeatureTable(
            new string[features.Length],
            [.. features.Select(feature => feature.Mz)],
            new double[features.Length],
            ["sample"],
            [.. features.Select(feature => (float)feature.Intensity)]
        );
        var candidates = CandidateTable.Of(formulas.Select(formula => new Compound("", "", formula)));
        IonType[] ions = [.. (adducts ?? [Deprotonated.Name]).Select(name => new IonType(Adduct.Parse(name), 1))];
        Study = Study.Of(Peaks.From(table, out rowOfPeak), candidates, ions, windowPpm, 0, flatPrior: false);
        Matches = IonMatcher
            .Match(MatchPlan.Plan(Study, ShardLimits.Unsharded)[0].Slice(Study.Formulas), windowPpm, listCandidates: true)
            .Candidates;
        if (isMonoisotopic)
            Matches = Array.FindAll(Matches, match => match.Isotopologue == IsotopeLabel.Monoisotopic);
        Readings = Ionweave.Inference.Models.Network.Readings.Of(Study, Matches, parameters.IsotopeTolerance);
        var connections = new TransformationRules(transformations ?? Transformation.Common).Connect(candidates.Formulas);
        Model = NetworkBuilder.Build(Study, connections.ListAll(), Readings, parameters);
    }

    public Study Study { get; }

    public MassMatch[] Matches { get; }

    public Reading[] Readings { get; }

    public NetworkModel Model { get; }

    public static double Mz(string formula) => Deprotonated.ToMz(Formula.Parse(formula).MonoisotopicMass);

    public static Formula[] Formulas(string spaced) => [.. spaced.Split(' ').Select(Formula.Parse)];

    public Formula FormulaOf(MassMatch match) => Study.Candidates[match.Formula].Formula;

    public int RowOf(MassMatch match) => rowOfPeak[match.Peak];

    public NetworkPosterior Run(int sweeps, int chains = 4, double delta = 1) =>
        new(
            [
                .. Enumerable
                    .Range(0, chains)
                    .Select(c => NetworkChain.Run(Model, delta, new ChainSettings(1, c, 0, 32, sweeps), new(0, null, null))),
            ],
            sweeps
        );

    /// <summary>
    /// For each feature in the order given, its matches with their probabilities: sampled ones, or by mass alone if null.
    /// </summary>
    public ILookup<int, (MassMatch Match, double Probability)> ByRow(double[] probabilities)
    {
        var totals = Matches.GroupBy(match => match.Peak).ToDictionary(group => group.Key, group => group.Sum(match => match.Likelihood));
        var calls = probabilities is null
            ? Matches.Select(match => (match, match.Likelihood / totals[match.Peak]))
            : Readings.Select(reading => reading.Match).Zip(probabilities);
        return calls.ToLookup(call => RowOf(call.Item1));
    }

    public double Probability(ILookup<int, (MassMatch Match, double Probability)> calls, int row, Formula formula) =>
        calls[row].Where(call => FormulaOf(call.Match).Equals(formula)).Sum(call => call.Probability);
}
