using System.Text.Json;
using System.Text.Json.Serialization;
using StreamJsonRpc;
using StreamJsonRpc.Protocol;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>
/// Reads and writes the messages of one connection. The connection ends at <c>exit</c> or at the end of the input, but
/// only after all earlier requests are answered. A script can therefore send all its messages at once.
/// </summary>
internal sealed class LspMessageHandler(Stream input, Stream output)
    : HeaderDelimitedMessageHandler(output, input, CreateFormatter())
{
    private static readonly TimeSpan MaxWaitAtExit = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(10);

    private int pendingRequests;
    private int unflushedResponses;

    protected override async ValueTask<JsonRpcMessage?> ReadCoreAsync(CancellationToken cancellationToken)
    {
        var message = await base.ReadCoreAsync(cancellationToken);
        if (message is null or JsonRpcRequest { Method: "exit" })
        {
            await WaitForResponsesAsync(cancellationToken);
            return null;
        }

        // StreamJsonRpc has methods of its own, such as $/enumerator/next. Under another name they are not found.
        if (message is JsonRpcRequest { Method: ['$', '/', ..] } request && !IsCancellation(request))
        {
            request.Method = request.Method[1..];
        }

        Interlocked.Add(ref pendingRequests, message is JsonRpcRequest { IsResponseExpected: true } ? 1 : 0);
        return message;
    }

    protected override void Write(JsonRpcMessage content, CancellationToken cancellationToken)
    {
        base.Write(content, cancellationToken);
        unflushedResponses += content is JsonRpcRequest ? 0 : 1;
    }

    protected override async ValueTask FlushAsync(CancellationToken cancellationToken)
    {
        await base.FlushAsync(cancellationToken);
        Interlocked.Add(ref pendingRequests, -unflushedResponses);
        unflushedResponses = 0;
    }

    private static bool IsCancellation(JsonRpcRequest request) =>
        request is { Method: "$/cancelRequest", IsNotification: true };

    private static SystemTextJsonFormatter CreateFormatter()
    {
        var formatter = new SystemTextJsonFormatter();
        var options = formatter.JsonSerializerOptions;
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.RespectRequiredConstructorParameters = true;
        options.RespectNullableAnnotations = true;
        return formatter;
    }

    private async Task WaitForResponsesAsync(CancellationToken cancellationToken)
    {
        var waited = TimeSpan.Zero;
        while (Volatile.Read(ref pendingRequests) > 0 && waited < MaxWaitAtExit)
        {
            await Task.Delay(PollInterval, cancellationToken);
            waited += PollInterval;
        }
    }
}
