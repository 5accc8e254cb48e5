using System.Text;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Cli;

public sealed class FormatCommandTests : IDisposable
{
    private const string Untidy = "component é:binary(p=0.9)#café €\nsystem=é";
    private const string Tidy = "component é : binary(p = 0.9)  #café €\nsystem = é\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Check_only_tells_and_a_tidy_file_is_not_written()
    {
        var (untidy, tidy) = (scratch.Write("untidy.rel", Untidy), scratch.Write("tidy.rel", Tidy));
        File.SetLastWriteTimeUtc(tidy, DateTime.UnixEpoch);
        Assert.Equal(new Rel(ExitCode.InvalidInput, $"{untidy}: would be formatted\n", ""), Rel.Run(["fmt", "--check", untidy, tidy], []));
        Assert.Equal(Untidy, File.ReadAllText(untidy));

        Assert.Equal($"{untidy}: formatted\n", Rel.Run(["fmt", untidy, tidy], []).Succeeds().Output);
        Assert.Equal(Tidy, File.ReadAllText(untidy));
        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(tidy));
        Assert.Empty(Rel.Run(["fmt", "--check", untidy, tidy], []).Succeeds().Output);
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Theory]
    [InlineData("system=(1")]
    [InlineData("system=nothing")]
    [InlineData("component a:binary(p=2);system=a")]
    [InlineData("table t=\"t.csv\";system=nothing")]
    [InlineData("\0\0\0\u0001")]
    public void A_file_with_errors_stays_and_the_others_are_formatted(string wrong)
    {
        var (bad, good) = (scratch.Write("bad.rel", wrong), scratch.Write("good.rel", Untidy));
        var run = Rel.Run(["fmt", bad, scratch.PathOf("missing.rel"), good], []);
        Assert.Equal(ExitCode.InvalidInput, run.Code);
        Assert.StartsWith($"{bad}:1:", run.Error, StringComparison.Ordinal);
        Assert.Contains("there is no such file", run.Error, StringComparison.Ordinal);
        Assert.Equal((wrong, Tidy), (File.ReadAllText(bad), File.ReadAllText(good)));
    }

    [Fact]
    public void Standard_input_goes_to_standard_output()
    {
        Assert.Equal(Tidy, Rel.Run("fmt -", Untidy).Succeeds().Output);
        Assert.Equal("table t = \"far.csv\"\nsystem = 1\n", Rel.Run("fmt -", "table t=\"far.csv\";system=1").Succeeds().Output);
        Assert.Equal(ExitCode.InvalidInput, Rel.Run("fmt --check -", Untidy).Code);
        Rel.Run("fmt -", "system=(").Fails(ExitCode.InvalidInput, "<stdin>:1:");
        Rel.Run("fmt -", "<opsa-mef/>").Fails(ExitCode.InvalidInput, "rel import");
        Rel.Run("fmt - plant.rel").Fails(ExitCode.InvalidCommandLine, "other files");
    }

    [Theory]
    [InlineData(65001, true, "\r\n")]
    [InlineData(65001, false, "\r")]
    [InlineData(1200, true, "\r\n")]
    [InlineData(1201, false, "\n")]
    [InlineData(12000, true, "\n")]
    [InlineData(1252, false, "\r\n")]
    public void The_encoding_and_line_ends_stay(int codePage, bool isMarked, string lineEnd)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] Stored(string text) => [.. isMarked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.ReplaceLineEndings(lineEnd))];

        var path = scratch.PathOf("model.rel");
        File.WriteAllBytes(path, Stored(Untidy));
        Rel.Run(["fmt", path], []).Succeeds();
        Assert.Equal(Stored(Tidy), File.ReadAllBytes(path));
    }

    [Fact]
    public void Permissions_and_links_stay()
    {
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupExecute;
            var (path, link) = (scratch.Write("model.rel", Untidy), scratch.PathOf("link.rel"));
            File.SetUnixFileMode(path, Mode);
            File.CreateSymbolicLink(link, path);
            Rel.Run(["fmt", link], []).Succeeds();
            Assert.Equal((Tidy, Mode, path), (File.ReadAllText(path), File.GetUnixFileMode(path), new FileInfo(link).LinkTarget));
        }
    }

    [Fact]
    public void The_teaching_samples_are_canonical() =>
        Assert.Empty(Rel.Run(["fmt", "--check", .. Directory.GetFiles(Repository.PathOf("samples"), "*.rel")], []).Output);

    [Theory]
    [InlineData("network-cuts")]
    [InlineData("cold-standby")]
    [InlineData("limited-node")]
    public void Results_stay(string sample)
    {
        var text = File.ReadAllText(Repository.PathOf($"samples/reference/{sample}.rel"))
            .Replace("(mean", "( # (\nmean", StringComparison.Ordinal);
        string Results(string model) => Rel.Run("analyze - --format json", model).Succeeds().Output;
        Assert.Equal(Results(text), Results(Rel.Run("fmt -", text).Succeeds().Output));
    }
}
