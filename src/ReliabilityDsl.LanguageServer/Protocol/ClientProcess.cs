using System.Diagnostics;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>Watches the process of the editor, so that the server does not outlive an editor that crashed.</summary>
internal sealed class ClientProcess
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(500);

    private readonly TaskCompletionSource exited = new();

    /// <summary>A task that completes when a watched process has ended.</summary>
    public Task Exited => exited.Task;

    /// <summary>
    /// Starts to watch a process. One that cannot be found is ignored, because the editor may run outside the server's
    /// container or on another machine.
    /// </summary>
    public void Watch(int? processId)
    {
        if (processId is { } id and > 0 && IsRunning(id))
        {
            _ = PollAsync(id);
        }
    }

    private static bool IsRunning(int processId)
    {
        try
        {
            Process.GetProcessById(processId).Dispose();
            return true;
        }
        catch (ArgumentException)
        {
            return false;
        }
    }

    private async Task PollAsync(int processId)
    {
        while (IsRunning(processId))
        {
            await Task.Delay(PollInterval);
        }

        exited.TrySetResult();
    }
}
