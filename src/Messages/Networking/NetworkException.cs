namespace Ionweave.Messages.Networking;

/// <summary>A node's addresses, certificates or release cannot work, and waiting would not help. The message is for the user.</summary>
internal sealed class NetworkException(string message) : Exception(message);
