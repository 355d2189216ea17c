namespace Ionweave.Formats.Output;

/// <summary>Makes the parts of one file side by side, a few ahead of the one that is being written.</summary>
internal static class OrderedParts
{
    /// <param name="begin">Called once for each buffer. Returns what writes a part into that.</param>
    public static void Write(Stream stream, int count, Func<Stream, Action<int>> begin)
    {
        var ahead = Math.Min(count, 2 * Environment.ProcessorCount);
        var buffers = new MemoryStream[ahead];
        var makers = new Action<int>[ahead];
        var making = new Task[ahead];
        for (var place = 0; place < ahead; place++)
        {
            buffers[place] = new MemoryStream();
            makers[place] = begin(buffers[place]);
            Start(place);
        }

        for (var part = 0; part < count; part++)
        {
            making[part % ahead].GetAwaiter().GetResult();
            buffers[part % ahead].WriteTo(stream);
            buffers[part % ahead].Position = 0;
            if (part + ahead < count)
                Start(part + ahead);
        }

        void Start(int part) =>
            making[part % ahead] = Task.Run(() =>
            {
                makers[part % ahead](part);
                buffers[part % ahead].SetLength(buffers[part % ahead].Position);
            });
    }
}
