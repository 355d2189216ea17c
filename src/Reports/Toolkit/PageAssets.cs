using System.Text;

namespace Ionweave.Reports.Toolkit;

/// <summary>The styles, scripts and licences that every page carries, embedded in this assembly.</summary>
internal static class PageAssets
{
    /// <summary>In the order in which they must run.</summary>
    public static readonly string[] Scripts = ["common.js", "rows.js", "table.js", "chart.js", "plot.js", "graph.js", "page.js"];

    public static string Licences => Encoding.UTF8.GetString(Read("licences.txt"));

    /// <summary>Apache ECharts. The bundle that the build takes from NuGet goes on with two scripts that pages do not use.</summary>
    public static ReadOnlySpan<byte> PlottingLibrary
    {
        get
        {
            var bundle = Read("echarts-bundle.js");
            return bundle[..bundle.LastIndexOf("\n!function("u8)];
        }
    }

    public static ReadOnlySpan<byte> Read(string name)
    {
        using var resource = typeof(PageAssets).Assembly.GetManifestResourceStream(name)!;
        var bytes = new byte[resource.Length];
        resource.ReadExactly(bytes);
        return bytes;
    }
}
