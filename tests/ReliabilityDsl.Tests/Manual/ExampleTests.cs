using System.Globalization;
using System.Text.RegularExpressions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>
/// Runs the manual. In a <c>console</c> block, each line <c>$ rel …</c> must print what follows it; it may end in <c>| head -N</c> or
/// <c>| tail -N</c>. A <c>rel</c> block must check; one marked <c>rel NAME.rel</c> is a file for the page's later commands, and
/// <c>rel NAME.rel wrong</c> one that must not check. Any other block with a name, as <c>csv pumps.csv</c>, is a file too; a model that
/// reads a table is checked only if it has a name. A block of C# or F# must stand in one of the <see cref="Programs"/>.
/// </summary>
[Collection(nameof(Manuscript))]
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
        .. Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(path => $"docs/{Path.GetFileName(path)}").Order(),
    ];

    public static TheoryData<string> Samples =>
        [.. Directory.GetFiles(Repository.PathOf("samples"), "*.rel").Select(path => $"samples/{Path.GetFileName(path)}").Order()];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_example_does_what_the_page_shows(string page)
    {
        using var scratch = new Scratch();
        Manuscript.MustRead(page, Block().Replace(Manuscript.Read(page), block =>
        {
            var (marks, body) = (block.Groups["marks"].Value, block.Groups["body"].Value);
            switch (marks.Split(' '))
            {
                case ["console"]:
                    return $"```console\n{Command().Replace(body, command => Transcript(command.Groups["line"].Value, scratch))}```";
                case ["rel"] when body.Contains("table ", StringComparison.Ordinal):
                    break;
                case ["rel", .. var rest]:
                    var check = Rel.Run(["check", scratch.Write(rest.FirstOrDefault() ?? "model.rel", body)], []);
                    Assert.True(check.Code == ReliabilityDsl.Cli.ExitCode.Done != rest.Contains("wrong"), body + check.Error);
                    break;
                case ["csharp" or "fsharp"]:
                    var compiled = string.Concat(Programs.Select(Manuscript.Read));
                    Assert.Contains(Squeezed(body), Squeezed(compiled), StringComparison.Ordinal);
                    break;
                case [_, var file]:
                    scratch.Write(file, body);
                    break;
            }

            return block.Value;
        }));
    }

    [Theory]
    [MemberData(nameof(Pages))]
    public void Every_link_leads_to_a_file(string page) => Assert.DoesNotContain(
        Link().Matches(Block().Replace(Manuscript.Read(page), "")).Select(link => link.Groups["path"].Value),
        path => !Path.Exists(Repository.PathOf(Path.Combine(Path.GetDirectoryName(page)!, path))));

    [Theory]
    [MemberData(nameof(Samples))]
    public void Every_sample_is_listed_and_has_no_warning(string sample)
    {
        Assert.Contains($"({Path.GetFileName(sample)})", Manuscript.Read("samples/README.md"), StringComparison.Ordinal);
        Assert.Empty(Rel.Run($"check {sample}").Succeeds().Error);
        Assert.NotEmpty(Rel.Run($"analyze {sample} --format json").Succeeds().Rows);
    }

    [Fact]
    public void Every_measure_and_flag_is_in_the_manual()
    {
        var manual = string.Concat(Directory.GetFiles(Repository.PathOf("docs"), "*.md").Select(File.ReadAllText));
        var flags = ReliabilityDsl.Cli.CommandLine.Verbs.SelectMany(verb => verb.Flags).Select(flag => flag.Name);
        var measures = Asking.Catalogue.Computed.Select(measure => measure.Name);
        Assert.DoesNotContain(measures.Concat(flags), name => !manual.Contains($"`{name}", StringComparison.Ordinal));
    }

    private static string Transcript(string line, Scratch scratch)
    {
        string Placed(string word, int place, string[] words) =>
            File.Exists(scratch.PathOf(word)) || (place > 0 && words[place - 1] == "-o") ? scratch.PathOf(word) : word;

        var pipe = line.Split(" | ");
        var words = Rel.Words(pipe[0]);
        var run = Rel.Run([.. words.Select((word, place) => Placed(word, place, words))], []);
        var output = pipe is [_, var filter] ? Filtered(run.Lines, filter.Split(" -")) : run.Output;
        return $"$ rel {line}\n{run.Error}{output}".Replace(scratch.Folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal);
    }

    private static string Filtered(string[] lines, string[] filter)
    {
        var count = int.Parse(filter[1], CultureInfo.InvariantCulture);
        Assert.True(filter[0] is "head" or "tail", $"The manual's examples cannot run {filter[0]}.");
        return string.Concat((filter[0] == "head" ? lines.Take(count) : lines.TakeLast(count)).Select(line => line + "\n"));
    }

    private static string Squeezed(string code) => string.Concat(code.Where(character => !char.IsWhiteSpace(character)));

    [GeneratedRegex(@"^```(?<marks>.*)\n(?<body>(?:.*\n)*?)```$", RegexOptions.Multiline)]
    private static partial Regex Block();

    [GeneratedRegex(@"^\$ rel (?<line>.*)\n(?:(?!\$ ).*\n)*", RegexOptions.Multiline)]
    private static partial Regex Command();

    [GeneratedRegex(@"\]\((?<path>[^):#]+)(#[^)]*)?\)")]
    private static partial Regex Link();
}
