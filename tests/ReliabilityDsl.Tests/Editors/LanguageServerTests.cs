using System.Text.Json.Nodes;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Editors;

/// <summary>Tests <c>rel lsp</c> as a separate process, through the protocol.</summary>
public sealed class LanguageServerTests : IDisposable
{
    // These error codes are defined by JSON-RPC and LSP.
    private const int ServerNotInitialized = -32002;
    private const int InvalidRequest = -32600;
    private const int MethodNotFound = -32601;
    private const int InvalidParams = -32602;
    private const int RequestCancelled = -32800;
    private const int ContentModified = -32801;
    private const int RequestFailed = -32803;

    private readonly Scratch scratch = new();
    private readonly LspTestClient editor = new();

    public void Dispose()
    {
        editor.Dispose();
        scratch.Dispose();
    }

    [Fact]
    public void Editing_FromBrokenModelToResults_EveryFeatureResponds()
    {
        Assert.Equal(ServerNotInitialized, editor.RequestErrorCode("shutdown"));
        Assert.True((bool)editor.Initialize()["renameProvider"]!["prepareProvider"]!);

        // Line ends are CRLF, and each 😀 and 𝛌 is two UTF-16 units.
        editor.Open(scratch.PathOf("the plant #1.rel"), """
            param 𝛌=0.8
            component "😀",spare:binary(p=𝛌)
            component pipe:binary(mttf=90,)oops
            system supply=min(max("😀",spair),pipe)
            """.ReplaceLineEndings("\r\n"));
        var diagnostics = editor.WaitForDiagnostics();
        Assert.Equal(["oops", "spair"], Slices(diagnostics));
        Assert.Contains("did you mean 'spare'?", (string)diagnostics[1]!["message"]!, StringComparison.Ordinal);
        Assert.Empty(editor.Request("textDocument/formatting", editor.DocumentParams)!.AsArray());
        Assert.Contains("has errors", editor.Hover("|spare"), StringComparison.Ordinal);

        Complete("90,|)", "mttr");
        editor.ChangeText(editor.Text.Replace(")oops", "10)", StringComparison.Ordinal));
        Complete("\"😀\",spa|ir", "spare");
        Assert.Empty(editor.WaitForDiagnostics());

        var definitions = editor.Request("textDocument/definition", editor.ParamsAt("\"😀\",spare|),"))!;
        var definition = Assert.Single(definitions.AsArray())!;
        Assert.Equal(editor.Uri, (string)definition["uri"]!);
        Assert.Equal(
            """{"start":{"line":1,"character":15},"end":{"line":1,"character":20}}""",
            definition["range"]!.ToJsonString());
        Assert.Equal(["𝛌", "𝛌"], Slices(editor.Request("textDocument/references", editor.ParamsAt("p=|𝛌"))!));

        var renameTarget = editor.Request("textDocument/prepareRename", editor.ParamsAt("max(|\"😀"))!;
        Assert.Equal("😀", (string)renameTarget["placeholder"]!);
        Assert.Equal(RequestFailed, editor.RequestErrorCode("textDocument/rename", editor.ParamsAt("|spare", "pipe")));
        var renaming = editor.Request("textDocument/rename", editor.ParamsAt("|spare", "P-2"))!;
        editor.ApplyEdits(renaming["changes"]![editor.Uri]!);
        editor.ApplyEdits(editor.Request("textDocument/formatting", editor.DocumentParams)!);
        Assert.Equal(
            """
            param 𝛌 = 0.8
            component "😀", "P-2" : binary(p = 𝛌)
            component pipe : binary(mttf = 90, mttr = 10)
            system supply = min(max("😀", "P-2"), pipe)

            """.ReplaceLineEndings("\r\n"),
            editor.Text);
        Assert.Empty(editor.Request("textDocument/formatting", editor.DocumentParams)!.AsArray());
        var symbols = editor.Request("textDocument/documentSymbol", editor.DocumentParams)!;
        Assert.Equal(["𝛌", "\"😀\"", "\"P-2\"", "pipe", "supply"], Slices(symbols, "selectionRange"));

        // h = (1 − 0.2²) 0.9; the Birnbaum importance of the pipe is 1 − 0.2², and that of a pump 0.2 · 0.9.
        Assert.Matches(@"1 +0\.864 +0\.136\n", editor.Hover("|supply"));
        Assert.Matches(@"(?s)up +1 +0\.9\ndown +0 +0\.1\n.*among 3 .*1 +pipe +0\.96\n", editor.Hover("|pipe"));
        Assert.Matches(@"2= +P-2 +0\.18\n", editor.Hover("|\"P-2\""));
        editor.ChangeText(editor.Text.Replace("0.8", "0.5", StringComparison.Ordinal));
        Assert.Matches(@"1 +0\.675 ", editor.Hover("|supply"));

        editor.ChangeText(editor.Text + "system ratio = 1 / pipe");
        Assert.Equal(["1 / pipe"], Slices(editor.WaitForDiagnostics()));
        editor.Notify("textDocument/didClose", editor.DocumentParams);
        var cleared = editor.WaitForMessage(
            message => message["params"] is { } parameters && parameters["version"] is null);
        Assert.Empty(cleared["params"]!["diagnostics"]!.AsArray());
        Assert.Null(editor.Request("textDocument/hover", editor.ParamsAt("|supply")));
        Assert.Equal(MethodNotFound, editor.RequestErrorCode("textDocument/codeLens", editor.DocumentParams));
        Assert.Equal(InvalidParams, editor.RequestErrorCode("textDocument/hover", new { }));

        Assert.Null(editor.Request("shutdown"));
        Assert.Equal(InvalidRequest, editor.RequestErrorCode("textDocument/hover", editor.ParamsAt("|supply")));
        editor.Notify("exit");
        Assert.Equal((0, ""), editor.WaitForExit());
    }

    [Fact]
    public void Table_BesideTheDocument_IsReadAndWatched()
    {
        editor.Initialize();
        editor.Open(scratch.PathOf("plant.rel"), """
            table pumps = "pumps.csv"
            for pump in pumps { component x[pump.row] : binary(p = pump.Chance) }
            system both = min(x[1], x[2])
            """);
        Assert.Equal(["\"pumps.csv\""], Slices(editor.WaitForDiagnostics()));
        scratch.Write("pumps.csv", "Chance,Made by\n0.5,a\n0.8,b\n");
        Assert.Empty(editor.WaitForDiagnostics());
        Assert.Equal(
            ["Chance", "Made by", "row"],
            Suggestions("pump.|Chance").Select(item => (string)item!["label"]!));
        Assert.Matches(@"1 +x\[1\] +0\.8\n2 +x\[2\] +0\.5\n", editor.Hover("component |x"));
        Assert.Matches(@"(?s)x\[2\]\n.*up +1 +0\.8\n", editor.Hover("|x[2]"));

        scratch.Write("pumps.csv", "Chance\n0.5\n0.25\n");
        Assert.Matches(@"1 +0\.125 ", editor.Hover("|both"));
        editor.Notify("exit");
        Assert.Equal((1, ""), editor.WaitForExit());
    }

    [Fact]
    public void Hover_LongAnalysis_BlocksNothingAndIsCancelledByAnEdit()
    {
        editor.Initialize();
        var grid = File.ReadAllText(Repository.PathOf("samples/reference/grid-30x30.rel"));
        editor.Open(scratch.PathOf("grid.rel"), grid);
        Assert.Matches(@"(?s)0\.645161.*limit.*rel\sanalyze", editor.Hover("component |"));
        Assert.NotEmpty(Suggestions("maxflow(|"));

        // This grid is narrow enough for the analysis to start, but too large for it to finish.
        editor.ChangeText(
            grid.Replace("30", "12", StringComparison.Ordinal).Replace("29", "11", StringComparison.Ordinal));
        editor.WaitForDiagnostics();
        int SendHover() => editor.SendRequest("textDocument/hover", editor.ParamsAt("system |"));
        var cancelled = SendHover();
        var superseded = SendHover();
        editor.Notify("$/cancelRequest", new { id = cancelled });
        Assert.Equal(RequestCancelled, (int)editor.WaitForResponse(cancelled)["error"]!["code"]!);
        Assert.NotEmpty(Suggestions("maxflow(|"));
        editor.ChangeText("component a : binary(mttf = 7)\nsystem s = a");
        Assert.Equal(ContentModified, (int)editor.WaitForResponse(superseded)["error"]!["code"]!);
        Assert.Matches(@"mttf\n1 +7\n", editor.Hover("system |s"));

        var shutdown = editor.SendRequest("shutdown");
        editor.CloseInput();
        Assert.Null(editor.WaitForResponse(shutdown)["error"]);
        Assert.Equal((0, ""), editor.WaitForExit());
    }

    [Fact]
    public void Input_NotLsp_ExitsWithError()
    {
        editor.Write("Content-Length: 5\r\n\r\nhello");
        var (code, error) = editor.WaitForExit();
        Assert.Equal(1, code);
        Assert.StartsWith("rel: error: the input is not the Language Server Protocol", error, StringComparison.Ordinal);
    }

    private IEnumerable<string> Slices(JsonNode items, string key = "range") =>
        items.AsArray().Select(item => editor.Slice(item![key]!));

    private JsonArray Suggestions(string marked) =>
        editor.Request("textDocument/completion", editor.ParamsAt(marked))!.AsArray();

    private void Complete(string marked, string label)
    {
        var suggestion = Suggestions(marked).Single(item => (string)item!["label"]! == label)!;
        editor.ApplyEdits(new JsonArray(suggestion["textEdit"]!.DeepClone()));
    }
}
