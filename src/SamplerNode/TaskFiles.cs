using Ionweave.Formats;
using Ionweave.Messages.Wire;

namespace Ionweave.SamplerNode;

/// <summary>Connects the files among a task's inputs to their content: a copy under the data root, or else the coordinator's.</summary>
internal sealed class TaskFiles(DataRoot? root, DepotClient depot, string ticket, CancellationToken cancellation)
{
    public object Connect(object part) =>
        part switch
        {
            TaskFile file => Connect(file),
            TaskFile[] files => Array.ConvertAll(files, Connect),
            _ => part,
        };

    private TaskFile Connect(TaskFile file)
    {
        var isAbsent = root is null;
        return file.From(() =>
        {
            if (!isAbsent)
            {
                if (root!.TryOpen(file, cancellation) is { } own)
                    return own;
                root.NoteAbsent(file);
                isAbsent = true;
            }

            return new RemoteFile(file, (offset, chunk, open) => depot.DownloadAsync(ticket, file.Hash, offset, chunk, open), cancellation);
        });
    }
}
