using System.Reflection;
using System.Text.Json;
using StreamJsonRpc;
using StreamJsonRpc.Protocol;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>A JSON-RPC connection whose error responses have the standard codes and no stack traces.</summary>
internal sealed class LspConnection(Stream input, Stream output) : JsonRpc(new LspMessageHandler(input, output))
{
    /// <summary>Exposes only the methods that have a <see cref="JsonRpcMethodAttribute"/>, under its name.</summary>
    public void AddProtocolMethods(object target)
    {
        foreach (var method in target.GetType().GetMethods())
        {
            if (method.GetCustomAttribute<JsonRpcMethodAttribute>() is { } attribute)
            {
                AddLocalRpcMethod(method, target, attribute);
            }
        }
    }

    protected override JsonRpcError.ErrorDetail CreateErrorDetails(JsonRpcRequest request, Exception exception) =>
        exception switch
        {
            LocalRpcException or OperationCanceledException => base.CreateErrorDetails(request, exception),
            JsonException => new() { Code = JsonRpcErrorCode.InvalidParams, Message = exception.Message },
            _ => new()
            {
                Code = JsonRpcErrorCode.InternalError,
                Message = $"this is a bug in rel: {exception.Message}",
            },
        };
}
