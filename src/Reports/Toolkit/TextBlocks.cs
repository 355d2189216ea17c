namespace Ionweave.Reports.Toolkit;

internal sealed class Paragraph(string text) : Block
{
    public override void Write(HtmlWriter html) => html.Element("p", text, "prose");
}

/// <summary>A figure in large type, such as "151" over "compounds". Green, orange and red mean good, doubtful and bad.</summary>
internal sealed record Headline(string Value, string Label, string? Note = null, Tone Tone = Tone.Auto);

internal sealed class Headlines(params IEnumerable<Headline?> figures) : Block
{
    public override void Write(HtmlWriter html)
    {
        html.Markup("<div class=\"headlines\">");
        foreach (var (value, label, note, tone) in figures.OfType<Headline>())
        {
            html.Markup($"<div data-tone=\"{(int)tone}\">").Element("strong", value).Markup(" ").Element("span", label).Markup(" ");
            html.Element("small", note).Markup("</div>");
        }

        html.Markup("</div>");
    }
}

/// <summary>Shows nothing where there are none.</summary>
internal sealed class Warnings(IReadOnlyCollection<string> messages) : Block
{
    public override void Write(HtmlWriter html)
    {
        if (messages.Count == 0)
            return;
        html.Markup("<div class=\"warnings\">")
            .Element("b", messages.Count == 1 ? "1 warning" : $"{messages.Count} warnings")
            .Markup("<ul>");
        foreach (var message in messages)
            html.Element("li", message);
        html.Markup("</ul></div>");
    }
}

/// <summary>Named values, such as a run's settings or its inputs.</summary>
internal sealed class Facts(string title, IEnumerable<(string Name, string Value)> facts) : Block
{
    public override void Write(HtmlWriter html)
    {
        html.Markup("<div class=\"card\">").Element("h3", title).Markup("<dl class=\"facts\">");
        foreach (var (name, value) in facts)
            html.Markup("<dt>").Text(name).Markup("</dt><dd>").Text(value).Markup("</dd>");
        html.Markup("</dl></div>");
    }
}

/// <summary>A paragraph for a paper's methods, with the works that it cites and a button that copies both.</summary>
internal sealed class Methods(string text, params IEnumerable<Citation> citations) : Block
{
    /// <summary>With exactly the works that the text names.</summary>
    public static Methods Citing(string text) =>
        new(text, Citation.All.Where(work => text.Contains(work.InText, StringComparison.Ordinal)));

    public override void Write(HtmlWriter html)
    {
        html.Markup("<div class=\"card methods\" data-widget=\"methods\">").Element("p", text).Markup("<ul>");
        foreach (var (_, reference, doi) in citations)
        {
            html.Markup("<li>").Text(reference);
            html.Markup(" <a rel=\"noreferrer\" href=\"https://doi.org/").Text(doi).Markup("\">doi:").Text(doi).Markup("</a>");
            html.Markup("</li>");
        }

        html.Markup("</ul></div>");
    }
}
