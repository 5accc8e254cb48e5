using System.Text.Json;
using System.Text.Json.Serialization;
using StreamJsonRpc;
using StreamJsonRpc.Protocol;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>
/// The messages of one connection. It ends at <c>exit</c> or at the end of the input, but only once the requests before that have their
/// answers, so that a script may write a whole conversation at once.
/// </summary>
internal sealed class LspMessageHandler(Stream input, Stream output) : HeaderDelimitedMessageHandler(output, input, Json())
{
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(10), Glance = TimeSpan.FromMilliseconds(10);

    private int unanswered, unflushed;

    protected override async ValueTask<JsonRpcMessage?> ReadCoreAsync(CancellationToken cancellationToken)
    {
        var message = await base.ReadCoreAsync(cancellationToken);
        if (message is null or JsonRpcRequest { Method: "exit" })
        {
            for (var waited = TimeSpan.Zero; Volatile.Read(ref unanswered) > 0 && waited < Grace; waited += Glance)
            {
                await Task.Delay(Glance, cancellationToken);
            }

            return null;
        }

        Interlocked.Add(ref unanswered, message is JsonRpcRequest { IsResponseExpected: true } ? 1 : 0);
        return message;
    }

    protected override void Write(JsonRpcMessage content, CancellationToken cancellationToken)
    {
        base.Write(content, cancellationToken);
        unflushed += content is JsonRpcRequest ? 0 : 1;
    }

    protected override async ValueTask FlushAsync(CancellationToken cancellationToken)
    {
        await base.FlushAsync(cancellationToken);
        Interlocked.Add(ref unanswered, -unflushed);
        unflushed = 0;
    }

    private static SystemTextJsonFormatter Json()
    {
        var formatter = new SystemTextJsonFormatter();
        var options = formatter.JsonSerializerOptions;
        options.PropertyNamingPolicy = JsonNamingPolicy.CamelCase;
        options.DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull;
        options.RespectRequiredConstructorParameters = true;
        options.RespectNullableAnnotations = true;
        return formatter;
    }
}
