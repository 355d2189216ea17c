using System.Text;
using Ionweave.Chemistry;
using Ionweave.Formats;
using Ionweave.Formats.Databases;
using Ionweave.Formats.Features;

namespace Ionweave.Tests.Formats.Features;

/// <summary>Writes and reads small feature tables, whose rows are those of common metabolites.</summary>
internal static class TableText
{
    public const int Rows = 60;
    public const double Proton = 1.00727645;

    public static double Mass(int row) => Math.Round(DatabaseReader.CommonFormulas[row * 7].MonoisotopicMass, 5);

    public static double Mz(int row) => Math.Round(Mass(row) + Proton, 5);

    public static double Seconds(int row) => 60 + (row * 37 % Rows * 12);

    /// <summary>Spans three orders of magnitude.</summary>
    public static double Intensity(int row, int sample) => Math.Round(1e4 * Math.Pow(10, row * 23 % Rows / 20.0) * (1 + (0.1 * sample)));

    public static string Of(string header, Func<int, string> row) =>
        $"{header}\n{string.Join('\n', Enumerable.Range(0, Rows).Select(row))}\n";

    /// <summary>With m/z, time and the samples a and b, and then more columns.</summary>
    public static string With(string header, Func<int, string> cells) =>
        Of($"mz,rt,a,b,{header}", row => $"{Mz(row)},{Seconds(row)},{Intensity(row, 0)},{Intensity(row, 1)},{cells(row)}");

    public static InputFile File(string text) => new("t.csv", Encoding.UTF8.GetBytes(text));

    public static FeatureFile Read(string text, FeatureSettings settings = null) => FeatureReader.Read(File(text), settings ?? new());

    public static FeatureFile Read(InputFile file, Polarity polarity) =>
        OneMode.Of(file, FeatureReader.Read(file), polarity, DatabaseReader.CommonFormulas);

    public static string Refusal(string text) => Assert.Throws<InputException>(() => Read(text)).Message;
}
