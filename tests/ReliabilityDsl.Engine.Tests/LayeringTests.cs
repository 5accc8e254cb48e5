using System.Text.RegularExpressions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests;

/// <summary>The engine's folders are layers, in the order of the table in the manual.</summary>
public partial class LayeringTests
{
    private static readonly string Project = Repository.PathOf("src/ReliabilityDsl.Engine");

    private static readonly string[] Layers =
    [
        .. File.ReadLines(Repository.PathOf("docs/architecture.md"))
            .SkipWhile(line => !line.StartsWith("| Folder of the engine", StringComparison.Ordinal))
            .Skip(2)
            .TakeWhile(line => line.StartsWith('|'))
            .Select(line => line.Split('`')[1]),
    ];

    [Fact]
    public void The_manual_lists_every_folder() => Assert.Equal(
        Directory.GetDirectories(Project).Select(Path.GetFileName).Except(["bin", "obj"]).Order(), Layers.Order());

    [Fact]
    public void Each_folder_uses_only_those_before_it()
    {
        var sources = Array.ConvertAll(Layers, layer => Sources(Path.Combine(Project, layer)));
        string[][] signs = [.. Layers.Zip(sources, SignsOfUse), [nameof(ExactAnalysis)]];
        var uphill = from layer in sources.Index()
                     from source in layer.Item
                     from sign in signs[(layer.Index + 1)..].SelectMany(later => later)
                     where Regex.IsMatch(source.Code, sign)
                     select $"{source.Path} has {sign}";
        Assert.Empty(uphill);
    }

    private static Source[] Sources(string folder) =>
    [
        .. from path in Directory.GetFiles(folder, "*.cs", SearchOption.AllDirectories)
           select new Source(Path.GetRelativePath(Project, path), Prose().Replace(File.ReadAllText(path), "")),
    ];

    // A folder is used by its namespace, or by a type that it declares in one of the two namespaces that all folders see.
    // Those whose names are also members of the framework's types are passed over.
    private static string[] SignsOfUse(string layer, Source[] sources)
    {
        var seenByAll = sources.Where(source => OuterNamespace().IsMatch(source.Code))
            .SelectMany(source => TypeDeclaration().Matches(source.Code).Select(match => match.Groups[1].Value))
            .Except(["Method", "Result"]);
        return [$@"\bEngine\.{layer}\b", .. seenByAll.Select(type => $@"(?<![.\w]){type}\b")];
    }

    [GeneratedRegex("//.*|\"[^\"\n{]*\"")]
    private static partial Regex Prose();

    [GeneratedRegex(@"^namespace ReliabilityDsl(\.Engine)?;", RegexOptions.Multiline)]
    private static partial Regex OuterNamespace();

    [GeneratedRegex(@"^(?:public|internal)[a-z ]* ([A-Z]\w*)", RegexOptions.Multiline)]
    private static partial Regex TypeDeclaration();

    private sealed record Source(string Path, string Code);
}
