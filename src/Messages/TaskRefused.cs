using Ionweave.Inference.Sharding;

namespace Ionweave.Messages;

/// <summary>A slot's answer when its task found bad input. The message is for the user, and the task is not tried again.</summary>
internal sealed record TaskRefused(TaskId Id, string Message);
