using System.CommandLine;
using System.Text.Json.Nodes;
using Ionweave.Chemistry;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Coordinator.Jobs;
using Ionweave.Formats;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Output;
using Ionweave.Formats.Report;
using Ionweave.Inference.Mrm;
using Ionweave.Inference.Mrm.FragPred;
using Ionweave.Inference.Mrm.Library;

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
        CheckOutput(path, mayReplace: Overwrites(parsed) || Directory.Exists(folder));
        var reader = await frame.ReadAsync(() => spectra.Read(parsed, parsed.GetValue(threshold), frame.Inputs));
        var libraries = await frame.ReadAsync(() => Trainable(reader, kind, parsed.GetValue(minStructures), frame.Terminal));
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
        OutputFile.Replace(path, stream => stream.Write(ModelFile.Encode(model)));
        frame.Publish(
            [
                (SkippedEntry.FileName, stream => SkippedEntry.Write(stream, reader.Skipped)),
                (ReportPage.FileName, stream => TrainingReport.Of(frame, model, outcome.Regularisation, reader).Write(stream)),
            ],
            Describe(model, outcome.Regularisation, reader)
        );
        var ions = libraries.Select(library => $"{library.Ions.Length:N0} {Cli.Options.Lower(library.Polarity)}");
        frame.SumUp(
            (
                "Library",
                $"{reader.Pool.SpectrumCount:N0} spectra of {string.Join(" and ", ions)} ions; "
                    + $"{libraries.Sum(library => library.Common.Length):N0} common products"
            ),
            ("Model", $"{path} ({Cli.Options.Lower(kind)}{(outcome.Regularisation is { Cost: var cost } ? $", C = {cost}" : "")})")
        );
    }

    private static void CheckOutput(string path, bool mayReplace)
    {
        if (Path.GetFileName(path).Length == 0 || Directory.Exists(path))
        {
            throw new InputException(
                $"--out \"{path}\" is a folder, and a model is a file. Name one, such as {Path.Combine(path, "library.model")}."
            );
        }

        // An empty file is a name that someone has reserved, as mktemp does.
        if (!File.Exists(path) || new FileInfo(path).Length == 0)
            return;
        if (!ModelFile.IsModel(path))
            throw new InputException($"{path} exists and is not a model, so it will not be replaced. Choose another --out.");
        if (!mayReplace)
            throw new InputException($"{path} holds another model. Choose another --out, or pass --overwrite to replace it.");
    }

    /// <summary>A polarity with too few structures is left out, as long as the other remains.</summary>
    private static IonLibrary[] Trainable(LibraryReader reader, MrmMethod kind, int minStructures, Terminal terminal)
    {
        IonLibrary[] all =
        [
            reader.Pool.ToLibrary(Polarity.Positive, minStructures),
            reader.Pool.ToLibrary(Polarity.Negative, minStructures),
        ];
        var enough = Array.FindAll(all, library =>
            kind == MrmMethod.Pooled ? library.Ions.Count(ion => ion.HasFragment) >= minStructures : library.Common.Length > 0
        );
        var need =
            kind == MrmMethod.Pooled ? $"{minStructures} structures with fragments" : $"a product that {minStructures} structures share";
        if (enough.Length == 0)
        {
            throw new InputException(
                $"The library is too small to train on: it has {all[0].Ions.Length:N0} positive "
                    + $"and {all[1].Ions.Length:N0} negative structures, and a polarity needs {need}. "
                    + (reader.Skipped.Count > 0 ? $"Skipped: {SkippedEntry.Summarise(reader.Skipped)}. " : "")
                    + "Add a public library such as MassBank, or lower --min-structures."
            );
        }

        if (kind == MrmMethod.FragPred && Array.Exists(enough, library => library.Ions.Length > FragPredTraining.MaxIons))
        {
            throw new InputException(
                $"The library is past fragpred's limit of {FragPredTraining.MaxIons:N0} structures in a polarity. "
                    + "Use --method pooled, or a part of it."
            );
        }

        foreach (var small in all.Except(enough).Where(library => library.Ions.Length > 0))
        {
            terminal.Warn(
                $"The model leaves out {Cli.Options.Lower(small.Polarity)} mode, "
                    + $"which has {Terminal.Count(small.Ions.Length, "structure")} and needs {need}."
            );
        }

        return enough;
    }

    private static JsonObject Describe(MrmModel model, Regularisation? regularisation, LibraryReader reader) =>
        new()
        {
            ["model_format_version"] = ModelFile.FormatVersion,
            ["spectra"] = reader.Pool.SpectrumCount,
            ["skipped"] = reader.Skipped.Count,
            ["band_energies_ev"] = Json.List(model.BandEnergiesEv, energy => energy),
            ["cost"] = regularisation?.Cost,
            ["polarities"] = Json.List(model.Polarities, part => new JsonObject
            {
                ["polarity"] = Cli.Options.Lower(part.Library.Polarity),
                ["ions"] = part.Library.Ions.Length,
                ["common_products"] = part.Library.Common.Length,
            }),
        };
}
