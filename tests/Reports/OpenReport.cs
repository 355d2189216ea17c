using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Ionweave.Tests.Reports;

/// <summary>A report in a tab. Closing it fails the test if the page raised an error, logged or asked for anything.</summary>
internal sealed class OpenReport : IAsyncDisposable
{
    private readonly ConcurrentQueue<string> faults = new();

    public OpenReport(IPage page)
    {
        Page = page;
        page.DefaultTimeout = 120_000;
        page.PageError += (_, error) => faults.Enqueue(error.Message);
        page.Console += (_, line) => faults.Enqueue(line.Message.Text);
        page.Request += (_, asked) =>
        {
            if (!asked.Request.IsNavigationRequest && !asked.Request.Url.StartsWith("data:", StringComparison.Ordinal))
                faults.Enqueue($"asked for {asked.Request.Url}");
        };
    }

    public IPage Page { get; }

    /// <summary>Printing draws every block, in view or not.</summary>
    public Task DrawAllAsync() => Page.EvaluateExpressionAsync("dispatchEvent(new Event('beforeprint'))");

    public Task<string[]> TextsAsync(string selector) =>
        Page.EvaluateFunctionAsync<string[]>(
            "selector => [...document.querySelectorAll(selector)].map(element => element.textContent)",
            selector
        );

    /// <summary>The cells of a table's column that are in view, counting columns from 1.</summary>
    public Task<string[]> ColumnAsync(string table, int column) => TextsAsync($"{table} > .scroller td:nth-child({column})");

    public Task SearchAsync(string table, string query) =>
        Page.EvaluateFunctionAsync(
            "(selector, value) => Object.assign(document.querySelector(selector), { value }).dispatchEvent(new Event('input'))",
            $"{table} > header input",
            query
        );

    /// <summary>Where a plot draws a point of its axes, in the window, after scrolling it into view.</summary>
    public Task<decimal[]> PlaceAsync(string figure, double x, double y) =>
        Page.EvaluateFunctionAsync<decimal[]>(
            """
            (figure, point) => {
              const canvas = document.querySelector(`${figure} .canvas`);
              canvas.scrollIntoView({ block: "center" });
              const [x, y] = echarts.getInstanceByDom(canvas).convertToPixel("grid", point);
              return [canvas.getBoundingClientRect().left + x, canvas.getBoundingClientRect().top + y];
            }
            """,
            figure,
            new[] { x, y }
        );

    /// <summary>The y values that a plot's series shows now.</summary>
    public Task<double[]> PlottedAsync(string title, string series) =>
        Page.EvaluateFunctionAsync<double[]>(
            """
            (title, name) => echarts.getInstanceByDom(document.querySelector(`[aria-label="${title}"]`))
              .getOption().series.find(series => series.name === name).data.map(mark => mark[1])
            """,
            title,
            series
        );

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        Assert.Empty(faults);
    }
}
