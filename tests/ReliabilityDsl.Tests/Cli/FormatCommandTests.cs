using System.Text;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Cli;

public sealed class FormatCommandTests : IDisposable
{
    private const string Unformatted = "component é:binary(p=0.9)#café €\nsystem=é";
    private const string Formatted = "component é : binary(p = 0.9)  #café €\nsystem = é\n";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Fmt_CheckFlagOrFormattedFile_WritesNothing()
    {
        var unformatted = scratch.Write("unformatted.rel", Unformatted);
        var formatted = scratch.Write("formatted.rel", Formatted);
        File.SetLastWriteTimeUtc(formatted, DateTime.UnixEpoch);
        Assert.Equal(
            new Rel(ExitCode.InvalidInput, $"{unformatted}: would be formatted\n", ""),
            Rel.Run(["fmt", "--check", unformatted, formatted], []));
        Assert.Equal(Unformatted, File.ReadAllText(unformatted));

        Assert.Equal($"{unformatted}: formatted\n", Rel.Run(["fmt", unformatted, formatted], []).Succeeds().Output);
        Assert.Equal(Formatted, File.ReadAllText(unformatted));
        Assert.Equal(DateTime.UnixEpoch, File.GetLastWriteTimeUtc(formatted));
        Assert.Empty(Rel.Run(["fmt", "--check", unformatted, formatted], []).Succeeds().Output);
        Assert.Equal(2, Directory.GetFiles(scratch.Folder).Length);
    }

    [Theory]
    [InlineData("system=(1")]
    [InlineData("system=nothing")]
    [InlineData("component a:binary(p=2);system=a")]
    [InlineData("table t=\"t.csv\";system=nothing")]
    [InlineData("\0\0\0\u0001")]
    public void Fmt_OneFileWithErrors_FormatsOnlyTheOthers(string invalid)
    {
        var bad = scratch.Write("bad.rel", invalid);
        var good = scratch.Write("good.rel", Unformatted);
        var run = Rel.Run(["fmt", bad, scratch.PathOf("missing.rel"), good], []);
        Assert.Equal(ExitCode.InvalidInput, run.Code);
        Assert.StartsWith($"{bad}:1:", run.Error, StringComparison.Ordinal);
        Assert.Contains("there is no such file", run.Error, StringComparison.Ordinal);
        Assert.Equal((invalid, Formatted), (File.ReadAllText(bad), File.ReadAllText(good)));
    }

    [Fact]
    public void Fmt_StandardInput_WritesToStandardOutput()
    {
        Assert.Equal(Formatted, Rel.Run("fmt -", Unformatted).Succeeds().Output);
        Assert.Equal(
            "table t = \"far.csv\"\nsystem = 1\n", Rel.Run("fmt -", "table t=\"far.csv\";system=1").Succeeds().Output);
        Assert.Equal(ExitCode.InvalidInput, Rel.Run("fmt --check -", Unformatted).Code);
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
    public void Fmt_AnyEncoding_KeepsEncodingAndLineEndings(int codePage, bool hasByteOrderMark, string lineEnd)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);
        byte[] Encode(string text) =>
            [.. hasByteOrderMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(text.ReplaceLineEndings(lineEnd))];

        var path = scratch.PathOf("model.rel");
        File.WriteAllBytes(path, Encode(Unformatted));
        Rel.Run(["fmt", path], []).Succeeds();
        Assert.Equal(Encode(Formatted), File.ReadAllBytes(path));
    }

    [Fact]
    public void Fmt_SymbolicLink_KeepsLinkAndPermissions()
    {
        if (!OperatingSystem.IsWindows())
        {
            const UnixFileMode Mode = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.GroupExecute;
            var path = scratch.Write("model.rel", Unformatted);
            var link = scratch.PathOf("link.rel");
            File.SetUnixFileMode(path, Mode);
            File.CreateSymbolicLink(link, path);
            Rel.Run(["fmt", link], []).Succeeds();
            Assert.Equal(Formatted, File.ReadAllText(path));
            Assert.Equal(Mode, File.GetUnixFileMode(path));
            Assert.Equal(path, new FileInfo(link).LinkTarget);
        }
    }

    [Fact]
    public void Samples_AreFormatted() => Assert.Empty(
        Rel.Run(["fmt", "--check", .. Directory.GetFiles(Repository.PathOf("samples"), "*.rel")], [])
            .Succeeds().Output);

    [Theory]
    [InlineData("network-cuts")]
    [InlineData("cold-standby")]
    [InlineData("limited-node")]
    public void Fmt_Sample_KeepsResults(string sample)
    {
        var text = File.ReadAllText(Repository.PathOf($"samples/reference/{sample}.rel"))
            .Replace("(mean", "( # (\nmean", StringComparison.Ordinal);
        string Results(string model) => Rel.Run("analyze - --format json", model).Succeeds().Output;
        Assert.Equal(Results(text), Results(Rel.Run("fmt -", text).Succeeds().Output));
    }
}
