using System.Diagnostics;
using System.Globalization;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace ReliabilityDsl.Tests.Editors;

/// <summary>
/// Acts as an editor towards a real <c>rel lsp</c> process. A test fails if the server writes anything to its standard
/// output that is not an LSP message.
/// </summary>
internal sealed class LspTestClient : IDisposable
{
    private readonly Process server;
    private readonly List<JsonNode> unread = [];
    private readonly Timer watchdog;
    private string[] lines = [];
    private int lastRequestId;
    private int version;

    public LspTestClient(params string[] flags)
    {
        server = StartRel(AppContext.BaseDirectory, ["lsp", .. flags]);

        // A server that hangs is killed. The test then fails when it reaches the end of the output.
        watchdog = new Timer(_ => server.Kill(), null, TimeSpan.FromMinutes(3), Timeout.InfiniteTimeSpan);
    }

    public string Uri { get; private set; } = "";

    public string Text { get; private set; } = "";

    public object DocumentParams => new { textDocument = new { uri = Uri } };

    /// <summary>Starts the <c>rel.dll</c> in a folder.</summary>
    public static Process StartRel(string folder, params string[] arguments)
    {
        string[] words = [Path.Combine(folder, "rel.dll"), .. arguments];
        return Process.Start(new ProcessStartInfo(Installed.Dotnet, words)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        })!;
    }

    public JsonNode Initialize()
    {
        var textDocument = new
        {
            hover = new { contentFormat = new[] { "markdown" } },
            rename = new { prepareSupport = true },
            documentSymbol = new { hierarchicalDocumentSymbolSupport = true },
        };
        var parameters = new { processId = (int?)null, rootUri = (string?)null, capabilities = new { textDocument } };
        var result = Request("initialize", parameters)!;
        Notify("initialized", new { });
        return result["capabilities"]!;
    }

    public void Open(string path, string text) => OpenUri(new Uri(path).AbsoluteUri, text);

    public void OpenUri(string address, string text)
    {
        Uri = address;
        var textDocument = new { uri = Uri, languageId = "rel", version = StoreText(text), text };
        Notify("textDocument/didOpen", new { textDocument });
    }

    public void ChangeText(string text) => Notify(
        "textDocument/didChange",
        new { textDocument = new { uri = Uri, version = StoreText(text) }, contentChanges = new[] { new { text } } });

    /// <summary>Applies text edits to the document, and sends the new text to the server.</summary>
    public void ApplyEdits(JsonNode edits) => ChangeText(edits.AsArray().Reverse().Aggregate(Text, (text, edit) =>
    {
        var range = edit!["range"]!;
        return text[..OffsetOf(range["start"]!)] + (string)edit["newText"]! + text[OffsetOf(range["end"]!)..];
    }));

    public string Slice(JsonNode range) => Text[OffsetOf(range["start"]!)..OffsetOf(range["end"]!)];

    /// <summary>Returns request parameters for the position that a <c>|</c> marks in a piece of the text.</summary>
    public object ParamsAt(string marked, string? newName = null)
    {
        var start = Text.IndexOf(marked.Replace("|", "", StringComparison.Ordinal), StringComparison.Ordinal);
        var before = Text[..(start + marked.IndexOf('|', StringComparison.Ordinal))].Split('\n');
        var position = new { line = before.Length - 1, character = before[^1].Length };
        return new { textDocument = new { uri = Uri }, position, newName, context = new { includeDeclaration = true } };
    }

    /// <summary>Waits for the next diagnostics of the current version of the document.</summary>
    public JsonArray WaitForDiagnostics()
    {
        var notification = WaitForMessage(message => message["params"]?["version"]?.GetValue<int>() == version);
        return notification["params"]!["diagnostics"]!.AsArray();
    }

    public string Hover(string marked) =>
        (string)Request("textDocument/hover", ParamsAt(marked))!["contents"]!["value"]!;

    public void Notify(string method, object? parameters = null) =>
        Write(new { jsonrpc = "2.0", method, @params = parameters });

    public int SendRequest(string method, object? parameters = null)
    {
        Write(new { jsonrpc = "2.0", id = ++lastRequestId, method, @params = parameters });
        return lastRequestId;
    }

    public JsonNode WaitForResponse(int request) =>
        WaitForMessage(message => message["id"]?.GetValue<int>() == request);

    public JsonNode? Request(string method, object? parameters = null)
    {
        var response = WaitForResponse(SendRequest(method, parameters));
        Assert.True(response.AsObject().ContainsKey("result"), response.ToJsonString());
        return response["result"];
    }

    public int RequestErrorCode(string method, object? parameters = null) =>
        (int)WaitForResponse(SendRequest(method, parameters))["error"]!["code"]!;

    public JsonNode WaitForMessage(Predicate<JsonNode> isWanted)
    {
        while (!unread.Exists(isWanted))
        {
            unread.Add(Read());
        }

        var message = unread.Find(isWanted)!;
        unread.Remove(message);
        return message;
    }

    public void Write(string bytes)
    {
        server.StandardInput.BaseStream.Write(Encoding.UTF8.GetBytes(bytes));
        server.StandardInput.BaseStream.Flush();
    }

    public void CloseInput() => server.StandardInput.Close();

    /// <summary>Waits for the server to exit, and returns its exit code and standard error output.</summary>
    public (int Code, string Error) WaitForExit()
    {
        var error = server.StandardError.ReadToEnd();
        server.WaitForExit();
        return (server.ExitCode, error);
    }

    public void Dispose()
    {
        watchdog.Dispose();
        server.Kill();
        server.Dispose();
    }

    private int StoreText(string text)
    {
        Text = text;
        lines = text.Split('\n');
        return ++version;
    }

    private int OffsetOf(JsonNode position) =>
        lines.Take((int)position["line"]!).Sum(line => line.Length + 1) + (int)position["character"]!;

    private void Write(object message)
    {
        var json = JsonSerializer.Serialize(message);
        Write($"Content-Length: {Encoding.UTF8.GetByteCount(json)}\r\n\r\n{json}");
    }

    private JsonNode Read()
    {
        var stream = server.StandardOutput.BaseStream;
        var header = "";
        while (!header.EndsWith("\r\n\r\n", StringComparison.Ordinal))
        {
            var next = stream.ReadByte();
            header += next >= 0 ? (char)next : throw new EndOfStreamException(header + WaitForExit());
        }

        Assert.Matches(@"\AContent-Length: \d+\r\n\r\n\z", header);
        var body = new byte[int.Parse(header.Split(' ')[1], CultureInfo.InvariantCulture)];
        stream.ReadExactly(body);
        return JsonNode.Parse(body)!;
    }
}
