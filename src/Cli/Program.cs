using Ionweave.Cli;
using Ionweave.Cli.Display;

return await Application.RunAsync(args, Terminal.OfConsole());
