namespace Ionweave.Cli.Display;

/// <summary>Where a command speaks. Everything but help goes to standard error, which leaves standard output to data.</summary>
/// <param name="isInteractive">Whether a person is watching standard error, so that progress can be drawn in place.</param>
internal sealed class Terminal(TextWriter output, TextWriter error, bool isInteractive)
{
    private readonly List<string> warnings = [];

    public TextWriter Output => output;

    public TextWriter Messages => error;

    public bool IsInteractive => isInteractive;

    public string[] Warnings
    {
        get
        {
            lock (warnings) return [.. warnings];
        }
    }

    public static Terminal OfConsole() =>
        new(Console.Out, Console.Error, !Console.IsErrorRedirected && Environment.GetEnvironmentVariable("TERM") != "dumb");

    public static string Count(int number, string noun) => $"{number:N0} {noun}{(number == 1 ? "" : "s")}";

    public void Say(string line) => error.WriteLine(line);

    public void Warn(string warning)
    {
        lock (warnings) warnings.Add(warning);
        error.WriteLine($"warning: {warning}");
    }

    public void Error(string problem) => error.WriteLine($"error: {problem}");
}
