using System.Text.Json;

namespace Ionweave.Reports.Toolkit;

/// <summary>The frame that plots and graphs share. It takes its room before it is drawn, so that the page does not jump.</summary>
internal static class Figure
{
    public static void Write(HtmlWriter html, string widget, string title, string? caption, int heightPixels, Action<Utf8JsonWriter> data)
    {
        html.Markup($"<figure class=\"card\" data-widget=\"{widget}\"><header>").Element("h3", title).Markup("</header>");
        html.Markup($"<div class=\"canvas\" role=\"img\" style=\"height:{heightPixels}px\" aria-label=\"").Text(title).Markup("\"></div>");
        html.Element("figcaption", caption, "caption").Data(data).Markup("</figure>");
    }
}
