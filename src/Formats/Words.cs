namespace Ionweave.Formats;

/// <summary>Where readers and writers tell the user what they found.</summary>
internal interface INotices
{
    void Say(string line);

    void Warn(string warning);
}

/// <summary>The wording that messages, tables and reports share.</summary>
internal static class Words
{
    public static string Count(int number, string noun) => $"{number:N0} {noun}{(number == 1 ? "" : "s")}";

    public static string Lower<T>(T value)
        where T : struct, Enum => value.ToString().ToLowerInvariant();
}
