using System.Diagnostics.Tracing;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace ReliabilityDsl.Precompiler;

/// <summary>Records the methods that the JIT compiles in this process, from the runtime's events.</summary>
internal sealed class JitListener : EventListener
{
    private const string RuntimeProvider = "Microsoft-Windows-DotNETRuntime";
    private const EventKeywords JitKeyword = (EventKeywords)0x10;
    private const int MethodLoadVerboseEvent = 143;
    private const uint DynamicMethodFlag = 0x1;

    private static readonly TimeSpan MaxDelay = TimeSpan.FromMinutes(1);

    private readonly HashSet<nint> handles = [];
    private readonly TaskCompletionSource finished = new();

    /// <summary>Waits for the events that are still on their way, and returns the methods.</summary>
    public IEnumerable<MethodBase> Finish()
    {
        EndMarker();
        if (!finished.Task.Wait(MaxDelay))
        {
            throw new TimeoutException("The runtime's events did not arrive.");
        }

        return handles.Select(handle => MethodBase.GetMethodFromHandle(RuntimeMethodHandle.FromIntPtr(handle), default))
            .OfType<MethodBase>();
    }

    protected override void OnEventSourceCreated(EventSource eventSource)
    {
        if (eventSource.Name == RuntimeProvider)
        {
            EnableEvents(eventSource, EventLevel.Verbose, JitKeyword);
        }
    }

    protected override void OnEventWritten(EventWrittenEventArgs eventData)
    {
        object? Field(string name) => eventData.Payload![eventData.PayloadNames!.IndexOf(name)];

        if (eventData.EventId != MethodLoadVerboseEvent || finished.Task.IsCompleted)
        {
            return;
        }

        if (Field("MethodName") is nameof(EndMarker))
        {
            finished.SetResult();
        }
        else if (((uint)Field("MethodFlags")! & DynamicMethodFlag) == 0)
        {
            handles.Add((nint)(ulong)Field("MethodID")!);
        }
    }

    // Events arrive in order, on another thread. The event for this method comes after all that are wanted.
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static void EndMarker()
    {
    }
}
