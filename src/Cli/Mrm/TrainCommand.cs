using System.CommandLine;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Output;
using Ionweave.Inference.Mrm.Trained;
using Ionweave.Reports.Mrm;

namespace Ionweave.Cli.Mrm;

internal sealed class TrainCommand : MrmJobCommand
{
    private const string FolderSuffix = ".run";
    private const string Summary = """
        Learn from a spectral library which fragments a structure gives.

        Example: ionweave mrm train massbank.msp --out massbank.model
        """;

    private readonly SpectraOptions spectra = new();
    private readonly Option<string> output = new("--out", "-o")
    {
        Description = $"The model file to write. Its report and checkpoints go in the folder MODEL{FolderSuffix}.",
        HelpName = "MODEL",
        Required = true,
    };
    private readonly Option<MrmMethod> method = Cli.Options.Choice(
        "--method",
        "pooled (the default) is the more accurate; fragpred is the published method.",
        ("pooled", MrmMethod.Pooled),
        ("fragpred", MrmMethod.FragPred)
    );
    private readonly Option<double> threshold = Cli.Options.Number<double>(
        "--threshold",
        "The share of a spectrum's intensity at which a fragment counts as present.",
        0.0001,
        0.5,
        0.01
    );
    private readonly Option<int> minStructures = Cli.Options.Number<int>(
        "--min-structures",
        "How many structures must show a product for it to be common.",
        3,
        1_000_000,
        50
    );
    private readonly Option<bool> calibrate = new("--calibrate")
    {
        Description = "For fragpred: undo the class weights, which inflate its probabilities.",
    };
    private readonly Option<int> seed = Cli.Options.Number<int>("--seed", "The same seed gives the same model.", 0, int.MaxValue, 1);

    public TrainCommand(Terminal terminal)
        : base("train", Summary, terminal)
    {
        Add(spectra.Paths);
        Offer([output, method, threshold, minStructures, calibrate, spectra.AssumedEnergy, seed, Overwrite]);
    }

    protected override async Task RunAsync(ParseResult parsed, JobFrame frame)
    {
        var path = parsed.GetRequiredValue(output);
        var kind = parsed.GetValue(method);
        var folder = path + FolderSuffix;
        if (parsed.GetValue(calibrate) && kind != MrmMethod.FragPred)
            throw new InputException("--calibrate is for --method fragpred. The pooled method is calibrated as it is.");
        ModelFile.CheckOutput(path, mayReplace: Overwrites(parsed) || Directory.Exists(folder));
        var reader = await frame.ReadAsync(() => spectra.Read(parsed, parsed.GetValue(threshold), frame.Inputs));
        var libraries = await frame.ReadAsync(() => LibraryChecks.Trainable(reader, kind, parsed.GetValue(minStructures), frame.Terminal));
        Setting[] settings =
        [
            Setting.Of("method", kind),
            new("threshold", parsed.GetValue(threshold)),
            new("min_structures", parsed.GetValue(minStructures)),
            new("calibrate", parsed.GetValue(calibrate)),
            spectra.Setting(parsed),
            new("seed", parsed.GetValue(seed)),
        ];
        frame.ResultsElsewhere.Add(path);
        Claim(parsed, frame, folder, settings);
        WarnOfSkipped(frame, reader.Skipped, "spectra");

        var outcome = await frame.RunAsync(runner =>
        {
            var job = new MrmTrainingJob(libraries, parsed.GetValue(seed), runner);
            return kind == MrmMethod.Pooled ? job.PooledAsync() : job.FragPredAsync(parsed.GetValue(calibrate));
        });
        var model = new MrmModel(kind, parsed.GetValue(threshold), reader.Pool.MedianEnergiesEv, outcome.Parts);
        frame.Publish(
            [
                (SkippedEntry.FileName, stream => SkippedEntry.Write(stream, reader.Skipped)),
                frame.Report(new TrainingReport(model, outcome.Regularisation, reader)),
            ],
            MrmDetails.Of(model, outcome.Regularisation, reader),
            () => OutputFile.Replace(path, stream => stream.Write(ModelFile.Encode(model)))
        );
        var ions = libraries.Select(library => $"{library.Ions.Length:N0} {Words.Lower(library.Polarity)}");
        frame.SumUp(
            (
                "Library",
                $"{reader.Pool.SpectrumCount:N0} spectra of {string.Join(" and ", ions)} ions; "
                    + $"{libraries.Sum(library => library.Common.Length):N0} common products"
            ),
            ("Model", $"{path} ({Words.Lower(kind)}{(outcome.Regularisation is { Cost: var cost } ? $", C = {cost}" : "")})")
        );
    }
}
