using ReliabilityDsl.Cli;
using ReliabilityDsl.Cli.Shell;

using var interruptHandler = new InterruptHandler();
return (int)CommandLine.Run(args, Terminal.ForCurrentProcess(interruptHandler));
