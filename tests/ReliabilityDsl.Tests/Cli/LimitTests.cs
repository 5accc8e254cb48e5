using ReliabilityDsl.Cli;
using ReliabilityDsl.Cli.Shell;
using ReliabilityDsl.Tests.Shards;

namespace ReliabilityDsl.Tests.Cli;

/// <summary>Tests time limits, streams that cannot be written, and the handling of files.</summary>
public class LimitTests
{
    private const string Pair = "component a, b : binary(mttf = 100, mttr = 1); system = max(a, b)";

    [Theory]
    [InlineData("simulate - --measures mttf --runs 1e9")]
    [InlineData("simulate - --measures availability --runs 1e9 --horizon 1e4 --shard 1/2")]
    [InlineData("simulate - --measures availability --runs 20 --horizon 1e11")]
    [InlineData("analyze - --measures mttf --method sample --runs 1e9")]
    public void MaxSeconds_NoReliableEstimate_Fails(string command) =>
        Rel.Run($"{command} --max-seconds 0.05", Pair).Fails(ExitCode.LimitReached, "time limit", "--max-seconds");

    [Fact]
    public void MaxSeconds_NotReached_ChangesNothing() =>
        Assert.Equal(
            Rel.Run("simulate - --runs 40", Pair).Succeeds(), Rel.Run("simulate - --runs 40 --max-seconds 1e9", Pair));

    [Fact]
    public void Derive_ThousandsOfLevels_FailsAndSuggestsLevels() =>
        Rel.Run("derive -", """
            for i in 1..40 { component g[i] : binary(mttf = 900, mttr = 9, value = 100 + 7 * i) }
            system = sum(g)
            """).Fails(ExitCode.LimitReached, "would exceed", "--levels");

    [Fact]
    public void StandardError_Full_KeepsResultsAndExitCode()
    {
        var output = new MemoryStream();
        var model = "component a, unused : binary(p = 0.5); system = a"u8.ToArray();
        var terminal = new Terminal(() => new MemoryStream(model), output, new FullStream());
        Assert.Equal(ExitCode.Success, CommandLine.Run(["analyze", "-"], terminal));
        Assert.NotEmpty(output.ToArray());
        Assert.Equal(ExitCode.InvalidCommandLine, CommandLine.Run(["analyse-it"], terminal));
    }

    [Fact]
    public void StandardOutput_Full_Fails() => Assert.Equal(
        ExitCode.InvalidInput,
        CommandLine.Run(["--version"], new Terminal(() => Stream.Null, new FullStream(), new FullStream())));

    [Fact]
    public void Format_ExistingFile_IsChangedInPlace()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("m.rel", Pair + "\n\n\n\n");
        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite));
        Rel.Run(["fmt", path], []).Succeeds();
        Assert.Equal(Rel.Run("fmt -", Pair).Output, reader.ReadToEnd());
    }

    [Fact]
    public void Merge_Wildcards_AreExpanded()
    {
        using var folder = new ShardFolder();
        var shards = folder.WriteShards(ShardFolder.Sweep, 2);
        var pattern = Path.Combine(folder.Scratch.Folder[..^1] + "?", "*.json");
        Assert.Equal(ShardFolder.Merge(shards).Output, ShardFolder.Merge(pattern).Succeeds().Output);
        ShardFolder.Merge(pattern, "-o", shards[0]).Fails(ExitCode.InvalidCommandLine, "it is the input");
        ShardFolder.Merge(folder.Scratch.PathOf("*.txt")).Fails(ExitCode.InvalidInput, "*.txt");
    }

    /// <summary>A stream on a full disk.</summary>
    private sealed class FullStream : MemoryStream
    {
        public override void Write(ReadOnlySpan<byte> buffer) => throw new IOException("No space left on device");
    }
}
