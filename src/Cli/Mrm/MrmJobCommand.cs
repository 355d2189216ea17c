using System.CommandLine;
using Ionweave.Cli.Display;
using Ionweave.Cli.Jobs;
using Ionweave.Formats.Mrm;
using Ionweave.Formats.Output;
using Ionweave.Reports.Toolkit;

namespace Ionweave.Cli.Mrm;

/// <summary>What the <c>mrm</c> commands share: a report, and a list of what was skipped.</summary>
internal abstract class MrmJobCommand(string name, string description, Terminal terminal) : JobCommand(name, description, terminal)
{
    protected Option<bool> Overwrite { get; } = Cli.Options.Overwrite();

    protected bool Overwrites(ParseResult parsed) => parsed.GetValue(Overwrite);

    protected void Claim(ParseResult parsed, JobFrame frame, string folder, Setting[] settings, params string[] fileNames) =>
        frame.Claim($"mrm {Name}", settings, folder, [.. fileNames, SkippedEntry.FileName, ReportPage.FileName], Overwrites(parsed));

    protected static void WarnOfSkipped(JobFrame frame, List<SkippedEntry> skipped, string noun)
    {
        if (skipped.Count > 0)
        {
            frame.Terminal.Warn(
                $"Skipped {skipped.Count:N0} of the {noun}: {SkippedEntry.Summarise(skipped)}. They are listed in {SkippedEntry.FileName}."
            );
        }
    }
}
