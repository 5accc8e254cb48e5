using ReliabilityDsl.Cli;
using ReliabilityDsl.Cli.Shell;

using var interruption = new InterruptHandler();
return (int)CommandLine.Run(args, Terminal.ForCurrentProcess(interruption));
