using StreamJsonRpc;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>The errors that the protocol defines, as exceptions that become responses.</summary>
internal static class LspErrors
{
    public static LocalRpcException NotInitialized() => Of(-32002, "the first request must be initialize");

    public static LocalRpcException InvalidRequest(string reason) => Of(-32600, reason);

    public static LocalRpcException ContentModified() => Of(-32801, "the document has changed");

    public static LocalRpcException RequestFailed(string reason) => Of(-32803, reason);

    private static LocalRpcException Of(int code, string message) => new(message) { ErrorCode = code };
}
