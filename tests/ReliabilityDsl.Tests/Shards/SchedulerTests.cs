using ReliabilityDsl.Cli;

namespace ReliabilityDsl.Tests.Shards;

/// <summary>Tests <c>--shard auto</c>. In an environment, @ is short for SLURM_ARRAY_TASK_.</summary>
public class SchedulerTests
{
    private const string Auto = "sweep samples/water-works.rel --vary repair=8,16 --measures mean --shard auto";

    [Theory]
    [InlineData("@ID=3 @MIN=1 @MAX=8 @STEP=1 @COUNT=8", 3, 8)]
    [InlineData("@ID=0 @MIN=0 @MAX=7 @STEP=1 @COUNT=8", 1, 8)]
    [InlineData("@ID=14 @MIN=10 @MAX=16 @STEP=2 @COUNT=4", 3, 4)]
    [InlineData("@ID=2 @MIN=0 @MAX=4", 3, 5)]
    [InlineData("@ID=2 @COUNT=4", 2, 4)]
    [InlineData("@ID=2 @MIN=1 @COUNT=4 SLURM_PROCID=0 SLURM_NTASKS=8", 2, 4)]
    [InlineData("OMPI_COMM_WORLD_RANK=0 OMPI_COMM_WORLD_SIZE=4", 1, 4)]
    [InlineData("OMPI_COMM_WORLD_RANK=3 OMPI_COMM_WORLD_SIZE=4 SLURM_PROCID=0 SLURM_STEP_NUM_TASKS=2", 4, 4)]
    [InlineData("PMI_RANK=1 PMI_SIZE=2", 2, 2)]
    [InlineData("SLURM_PROCID=5 SLURM_STEP_NUM_TASKS=6", 6, 6)]
    [InlineData("@ID=2 @MIN=1 @MAX=3 @COUNT=3 PMI_RANK=1 PMI_SIZE=4", 6, 12)]
    public void ShardAuto_SchedulerVariables_SelectShard(string environment, int number, int count)
    {
        var shard = Run(environment, Auto).Succeeds().Json;
        Assert.Equal((number, count), (shard.GetProperty("shard").GetInt32(), shard.GetProperty("of").GetInt32()));
    }

    [Theory]
    [InlineData("", "none of these started this process")]
    [InlineData("SLURM_PROCID=0 SLURM_NTASKS=8", "none of these started this process")]
    [InlineData("@ID=7 @MIN=3 @MAX=9 @STEP=1 @COUNT=3", "not a complete range")]
    [InlineData("@ID=7 @MIN=7 @MAX=7 @STEP=1 @COUNT=1", "not a complete range")]
    [InlineData("@ID=7", "but not SLURM_ARRAY_TASK_COUNT")]
    [InlineData("@ID=9 @MIN=1 @COUNT=4", "give shard 9/4")]
    [InlineData("PMI_RANK=2 PMI_SIZE=2", "PMI_RANK and PMI_SIZE give shard 3/2")]
    [InlineData("PMI_RANK=two PMI_SIZE=2", "PMI_RANK is 'two'")]
    public void ShardAuto_AmbiguousVariables_Fails(string environment, string message) =>
        Run(environment, Auto).Fails(ExitCode.InvalidCommandLine, "--shard: ", message);

    [Fact]
    public void ShardAuto_ArrayThatMayRepeatShards_Warns()
    {
        Assert.Empty(Run("@ID=2 @MIN=1 @MAX=3 @STEP=1 @COUNT=3", Auto).Succeeds().Error);
        Assert.Contains(
            "so task 2 is part 1/2", Run("@ID=2 @MIN=2 @MAX=3 @STEP=1 @COUNT=2", Auto).Error, StringComparison.Ordinal);
    }

    [Fact]
    public void ShardAuto_RanksShareOutputPath_DoNotOverwrite()
    {
        using var scratch = new Scratch();
        Rel Rank(int rank) =>
            Run($"PMI_RANK={rank} PMI_SIZE=2", $"{Auto} -o {scratch.PathOf("shard.json")}").Succeeds();

        Assert.Empty(Rank(1).Error);
        Assert.Contains("is taken by another shard, so 1/2 is in", Rank(0).Error, StringComparison.Ordinal);
        Assert.Empty(Rank(1).Error);
        Assert.Equal(
            ["shard-1-of-2.json", "shard.json"], Directory.GetFiles(scratch.Folder).Select(Path.GetFileName)
                .Order(StringComparer.Ordinal));
        Assert.Equal(
            2, ShardFolder.Merge([.. Directory.GetFiles(scratch.Folder), "--format", "json"]).Succeeds().Rows.Length);
    }

    private static Rel Run(string environment, string line) =>
        Rel.In(environment.Replace("@", "SLURM_ARRAY_TASK_", StringComparison.Ordinal), Rel.Words(line), []);
}
