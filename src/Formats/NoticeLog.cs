namespace Ionweave.Formats;

internal sealed record Notice(bool IsWarning, string Text);

/// <summary>Keeps what a task has to say. It goes into the task's result, so that a resumed job says it too.</summary>
internal sealed class NoticeLog : INotices
{
    private readonly List<Notice> notices = [];

    public static void Tell(Notice[] said, INotices user)
    {
        foreach (var (isWarning, text) in said)
        {
            if (isWarning)
                user.Warn(text);
            else
                user.Say(text);
        }
    }

    public void Say(string line) => notices.Add(new Notice(false, line));

    public void Warn(string warning) => notices.Add(new Notice(true, warning));

    /// <summary>Takes over what the readers noted of a file.</summary>
    public void Add(InputFile file)
    {
        file.Warnings.ForEach(Warn);
        file.Notes.ForEach(Say);
    }

    public Notice[] ToArray() => [.. notices];
}
