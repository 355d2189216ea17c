using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Reactions;
using Ionweave.Inference.Data;
using Ionweave.Inference.Models.Network;
using Ionweave.Inference.Reactions;

namespace Ionweave.Cli.Annotate.Parts;

/// <summary>What connects compounds, for any model, and the flags and table of the <c>network</c> model.</summary>
internal sealed class NetworkPart : AnnotatePart
{
    private const string ConnectionsName = "connections.tsv";
    private const int MaxConnections = 200_000;

    private readonly Option<string> reactionsFlag = new("--reactions")
    {
        Description = "Known reactions that connect the database's compounds: id pairs, equations or an SBML model.",
        HelpName = "FILE",
    };
    private readonly Option<string> transformationsFlag = new("--transformations")
    {
        Description = "Changes of formula that connect compounds, with the columns name and change. [default: common biotransformations]",
        HelpName = "FILE",
    };
    private readonly NetworkFlags modelFlags = new();
    private readonly NetworkEnumerationFlag enumeration = new();
    private (string? Reactions, string? Transformations) paths;
    private List<Reaction>? reactions;
    private IBiochemistry? biochemistry;
    private Belief[][]? beliefs;

    public override IEnumerable<Option> Flags => [reactionsFlag, transformationsFlag, enumeration.Flag, .. modelFlags.All];

    public override IEnumerable<string> FileNames => [ConnectionsName];

    /// <summary>Known once the study has been extended.</summary>
    public IBiochemistry Biochemistry => biochemistry ??= new TransformationRules(Transformation.Common);

    /// <summary>What the result holds of each peak, with the draws if its model kept them.</summary>
    public Belief[][] BeliefsOf(AnnotationOutcome outcome) =>
        beliefs ??= (outcome as NetworkOutcome)?.Beliefs ?? Belief.Of(outcome.Annotation);

    public override AnnotationSettings Configure(ParseResult parsed, AnnotationSettings settings)
    {
        paths = (parsed.GetValue(reactionsFlag), parsed.GetValue(transformationsFlag));
        if (paths is (not null, not null))
            throw new InputException("--reactions and --transformations each say what connects compounds. Give one of them.");
        enumeration.Read(parsed);
        return settings with { Network = modelFlags.Read(parsed, settings.Model) };
    }

    public override void Read(AnnotateRequest request, JobFrame frame)
    {
        if (paths.Reactions is not null)
            reactions = frame.Inputs.Read("reactions", paths.Reactions, ReactionReader.Read);
        if (paths.Transformations is not null)
            biochemistry = new TransformationRules(frame.Inputs.Read("transformations", paths.Transformations, TransformationReader.Read));
    }

    public override IEnumerable<Setting> Settings(AnnotateRequest request) =>
        [.. enumeration.Settings, .. NetworkFlags.Describe(request.Settings)];

    public override Task<List<Compound>> ChooseCompoundsAsync(
        AnnotateRequest request,
        Peaks peaks,
        IonType[] ions,
        List<Compound> compounds,
        JobFrame frame
    ) => enumeration.AddFormulasAsync(request, peaks, ions, compounds, frame);

    public override Task<Study> ExtendAsync(AnnotateRequest request, AnnotateInputs inputs, JobFrame frame)
    {
        var study = inputs.Study with { Ions = enumeration.IonsToMatch(request, inputs.Study.Ions) };
        if (reactions is not null)
            biochemistry = Resolve(reactions, study.Candidates, frame.Terminal);
        return Task.FromResult(
            request.Settings.Model == ModelKind.Network || request.Settings.Neighbours
                ? study with
                {
                    Connections = Biochemistry.Connect(study.Formulas),
                }
                : study
        );
    }

    public override Task FinishAsync(AnnotateResult result, JobFrame frame)
    {
        var study = result.Inputs.Study;
        var details = new JsonObject { ["formula_pairs"] = study.Connections?.PairCount };
        result.Details["connections"] = details;
        if (biochemistry is ReactionNetwork known)
        {
            details["reactions"] = reactions!.Count;
            details["reaction_ids"] = known.SpeciesCount;
            details["unmatched_count"] = known.Unmatched.Length;
            details["unmatched_ids"] = Json.List(known.Unmatched, id => id);
        }

        if (result.Outcome is not NetworkOutcome outcome)
            return Task.CompletedTask;
        var (found, covered) = PeakConnection.Among(outcome.Beliefs, study.Connections!, MaxConnections);
        var ids = result.Inputs.FeatureIds;
        details["feature_pairs"] = found.Count;
        details["features_covered"] = covered;
        result.Files.Add((ConnectionsName, stream => ConnectionTable.Write(stream, found, ids, study.Candidates, Biochemistry)));
        var scope = covered < ids.Length ? $", among the strongest {covered:N0} features" : "";
        result.Summary.Add(("Links", $"{Terminal.Count(found.Count, "possible connection")} in {ConnectionsName}{scope}"));
        return Task.CompletedTask;
    }

    private ReactionNetwork Resolve(List<Reaction> listed, Candidate[] candidates, Terminal terminal)
    {
        var network = new ReactionNetwork(listed, candidates);
        terminal.Say(
            $"{paths.Reactions}: {Terminal.Count(listed.Count, "reaction")} of {Terminal.Count(network.SpeciesCount, "compound")}."
        );
        if (network.Unmatched.Length > 0)
        {
            var cure =
                network.Unmatched.Length == network.SpeciesCount
                    ? "Nothing is connected: give a --db with the same ids."
                    : "run.json lists them all.";
            terminal.Warn(
                $"{paths.Reactions}: {network.Unmatched.Length:N0} of {network.SpeciesCount:N0} ids match "
                    + $"no compound of the database ({InputException.QuoteFirst(5, network.Unmatched)}). {cure}"
            );
        }

        return network;
    }
}
