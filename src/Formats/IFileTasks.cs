using Ionweave.Inference.Sharding;

namespace Ionweave.Formats;

/// <summary>
/// Lets a reader or a writer hand out tasks, and wait for them. Their results are not stored: reading comes before the folder is claimed,
/// and what is written is its own record.
/// </summary>
internal interface IFileTasks
{
    /// <param name="job">Is given a round of its own, for the ids of its tasks.</param>
    T Run<T>(Func<ITaskRunner, int, Task<T>> job);
}
