using System.Text.RegularExpressions;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>
/// Runs the examples of the manual. In a <c>console</c> block, each line <c>$ …</c> must print the text below it. A
/// <c>rel</c> block must be a valid model, unless it is marked <c>rel NAME.rel wrong</c>. A block with a file name,
/// such as <c>csv pumps.csv</c>, is a file for the later commands of the page. A block of C# or F# must occur in one of
/// the <see cref="Programs"/>, and an <c>sh</c> block must be run by a script.
/// </summary>
[Collection(nameof(ManualPage))]
public partial class ExampleTests
{
    private static readonly string[] Programs =
    [
        $"tests/ReliabilityDsl.Tests/Manual/{nameof(LibraryExamples)}.cs",
        $"tests/ReliabilityDsl.Tests/Manual/{nameof(PropertyExamples)}.cs",
        "tests/ReliabilityDsl.Symbolic.Tests/PropertyExamples.fs",
        "samples/properties/Program.cs",
    ];

    public static TheoryData<string> Pages =>
    [
        "README.md", "samples/README.md",
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Repository.Root, path).Replace(Path.DirectorySeparatorChar, '/'))
            .Order(),
    ];

    public static TheoryData<string> Samples =>
        [.. Directory.GetFiles(Repository.PathOf("samples"), "*.rel")
            .Select(path => $"samples/{Path.GetFileName(path)}").Order()];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Page_Examples_PrintWhatIsShown(string page)
    {
        using var prompt = new Prompt();
        ManualPage.AssertText(page, Block().Replace(ManualPage.Read(page), block =>
        {
            var marks = block.Groups["marks"].Value;
            var body = block.Groups["body"].Value;
            switch (marks.Split(' '))
            {
                case ["console"]:
                    var lines = Command().Matches(body).Select(command => command.Groups["line"].Value);
                    return $"```console\n{string.Concat(lines.Select(line => $"$ {line}\n{prompt.Show(line)}"))}```";
                case [_, var file, ..] when !ProseBefore(page, block).Contains(file, StringComparison.Ordinal):
                    Assert.Fail($"A reader does not see the marks of a block, so the text before it must name {file}.");
                    break;
                case ["rel", .. var rest]:
                    var check =
                        Rel.Run(["check", prompt.Scratch.Write(rest.FirstOrDefault() ?? "model.rel", body)], []);
                    Assert.True(check.Code == ExitCode.Success != rest.Contains("wrong"), body + check.Error);
                    break;
                case ["csharp" or "fsharp"]:
                    var compiled = string.Concat(Programs.Select(ManualPage.Read));
                    Assert.Contains(RemoveWhitespace(body), RemoveWhitespace(compiled), StringComparison.Ordinal);
                    break;
                case [_, var file]:
                    prompt.Scratch.Write(file, body);
                    break;
                case ["sh"]:
                    Assert.True(IsRunElsewhere(page, block), $"Nothing runs this:\n{body}");
                    break;
                case ["lua" or "toml"]:
                    // These are the settings of an editor. The arguments that start the server must be valid.
                    var words = ServerWords().Match(body).Groups["word"].Captures.Select(word => word.Value).ToArray();
                    Assert.Equal("lsp", CommandLineSyntax.Validate(
                        CommandLine.AllCommands, CommandLineSyntax.Parse(CommandLine.AllCommands, words)).Name);
                    break;
                default:
                    Assert.Equal("text", marks);
                    break;
            }

            return block.Value;
        }));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Page_Links_LeadToFiles(string page) => Assert.DoesNotContain(
        Link().Matches(Block().Replace(ManualPage.Read(page), "")).Select(link => link.Groups["path"].Value),
        path => !Path.Exists(Repository.PathOf(Path.Combine(Path.GetDirectoryName(page)!, path))));

    [Theory]
    [MemberData(nameof(Samples))]
    public void Sample_Checked_IsListedAndHasNoWarning(string sample)
    {
        Assert.Contains(
            $"({Path.GetFileName(sample)})", ManualPage.Read("samples/README.md"), StringComparison.Ordinal);
        Assert.Empty(Rel.Run($"check {sample}").Succeeds().Error);
        Assert.NotEmpty(Rel.Run($"analyze {sample} --runs 64 --format json").Succeeds().Rows);
    }

    [Fact]
    public void Manual_MeasuresAndFlags_AreAllDocumented()
    {
        var manual =
            string.Concat(Directory.GetFiles(Repository.PathOf("docs"), "*.md", SearchOption.AllDirectories)
                .Select(File.ReadAllText));
        var flags = CommandLine.AllCommands.SelectMany(command => command.Flags).Select(flag => flag.Name);
        var measures = Measure.All.Select(measure => measure.Name);
        Assert.DoesNotContain(measures.Concat(flags), name => !manual.Contains($"`{name}", StringComparison.Ordinal));
    }

    private static bool IsRunElsewhere(string page, Match block)
    {
        var body = block.Groups["body"].Value;
        var heading = ProseBefore(page, block).Split('\n').Last(line => line.StartsWith('#')).TrimStart('#', ' ');
        bool Has(string script, string text) => ManualPage.Read(script).Contains(text, StringComparison.Ordinal);

        // The benchmarks take minutes and need a quiet machine, and no test has VS Code.
        return page switch
        {
            "docs/guides/clusters.md" =>
                Has("tests/ReliabilityDsl.Tests/Shards/ClusterTests.cs", $"RunsAs(\"{body.Split(' ')[0]}\""),
            "docs/performance.md" => body.StartsWith("benchmarks/run ", StringComparison.Ordinal),
            "docs/guides/editors.md" => body.Split('\n')
                .All(line => line.StartsWith("code ", StringComparison.Ordinal) || Has(".ci/run", line)),
            _ => Has(".ci/packages",
                heading.Contains(' ', StringComparison.Ordinal) ? $"'{heading}'" : $"follow {page} {heading}"),
        };
    }

    private static string ProseBefore(string page, Match block) =>
        Block().Replace(ManualPage.Read(page)[..block.Index], "");

    private static string RemoveWhitespace(string code) =>
        string.Concat(code.Where(character => !char.IsWhiteSpace(character)));

    [GeneratedRegex(@"^```(?<marks>.*)\n(?<body>(?:.*\n)*?)```$", RegexOptions.Multiline)]
    private static partial Regex Block();

    [GeneratedRegex("""(?:cmd = \{ "rel", |command = "rel"\nargs = \[)(?:"(?<word>[^"]+)",? ?)+""")]
    private static partial Regex ServerWords();

    [GeneratedRegex(@"^\$ (?<line>.*)$", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\((?<path>[^):#]+)(#[^)]*)?\)")]
    private static partial Regex Link();
}
