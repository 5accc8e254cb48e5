using ReliabilityDsl.Cli;
using ReliabilityDsl.Tests.Manual;

namespace ReliabilityDsl.Tests.Shards;

/// <summary>Tests shards that run as separate processes under MPI and Slurm.</summary>
public sealed class ClusterTests : IDisposable
{
    private readonly Cluster cluster = new();

    [MpiFact]
    public void Mpi_KilledRank_IsNamedAndRunsAgainAlone()
    {
        // Rank 1 is given hours of runs, so that it is surely at work when the kill comes.
        cluster.Scratch.Write("rank.sh", """
            runs=100
            if [ "$OMPI_COMM_WORLD_RANK" = 1 ]; then runs=1e10; echo $$ > victim; fi
            exec rel simulate samples/water-works.rel --runs $runs --horizon 20000 --threads 1 \
              --shard auto -o 'shard-{k}.json'
            """);
        var (code, error) = cluster.Run("""
            mpirun -n 3 bash rank.sh >&2 &
            until [ -e shard-1.json -a -e shard-3.json -a -s victim ]; do kill -0 $!; sleep 0.1; done
            kill -KILL "$(cat victim)"
            wait $!
            """);
        Assert.True(code == 128 + 9, $"{code}: {error}");

        string[] Shards() => Directory.GetFiles(cluster.Scratch.Folder, "shard-*.json");

        ShardFolder.Merge(Shards()).Fails(ExitCode.InvalidInput, "shard 2/3 is missing", "--shard 2/3");
        cluster.Succeeds($"mpirun -n 1 rel {ShardFolder.Simulation} --shard 2/3 -o shard-2.json");
        var single = Rel.Run($"{ShardFolder.Simulation} --format json").Succeeds();
        Assert.Equal(single.Output, ShardFolder.Merge([.. Shards(), "--format", "json"]).Succeeds().Output);
    }

    [MpiFact]
    public void ManualExample_Mpi_EqualsSingleRun() =>
        RunsAs("mpirun", "sweep samples/water-works.rel --vary repair=8:72:8");

    [ShellFact]
    public void ManualExample_Slurm_EqualsSingleRun() =>
        RunsAs("sbatch", "simulate samples/water-works.rel --runs 200 --horizon 1e5");

    public void Dispose() => cluster.Dispose();

    private void RunsAs(string launcher, string single)
    {
        var block = ManualPage.Read("docs/guides/clusters.md").Split("```")
            .Single(part => part.StartsWith($"sh\n{launcher} ", StringComparison.Ordinal));
        cluster.Succeeds(block["sh\n".Length..]);
        Assert.Equal(
            Rel.Run($"{single} --format csv").Succeeds().Output, File.ReadAllText(cluster.Scratch.PathOf("rows.csv")));
    }
}
