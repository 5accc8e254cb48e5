using System.Runtime.InteropServices;

namespace ReliabilityDsl.Cli.Shell;

/// <summary>
/// Turns Ctrl-C into a cancellation request, so that a simulation can print its partial results. If the computation
/// does not stop within a grace period, the process exits.
/// </summary>
internal sealed class InterruptHandler : IDisposable
{
    /// <summary>The manual promises that Ctrl-C stops any command within a second.</summary>
    private const int GraceMilliseconds = 800;

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration registration;

    public InterruptHandler() => registration = PosixSignalRegistration.Create(PosixSignal.SIGINT, HandleSignal);

    public CancellationToken Token => source.Token;

    /// <summary>Whether partial results are being written. Only a second Ctrl-C stops that.</summary>
    public bool IsAcknowledged { get; set; }

    public void Dispose()
    {
        registration.Dispose();
        source.Dispose();
    }

    private void HandleSignal(PosixSignalContext signal)
    {
        signal.Cancel = !source.IsCancellationRequested;
        source.Cancel();
        new Thread(ExitAfterGracePeriod) { IsBackground = true }.Start();
    }

    private void ExitAfterGracePeriod()
    {
        Thread.Sleep(GraceMilliseconds);
        if (!IsAcknowledged)
        {
            Environment.Exit((int)ExitCode.Interrupted);
        }
    }
}
