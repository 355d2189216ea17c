using Akka.Actor;
using Akka.Configuration;

namespace Ionweave.Coordinator;

/// <summary>The actor system of a job's dispatcher, and of its slots in a local run. It has no remoting, so it opens no socket.</summary>
internal static class LocalSystem
{
    // The command handles signals itself, and ends by exiting: an orderly shutdown would only delay that.
    private const string Settings = """
        akka {
          loglevel = OFF
          stdout-loglevel = OFF
          loggers = []
          log-dead-letters = off
          scheduler.tick-duration = 250ms
          coordinated-shutdown.run-by-clr-shutdown-hook = off
          coordinated-shutdown.run-by-actor-system-terminate = off
        }
        """;

    public static ActorSystem Create() => ActorSystem.Create("ionweave", ConfigurationFactory.ParseString(Settings));
}
