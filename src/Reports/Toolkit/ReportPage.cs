namespace Ionweave.Reports.Toolkit;

/// <summary>A job's <c>report.html</c>: one file, with its data, scripts and styles inside, that asks nothing of the network.</summary>
/// <param name="subject">What the job was run on, such as a file's name.</param>
internal sealed class ReportPage(string title, string subject)
{
    public const string FileName = "report.html";

    private const int RowsOfALargeJob = 20_000;

    // The scripts and styles take the rest of 20 MB.
    private const int MaxSectionBytes = 18_000_000;

    private const string Policy = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:";

    private const string Head = $"""
        <!DOCTYPE html>
        <html lang="en">
        <head>
        <meta charset="utf-8">
        <meta name="viewport" content="width=device-width, initial-scale=1">
        <meta http-equiv="Content-Security-Policy" content="{Policy}">
        <link rel="icon" href="data:,">

        """;

    private readonly List<(string Title, Block[] Blocks)> sections = [];

    /// <summary>Of each table. No later row needs its details.</summary>
    public int MaxRows { get; set; } = int.MaxValue;

    /// <summary>Null blocks are left out, and so is a section that has no others.</summary>
    public ReportPage Section(string heading, params Block?[] blocks)
    {
        if (Block.Present(blocks) is { Length: > 0 } present)
            sections.Add((heading, present));
        return this;
    }

    public void Write(Stream stream, int maxSectionBytes = MaxSectionBytes)
    {
        using var body = new MemoryStream();
        var omissions = TryWriteSections(body, MaxRows, maxSectionBytes);
        for (var rows = Math.Clamp(MaxRows / 2, 1, RowsOfALargeJob); omissions is null; rows /= 2)
            omissions = TryWriteSections(body, rows, rows > 1 ? maxSectionBytes : long.MaxValue);

        using var html = new HtmlWriter(stream);
        html.Markup(Head).Element("title", $"{subject} · {title} · Ionweave");
        html.Markup("\n<style>").Markup(PageAssets.Read("report.css")).Markup("</style>\n</head>\n<body>\n<nav><b>Ionweave</b>");
        foreach (var (heading, _) in sections)
            html.Markup($"<a href=\"#{Anchor(heading)}\">").Text(heading).Markup("</a>");
        html.Markup("</nav>\n<main>\n<header>").Element("h1", title).Element("p", subject).Markup("</header>\n");
        html.Markup("<noscript><p class=\"warnings\">Tables and plots need JavaScript.</p></noscript>\n");
        if (omissions.Count > 0)
            html.Element("p", $"The results are too large for one page. {string.Join(' ', omissions)} The counts cover all rows.", "prose");
        html.Markup(body.GetBuffer().AsSpan(0, (int)body.Length));

        html.Markup("<footer><details><summary>Plots are drawn by Apache ECharts. Licences</summary>");
        html.Element("pre", PageAssets.Licences).Markup("</details></footer>\n</main>\n");
        html.Markup("<script>").Markup(PageAssets.PlottingLibrary).Markup("</script>\n<script>\"use strict\";\n");
        foreach (var script in PageAssets.Scripts)
            html.Markup(PageAssets.Read(script));
        html.Markup("</script>\n</body>\n</html>\n");
    }

    /// <summary>Returns what was left out, or null if the rest does not fit.</summary>
    private List<string>? TryWriteSections(MemoryStream body, int maxRows, long maxBytes)
    {
        body.SetLength(0);
        using var html = new HtmlWriter(body, maxBytes) { Excerpt = new Excerpt(maxRows) };
        foreach (var (heading, blocks) in sections)
            html.Markup($"<section id=\"{Anchor(heading)}\">").Element("h2", heading).Blocks(blocks).Markup("</section>\n");
        return html.IsOverfull ? null : html.Omissions;
    }

    private static string Anchor(string heading) =>
        string.Join(
            '-',
            heading
                .ToLowerInvariant()
                .Split(' ')
                .Select(word => string.Concat(Array.FindAll(word.ToCharArray(), char.IsAsciiLetterOrDigit)))
        );
}
