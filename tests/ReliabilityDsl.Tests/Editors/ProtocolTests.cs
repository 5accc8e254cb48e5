using System.Text.Json.Nodes;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Editors;

/// <summary>Tests that <c>rel lsp</c> keeps to the protocol with editors that use its less common parts.</summary>
public sealed class ProtocolTests
{
    private const int MethodNotFound = -32601;
    private const int LastOriginalKind = 18;

    private const string Text = """
        param life = 9
        component pump { state up = 1 for fixed(life); state down = 0 for fixed(1) }
        system supply = pump
        """;

    [Fact]
    public void DidOpen_EachSpellingOfFileUri_ReadsTablesBesideTheFile()
    {
        using var scratch = new Scratch();
        using var editor = new LspTestClient();
        Directory.CreateDirectory(scratch.PathOf("sør #1"));
        File.WriteAllText(scratch.PathOf("sør #1/data.csv"), "name,p\na,0.9\n");
        var path = new Uri(scratch.PathOf("sør #1/plant.rel")).AbsolutePath;
        editor.Initialize();
        foreach (var prefix in (string[])["file:", "file://", "file://localhost", "FILE://LocalHost"])
        {
            editor.OpenUri(prefix + path, """
                table data = "data.csv"
                for row in data { component x[row.name] : binary(p = row.p) }
                system = min(x)
                """);
            Assert.Empty(editor.WaitForDiagnostics());
        }
    }

    [Fact]
    public void Request_MethodOutsideTheProtocol_IsNotFound()
    {
        using var editor = new LspTestClient();
        editor.Initialize();
        string[] methods =
        [
            "Serve", "ToString", "GetHashCode", "Shutdown", "HoverAsync", "Hover", "$/enumerator/next",
            "$/enumerator/abort", "$/releaseMarshaledObject", "$/cancelRequest",
        ];
        Assert.All(methods, method => Assert.Equal(MethodNotFound, editor.RequestErrorCode(method)));
        Assert.Null(editor.Request("shutdown"));
    }

    [Theory]
    [InlineData(null)]
    [InlineData(new[] { 5, 14 })]
    public void Kinds_EditorDeclaresSomeOrNone_OnlyThoseAreSent(int[]? valueSet)
    {
        using var editor = new LspTestClient();
        var textDocument = new
        {
            hover = new { contentFormat = new[] { "plaintext", "markdown" } },
            completion = new { completionItemKind = new { valueSet } },
            documentSymbol = new { symbolKind = new { valueSet } },
        };
        editor.Request("initialize", new { capabilities = new { textDocument } });
        editor.OpenUri("untitled:1", Text);
        JsonNode?[] items =
        [
            .. editor.Request("textDocument/documentSymbol", editor.DocumentParams)!.AsArray(),
            .. editor.Request("textDocument/completion", editor.ParamsAt("= |pump"))!.AsArray(),
        ];
        var kinds = items.Select(item => (int?)item!["kind"]).OfType<int>().ToHashSet();
        Assert.NotEmpty(kinds);
        Assert.Subset((valueSet ?? Enumerable.Range(1, LastOriginalKind)).ToHashSet(), kinds);
        var hover = editor.Request("textDocument/hover", editor.ParamsAt("|fixed(1)"))!;
        Assert.Equal("plaintext", (string)hover["contents"]!["kind"]!);
    }

    [Fact]
    public void ClientProcessId_ProcessEnds_ServerStops()
    {
        using var watched = LspTestClient.StartRel(AppContext.BaseDirectory, "lsp");
        using var editor = new LspTestClient($"--clientProcessId={watched.Id}");
        editor.Initialize();
        watched.StandardInput.Close();
        watched.WaitForExit();
        Assert.Equal((1, ""), editor.WaitForExit());
    }
}
