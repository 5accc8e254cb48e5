using System.Text;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Shards;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Tests.Shards.ShardFolder;

namespace ReliabilityDsl.Tests.Shards;

/// <summary>Tests the errors for invalid shards and for invalid sets of shards.</summary>
public sealed class RefusalTests : IDisposable
{
    private readonly ShardFolder folder = new();

    [Theory]
    [InlineData(Simulation, Simulation + " --seed 2", "--seed is 2 here, and 1 in")]
    [InlineData(Simulation, Simulation + " --warmup 10", "--warmup is 10 here, and not given in")]
    [InlineData(Simulation, Simulation + " --measures mean", "--measures is mean here")]
    [InlineData(Simulation, Simulation + " --levels 100", "--levels is 100 here")]
    [InlineData(Simulation, Simulation + " --component filter", "--component is filter here")]
    [InlineData(Simulation, Simulation + " --set repair=12", "--set is repair=12 here")]
    [InlineData(
        Simulation, "simulate samples/water-works.rel --runs 101 --horizon 20000", "--runs is 101 here, and 100 in")]
    [InlineData(Simulation, "simulate samples/water-works.rel --runs 100 --horizon 20001", "--horizon is 20001 here")]
    [InlineData(Simulation, "simulate samples/gas-field.rel --runs 100 --horizon 20000", "the model's text is")]
    [InlineData(Simulation, Sweep, "the command is sweep here, and simulate in")]
    [InlineData(Sweep, "sweep samples/water-works.rel --vary repair=8:40:8", "--vary is repair=8,16,24,32,40 here")]
    [InlineData(Sweep, Sweep + " --at 5", "--at is 5 here")]
    [InlineData(Sweep, Sweep + " --method exact", "--method is exact here, and auto in")]
    [InlineData(
        "simulate samples/reference/awkward.rel --runs 9",
            "simulate samples/reference/awkward.rel --runs 9 --system tiny", "is tiny here")]
    public void Merge_ShardOfAnotherJob_NamesDifference(string command, string other, string difference) =>
        Merge(folder.WriteShard(other, "1/3"), folder.WriteShard(command, "2/3"), folder.WriteShard(command, "3/3"))
            .Fails(
                ExitCode.InvalidInput, "1-3.json: error: shard 1/3 is of a different run", difference, "--shard 1/3");

    [Fact]
    public void Merge_DifferentTable_Fails()
    {
        var model = folder.Scratch.Write("m.rel", File.ReadAllText(Repository.PathOf("samples/pump-station.rel")));
        var command = $"sweep {model} --vary demand=1,2";
        var table = File.ReadAllText(Repository.PathOf("samples/pump-station.csv"));
        folder.Scratch.Write("pump-station.csv", table);
        var first = folder.WriteShard(command, "1/2");
        folder.Scratch.Write("pump-station.csv", table.Replace("600", "700", StringComparison.Ordinal));
        Merge(first, folder.WriteShard(command, "2/2"))
            .Fails(ExitCode.InvalidInput, "the model's table pump-station.csv is");
    }

    [Fact]
    public void Merge_LongListsDiffer_ShowsWhere() =>
        Merge(folder.WriteShard($"{Sweep} --at 1:40:1", "5/8"), folder.WriteShard($"{Sweep} --at 1:41:1", "8/8"))
            .Fails(ExitCode.InvalidInput, "--at is …", "39,40,41 here", "39,40 in");

    [Fact]
    public void Merge_DifferentShardCount_Fails() =>
        Merge(folder.WriteShard(Sweep, "1/2"), folder.WriteShard(Sweep, "2/2"), folder.WriteShard(Sweep, "3/3"))
        .Fails(ExitCode.InvalidInput, "the number of shards is 3 here, and 2 in");

    [Fact]
    public void Merge_SeveralErrors_ReportsAll()
    {
        var shards = folder.WriteShards(Simulation, 6);
        File.WriteAllBytes(shards[3], File.ReadAllBytes(shards[3])[..500]);
        File.WriteAllText(shards[4], "");
        var merged = Merge(
            shards[0], shards[2], folder.WriteShard(Simulation, "3/6", "again.json"), shards[3], shards[4], shards[5]);
        Assert.Equal(
            """
            5-6.json: error: the file is empty; its shard was cut short before it wrote anything
            4-6.json: error: shard 4/6 is cut short
            rel: error: shard 3/6 is doubled: it is in 3-6.json and again.json; give it once
            rel: error: shards 2/6, 5/6 are missing
            note: to complete the run, repeat its command with --shard K/6 for each K in 2,4,5

            """.ReplaceLineEndings("\n"),
            merged.Error.Replace(folder.Scratch.Folder + Path.DirectorySeparatorChar, "", StringComparison.Ordinal));
        merged.Fails(ExitCode.InvalidInput);
    }

    [Fact]
    public void Merge_ManyMissingShards_ListsRanges() =>
        Merge(folder.WriteShard(Sweep, "2/100"), folder.WriteShard(Sweep, "50/100"))
            .Fails(ExitCode.InvalidInput, "shards 1,3-49,51-100 of 100 are missing");

    [Theory]
    [InlineData(Simulation + " --measures mean")]
    [InlineData(Sweep + " --measures mean")]
    public void Merge_TruncatedOrCorruptedShard_NeverGivesWrongRows(string command)
    {
        var whole = File.ReadAllBytes(folder.WriteShard(command, "1/1"));
        var random = new Random(1);
        var answer = Rel.Run(["merge", "-", "--format", "json"], whole).Succeeds().Output;
        var randomLengths = Enumerable.Range(0, 100).Select(_ => random.Next(whole.Length - 1));
        foreach (var length in Enumerable.Range(0, 60).Concat(randomLengths))
        {
            Rel.Run(["merge", "-"], whole[..length])
                .Fails(ExitCode.InvalidInput, length > 40 ? "shard 1/1 is cut short" : "cut short");
        }

        for (var i = 0; i < 300; i++)
        {
            var changed = whole.ToArray();
            changed[random.Next(i < 100 ? 60 : whole.Length)] ^= (byte)(1 << random.Next(8));
            var merged = Rel.Run(["merge", "-", "--format", "json"], changed);
            Assert.True(merged.Code == ExitCode.InvalidInput || merged.Output == answer, merged.Error);
        }
    }

    [Fact]
    public void Merge_FileThatIsNotShard_SaysWhatItIs()
    {
        Rel.Run("merge samples/water-works.rel")
            .Fails(ExitCode.InvalidInput, "water-works.rel: error: this is not a shard");
        Rel.Run("merge nowhere.json").Fails(ExitCode.InvalidInput, "nowhere.json: error: there is no such file");
        Rel.Run("merge -", Rel.Run(Simulation + " --format json").Output)
            .Fails(ExitCode.InvalidInput, "made without --shard");
        Rel.Run("merge -", """{ "format": 2, "shard": 1, "of": 1 }""")
            .Fails(ExitCode.InvalidInput, "needs a later release");
    }

    [Fact]
    public void Merge_TotalsDoNotMatchJob_Fails()
    {
        var shard = Read(folder.WriteShard(Simulation, "1/1"));
        var totals = shard.Totals!;
        var runs = totals.Experiments[0];
        StoredTotals[] mismatches =
        [
            totals with { Levels = [40] }, totals with { Unused = [0] },
            totals with { Measures = [Measure.Mean] }, totals with { Values = totals.Values[1..] },
            totals with { Experiments = [runs with { Tallies = runs.Tallies[1..] }] },
            totals with { Experiments = [runs with { Tallies = [.. runs.Tallies[1..], runs.Tallies[1]] }] },
        ];
        Assert.All(mismatches, mismatch =>
            Rel.Run(["merge", "-"], ShardWriter.Serialize(shard with { Totals = mismatch }))
                .Fails(ExitCode.InvalidInput, "do not fit"));
    }

    [Theory]
    [InlineData(Simulation + " --shard 0/3", "K counts from 1 to N")]
    [InlineData(Simulation + " --shard 4/3", "there is no shard 4/3")]
    [InlineData(Simulation + " --shard 2", "write K/N")]
    [InlineData(Simulation + " --shard 1.5/3", "write K/N")]
    [InlineData(Simulation + " --shard 1/2 --precision 0.1", "do not go with --precision")]
    [InlineData(Sweep + " --shard 1/2 --precision 0.1", "do not go with --precision")]
    [InlineData(Simulation + " --shard 1/2 --relative-precision 0.1", "do not go with --relative-precision")]
    [InlineData(Simulation + " --shard 1/2 -o samples/water-works.rel", "it is the input")]
    [InlineData(
        Simulation + " --shard 1/2 -o nowhere-{k}/shard.json", "nowhere-1/shard.json: its folder does not exist")]
    [InlineData("analyze samples/water-works.rel --shard 1/2", "it is a flag of simulate, sweep")]
    public void Shard_InvalidCommandLine_Fails(string line, string message) =>
        Rel.Run(line).Fails(ExitCode.InvalidCommandLine, message);

    [Fact]
    public void Shard_InapplicableMeasure_FailsBeforeSimulating() =>
        Rel.Run("simulate samples/safety-loop.rel --measures mean-sensitivity --shard 1/2")
            .Fails(ExitCode.InvalidInput, "has no meaning here");

    [Fact]
    public void Shard_Interrupted_KeepsOldFile()
    {
        var path = folder.Scratch.Write("shard.json", "old");
        using var soon = new CancellationTokenSource(TimeSpan.FromMilliseconds(200));
        Rel.Run($"simulate samples/water-works.rel --runs 1e8 --threads 1 --shard 1/2 -o {path}", "", soon.Token)
            .Fails(ExitCode.Interrupted);
        Assert.Equal("old", File.ReadAllText(path, Encoding.UTF8));
    }

    [Fact]
    public void Shard_FileCannotBeWritten_WritesToStandardOutput()
    {
        var failed = Rel.Run($"{Sweep} --shard 1/1 -o {folder.Scratch.PathOf(new string('x', 300))}");
        Assert.Equal(ExitCode.InvalidInput, failed.Code);
        Assert.Contains("shard 1/1 is on standard output", failed.Error, StringComparison.Ordinal);
        Assert.Equal(Rel.Run(Sweep).Output, Rel.Run("merge -", failed.Output).Succeeds().Output);
    }

    [Fact]
    public void Shard_WithFormatFlag_Warns()
    {
        Assert.Contains(
            "--format has no effect on a shard", Rel.Run($"{Sweep} --shard 1/2 --format csv").Succeeds().Error,
                StringComparison.Ordinal);
        Assert.Empty(Rel.Run($"{Sweep} --shard 1/2 --format json").Succeeds().Error);
    }

    public void Dispose() => folder.Dispose();
}
