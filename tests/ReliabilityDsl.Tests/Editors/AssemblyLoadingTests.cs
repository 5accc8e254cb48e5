using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Editors;

/// <summary>Tests that other commands do not pay for loading the language server.</summary>
public class AssemblyLoadingTests
{
    [Fact]
    public void Analyze_WithoutLanguageServerAssemblies_Succeeds()
    {
        using var scratch = new Scratch();
        foreach (var file in new DirectoryInfo(AppContext.BaseDirectory).GetFiles())
        {
            if (file.Name is not ("ReliabilityDsl.LanguageServer.dll" or "StreamJsonRpc.dll"))
            {
                file.CopyTo(scratch.PathOf(file.Name));
            }
        }

        using var rel = LspTestClient.StartRel(
            scratch.Folder, "analyze", Repository.PathOf("samples/water-works.rel"));
        Assert.Equal(Rel.Run("analyze samples/water-works.rel").Output, rel.StandardOutput.ReadToEnd());
        Assert.Empty(rel.StandardError.ReadToEnd());
    }
}
