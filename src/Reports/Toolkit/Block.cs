namespace Ionweave.Reports.Toolkit;

/// <summary>A part of a section. Every string that a block takes is plain text, never markup.</summary>
internal abstract class Block
{
    public abstract void Write(HtmlWriter html);

    public static Block[] Present(IEnumerable<Block?> blocks) => [.. blocks.OfType<Block>()];
}

/// <summary>What a colour says. <see cref="Auto"/> takes the next colour of the palette.</summary>
internal enum Tone
{
    Auto,
    Blue,
    Orange,
    Green,
    Purple,
    Red,
    Grey,
    Ink,
}

/// <summary>Blocks side by side, as many to a row as fit: small multiples.</summary>
internal sealed class Panels(params IEnumerable<Block?> blocks) : Block
{
    /// <summary>The most that stand in one row.</summary>
    public int Columns { get; init; } = 2;

    public override void Write(HtmlWriter html) =>
        html.Markup($"<div class=\"panels\" style=\"--columns:{Columns}\">").Blocks(Present(blocks)).Markup("</div>");
}

/// <summary>One block at a time, picked from a list. Only those that get picked are drawn.</summary>
internal sealed class Chooser(string label, IEnumerable<(string Name, Block Block)> choices) : Block
{
    public override void Write(HtmlWriter html)
    {
        html.Markup("<div class=\"chooser\" data-widget=\"chooser\"><label>").Text(label).Markup(" <select></select></label>");
        foreach (var (name, block) in choices)
            html.Markup("<div hidden data-choice=\"").Text(name).Markup("\">").Blocks([block]).Markup("</div>");
        html.Markup("</div>");
    }
}
