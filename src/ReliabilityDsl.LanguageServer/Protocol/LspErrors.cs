using StreamJsonRpc;

namespace ReliabilityDsl.LanguageServer.Protocol;

/// <summary>Creates exceptions that become error responses, with the names and codes that LSP defines.</summary>
internal static class LspErrors
{
    public static LocalRpcException ServerNotInitialized() => Create(-32002, "the first request must be initialize");

    public static LocalRpcException InvalidRequest(string reason) => Create(-32600, reason);

    public static LocalRpcException ContentModified() => Create(-32801, "the document has changed");

    public static LocalRpcException RequestFailed(string reason) => Create(-32803, reason);

    private static LocalRpcException Create(int code, string message) => new(message) { ErrorCode = code };
}
