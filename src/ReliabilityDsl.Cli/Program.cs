using System.Runtime.InteropServices;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Cli.Shell;

var warmUp = new WarmUp(args);
warmUp.Start();

// SIGXFSZ would end the process at a limit on the size of files. If it is handled, the write fails with an error. The
// handler is never removed, because the signal is delivered on another thread and may arrive late.
const PosixSignal FileSizeExceeded = (PosixSignal)25;
if (!OperatingSystem.IsWindows())
{
    GCHandle.Alloc(PosixSignalRegistration.Create(FileSizeExceeded, signal => signal.Cancel = true));
}

using var interruptHandler = new InterruptHandler();
return (int)CommandLine.Run(args, Terminal.ForCurrentProcess(interruptHandler, warmUp.ContinueFor));
