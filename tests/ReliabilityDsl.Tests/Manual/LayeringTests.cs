using System.Text.RegularExpressions;
using ReliabilityDsl.Engine;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>
/// The folders of the engine and of the library are layers, in the order of their tables in the manual.
/// </summary>
[Collection(nameof(ManualPage))]
public partial class LayeringTests
{
    [Fact]
    public void EngineFolders_Dependencies_PointOnlyToEarlierLayers() =>
        Assert.Empty(FindViolations("engine", "src/ReliabilityDsl.Engine", EngineUsagePatterns, nameof(ExactAnalysis)));

    [Fact]
    public void LibraryFolders_Dependencies_PointOnlyToEarlierLayers() => Assert.Empty(
        FindViolations("library", "src/ReliabilityDsl", (layer, _) =>
            [$@"\bReliabilityDsl\.{layer}\b", $@"(?<![.\w]){layer}\.[A-Z]\w*\.[A-Z]"]));

    private static IEnumerable<string> FindViolations(string name, string project,
        Func<string, Source[], string[]> usagePatterns, params string[] above)
    {
        string[] layers =
        [
            .. ManualPage.Read("docs/architecture.md").Split('\n')
                .SkipWhile(line => !line.StartsWith($"| Folder of the {name}", StringComparison.Ordinal))
                .Skip(2)
                .TakeWhile(line => line.StartsWith('|'))
                .Select(line => line.Split('`')[1]),
        ];
        var folders =
            Directory.GetDirectories(Repository.PathOf(project)).Select(Path.GetFileName).Except(["bin", "obj"]);
        Assert.Equal(folders.Order(), layers.Order());

        var sources = Array.ConvertAll(layers, layer => ReadSources(Repository.PathOf($"{project}/{layer}")));
        string[][] patterns = [.. layers.Zip(sources, usagePatterns), above];
        return from layer in sources.Index()
               from pattern in patterns[(layer.Index + 1)..].SelectMany(later => later)
               from source in layer.Item
               where Regex.IsMatch(source.Code, pattern)
               select $"{source.Path} has {pattern}";
    }

    private static Source[] ReadSources(string folder) =>
    [
        .. from path in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
           select new Source(
               Path.GetRelativePath(Repository.Root, path), CommentOrString().Replace(File.ReadAllText(path), "")),
    ];

    // A folder is used by its namespace, or by a type that it declares in one of the two namespaces that all folders
    // see.
    // Types whose names are also members of .NET types are skipped.
    private static string[] EngineUsagePatterns(string layer, Source[] sources)
    {
        var seenByAll = sources.Where(source => OuterNamespace().IsMatch(source.Code))
            .SelectMany(source => TypeDeclaration().Matches(source.Code).Select(match => match.Groups[1].Value))
            .Except(["Method", "Result"]);
        return [$@"\bEngine\.{layer}\b", .. seenByAll.Select(type => $@"(?<![.\w]){type}\b")];
    }

    [GeneratedRegex("//.*|\"[^\"\n{]*\"")]
    private static partial Regex CommentOrString();

    [GeneratedRegex(@"^namespace ReliabilityDsl(\.Engine)?;", RegexOptions.Multiline)]
    private static partial Regex OuterNamespace();

    [GeneratedRegex(@"^(?:public|internal)[a-z ]* ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex TypeDeclaration();

    private sealed record Source(string Path, string Code);
}
