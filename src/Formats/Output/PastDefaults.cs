namespace Ionweave.Formats.Output;

/// <summary>The defaults of releases up to 0.3.0. Later ones mark their own in what they store, so this table never changes.</summary>
internal static class PastDefaults
{
    private static readonly string[] Lines =
    [
        "the database file: 618a6dfcb815f0682616f811c1d70eaff5f15dab41188c0099d48701211e1bd4",
        .. """
            --model: joint; --ppm: 10; --resolution: 0; --sweeps: 256; --max-sweeps: 0; --seed: 1; --blank-ratio: 3
            --graph-nodes: 500; --min-correlation: 0.75; --follow-up: 50; --target-mcse: 0.02; --export: 50
            --alpha: 1000; --rt-sd: 2; --intensity-sd: 100000; --isotopologues: 3; --score: full; --searches: 2
            --delta: 1; --isotope-tolerance: 0.1; --mass-error: gaussian; --carbon-count: on
            --models: joint,metassign,mass; --cutoffs: 0; --seeds: 1; --decoy-masses: near; --decoy-ppm: 3; --prior: flat
            --method: pooled; --threshold: 0.01; --min-structures: 50
            --min-probability: 0.5; --rt-window: 60; --transitions: 12; --min-area: 0
            """.Split([';', '\n'], StringSplitOptions.TrimEntries),
    ];

    /// <param name="job">Each value of a stored job by its key, as <see cref="JobDescription"/> reads them.</param>
    public static bool Holds(IReadOnlyDictionary<string, string> job, string key) =>
        key switch
        {
            "--chains" => job[key] == (job.GetValueOrDefault("command") == "converge" ? "16" : "4"),
            "--neighbours" => (job[key] == "on")
                == (job.GetValueOrDefault("--model") == "joint" && job.GetValueOrDefault("--flat-prior") != "true"),
            _ => job[key] is "" or "[]" or "false" || Lines.Contains($"{key}: {job[key]}"),
        };
}
