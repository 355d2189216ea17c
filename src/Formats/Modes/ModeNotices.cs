using Ionweave.Chemistry;

namespace Ionweave.Formats.Modes;

/// <summary>Says which mode a line is about.</summary>
internal sealed class ModeNotices(Polarity polarity, INotices notices) : INotices
{
    public void Say(string line) => notices.Say($"{polarity} mode: {line}");

    public void Warn(string warning) => notices.Warn($"{polarity} mode: {warning}");
}
