using System.Runtime.InteropServices;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>Ctrl-C asks the work to stop, so that a simulation can print what it has. Work that does not hear it is ended anyway.</summary>
internal sealed class InterruptHandler : IDisposable
{
    private const int GraceMilliseconds = 800;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration registration;

    public InterruptHandler() => registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, Hear);

    public CancellationToken Token => source.Token;

    /// <summary>Set once the work has heard, and is writing what it has. Only a second Ctrl-C cuts that short.</summary>
    public bool IsAcknowledged { get; set; }

    public void Dispose()
    {
        registration.Dispose();
        source.Dispose();
    }

    private void Hear(PosixSignalContext signal)
    {
        signal.Cancel = !source.IsCancellationRequested;
        source.Cancel();
        new Thread(EndAfterGrace) { IsBackground = true }.Start();
    }

    private void EndAfterGrace()
    {
        Thread.Sleep(GraceMilliseconds);
        if (!IsAcknowledged)
        {
            Environment.Exit((int)ExitCode.Interrupted);
        }
    }
}
