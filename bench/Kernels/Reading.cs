using System.Buffers.Text;
using System.IO.Compression;
using System.Security.Cryptography;
using Ionweave.Formats.Raw;

namespace Ionweave.Kernels;

/// <summary>
/// Reading an mzML file beside inflating its data with the same library. The reader has two threads, so this counts the CPU seconds
/// of the process as well as the time, which BenchmarkDotNet would not.
/// </summary>
internal static class Reading
{
    private const int Repeats = 7;

    public static void Report(string path)
    {
        var stored = File.ReadAllBytes(path);
        var isGzip = stored is [0x1F, 0x8B, ..];
        var arrays = isGzip ? [stored] : ZlibArrays(stored);
        var buffer = new byte[1 << 18];
        (string Name, Action Run)[] steps =
        [
            ("inflate", () => arrays.ForEach(Inflate)),
            ("hash", () => SHA256.HashData(stored)),
            ("read", () => RawFile.Read(path)),
        ];
        var costs = Enumerable.Range(0, Repeats).Select(_ => Array.ConvertAll(steps, step => Cost(step.Run))).ToArray();
        foreach (var (i, (name, _)) in steps.Index())
            Console.WriteLine($"{name} {costs.Min(round => round[i].CpuSeconds):0.0000} {costs.Min(round => round[i].Seconds):0.0000}");

        void Inflate(byte[] packed)
        {
            using Stream content = isGzip
                ? new GZipStream(new MemoryStream(packed), CompressionMode.Decompress)
                : new ZLibStream(new MemoryStream(packed), CompressionMode.Decompress);
            while (content.Read(buffer) > 0) { }
        }
    }

    private static (double CpuSeconds, double Seconds) Cost(Action step)
    {
        var before = Environment.CpuUsage.TotalTime;
        var clock = System.Diagnostics.Stopwatch.StartNew();
        step();
        return ((Environment.CpuUsage.TotalTime - before).TotalSeconds, clock.Elapsed.TotalSeconds);
    }

    private static List<byte[]> ZlibArrays(Span<byte> text)
    {
        var arrays = new List<byte[]>();
        while (text.IndexOf("<binary>"u8) is >= 0 and var start)
        {
            text = text[(start + "<binary>".Length)..];
            var encoded = text[..text.IndexOf((byte)'<')].ToArray();
            Base64.DecodeFromUtf8InPlace(encoded, out var length);
            arrays.Add(encoded[..length]);
        }

        return arrays;
    }
}
