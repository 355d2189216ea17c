using System.CommandLine;
using Ionweave.Cli.Display;
using Ionweave.Formats;
using Ionweave.Formats.Cliques;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Output;
using Ionweave.Inference.Studies.Simulation;

namespace Ionweave.Cli;

internal sealed class SimulateCommand : Command
{
    private const long MaxIntensities = 100_000_000;
    private const int MaxSamples = 100_000;

    public SimulateCommand(Terminal terminal)
        : base("simulate", "Write a simulated feature table, a database, and the truth about both.")
    {
        var features = Cli.Options.Number<int>("--features", "Rows of the table.", 1, 1_000_000, 2000);
        var samples = Cli.Options.Number<int>("--samples", "Columns of intensities.", 1, MaxSamples, 6);
        var seed = Cli.Options.Number<int>("--seed", "The same seed gives the same files.", 0, int.MaxValue, 1);
        var runs = new Option<bool>("--runs")
        {
            Description = "Also write each sample as an unaligned run with drift, and a sample sheet.",
        };
        var raw = new Option<bool>("--raw")
        {
            Description = "Also write each sample as an mzML run with its own table, a sample sheet, and the true groups for cliques.",
        };
        var noise = Cli.Options.Number<int>(
            "--noise-points",
            "Points of noise in each scan of --raw; 1,000 add about 20 MB to a run.",
            0,
            1_000_000,
            100
        );
        var polarity = Cli.Options.IonMode();
        var output = Cli.Options.Out();
        var overwrite = Cli.Options.Overwrite();
        foreach (var option in (Option[])[features, samples, polarity, output, seed, runs, raw, noise, overwrite])
            Add(option);

        SetAction((parsed, cancellation) => Task.Run(() => Run(parsed), cancellation).WaitAsync(cancellation));

        void Run(ParseResult parsed)
        {
            var rows = parsed.GetValue(features);
            var columns = parsed.GetValue(samples);
            var mode = parsed.GetValue(polarity);
            var path = parsed.GetRequiredValue(output);
            if ((long)rows * columns > MaxIntensities)
                throw new InputException($"--features times --samples is above the limit of {MaxIntensities:N0}. Lower one of them.");
            var hasRaw = parsed.GetValue(raw);
            if (!hasRaw && parsed.GetResult(noise) is { Implicit: false })
                throw new InputException("--noise-points applies only to --raw. Add that, or leave it out.");
            string[] job =
            [
                "command: simulate",
                $"{JobDescription.VersionKey}: {Application.Version}",
                $"--features: {rows}",
                $"--samples: {columns}",
                $"--polarity: {mode}",
                $"--seed: {parsed.GetValue(seed)}",
                .. parsed.GetValue(runs) ? (string[])["--runs: true"] : [],
                .. hasRaw ? (string[])["--raw: true", $"--noise-points: {parsed.GetValue(noise)}"] : [],
            ];
            using var folder = OutputFolder.Claim(
                path,
                job,
                [.. SimulationTables.Names, .. SimulationTables.RunNames(MaxSamples), .. SimulatedRuns.Names(MaxSamples)],
                parsed.GetValue(overwrite),
                Array.ConvertAll(SimulationTables.Names, name => Path.Combine(path, name))
            );
            var study = Simulator.Run(rows, columns, mode, parsed.GetValue(seed), DatabaseReader.CommonCompounds);
            folder.Publish([
                .. SimulationTables.Of(study),
                .. hasRaw ? new SimulatedRuns(study, mode, parsed.GetValue(seed), parsed.GetValue(noise)).Files()
                : parsed.GetValue(runs) ? SimulationTables.Runs(study.WithoutDuplicates(), parsed.GetValue(seed))
                : [],
            ]);
            terminal.Say(
                $"Simulated {rows:N0} features in {Words.Count(columns, "sample")}, "
                    + $"and a database of {study.Database.Length:N0} compounds. The files are in {path}"
            );
        }
    }
}
