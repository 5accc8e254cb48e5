using System.Reflection;
using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using ReliabilityDsl.Cli;
using ReliabilityDsl.Shards;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Tests.Shards.ShardFolder;

namespace ReliabilityDsl.Tests.Shards;

/// <summary>Tests that merged shards give exactly the output of a single run.</summary>
public sealed class MergeTests : IDisposable
{
    private readonly ShardFolder folder = new();

    [Theory]
    [InlineData(Simulation, 1)]
    [InlineData(Simulation + " --seed 9007199254740993 --set \"repair=2 days\" --warmup 100", 7)]
    [InlineData(
        "simulate samples/water-works.rel --runs 3 --horizon 20000 --measures b1,joint,mean-sensitivity --levels 100/3",
            5)]
    [InlineData("simulate samples/gas-field.rel --runs 70 --horizon 5000", 2)]
    [InlineData("simulate samples/pump-station.rel --runs 70 --horizon 5000 --measures mean,failure-frequency", 3)]
    [InlineData(
        "simulate samples/satellite.rel --runs 500 --measures availability,mttf,reliability,natvig "
        + "--at \"1 year,5 years\"", 3)]
    [InlineData("simulate samples/cooling.xml --runs 500 --at 720", 2)]
    [InlineData("simulate samples/pumps.dft --runs 500 --at 3000", 2)]
    [InlineData("simulate samples/reference/awkward.rel --system not_monotone --runs 1000 --component a", 4)]
    [InlineData("simulate samples/reference/rare-wall.rel --set n=3 --set q=1e-4 --runs 9000 --measures raw", 3)]
    [InlineData("sweep samples/pump-station.rel --vary \"logistics=0:2 days:1 day\" --vary demand=600,1200", 4)]
    [InlineData("sweep samples/pump-station.rel --vary demand=0,700 --measures mean,availability", 3)]
    [InlineData("sweep samples/water-works.rel --vary repair=8,100/3 --method sample --runs 300 --seed 5", 2)]
    [InlineData("sweep samples/water-works.rel --vary repair=8,24 --measures availability,birnbaum --at 1/3,100", 2)]
    [InlineData(
        "sweep samples/reference/seven-edges.rel --vary p=0.5,1 --measures cut-vector,signature,rrw,joint --limit 3",
            2)]
    [InlineData("sweep samples/reference/long-sum.rel --vary n=8,3,7,5,1 --measures cut-vector --levels 1", 2)]
    [InlineData(
        "sweep samples/reference/voter.rel --vary life=100,200 --measures mttf,availability-sensitivity,path-vector",
            2)]
    public void Merge_ShardsInAnyOrder_EqualsSingleRun(string command, int count)
    {
        var shards = folder.WriteShards(command + " --threads 1", count);
        new Random(count).Shuffle(shards);
        foreach (var format in new[] { "json", "csv", "table" })
        {
            var (single, merged) =
                (Rel.Run($"{command} --format {format}").Succeeds(), Merge([.. shards, "--format", format]).Succeeds());
            Assert.Equal(single.Output, merged.Output);
            Assert.Equal(single.Error.Replace("samples/", "", StringComparison.Ordinal), merged.Error);
        }
    }

    [Fact]
    public void Merge_ModelAndTablesDeleted_Succeeds()
    {
        string Copy(string name) => folder.Scratch.Write(name, File.ReadAllText(Repository.PathOf($"samples/{name}")));

        var model = Copy("pump-station.rel");
        var table = Copy("pump-station.csv");
        var command = $"simulate {model} --runs 64 --horizon 5000 --format json";
        var single = Rel.Run(command).Succeeds();
        var shards = folder.WriteShards(command, 2);
        File.Delete(model);
        File.Delete(table);
        Assert.Equal(single.Output, Merge([.. shards, "--format", "json"]).Succeeds().Output);
        Assert.DoesNotContain(folder.Scratch.Folder, File.ReadAllText(shards[0]), StringComparison.Ordinal);
    }

    [Fact]
    public void Merge_OtherPathAndLineEndings_Succeeds()
    {
        var text = File.ReadAllText(Repository.PathOf("samples/water-works.rel")).ReplaceLineEndings("\r\n");
        var second =
            Rel.Run(Simulation.Replace("samples/water-works.rel", "-", StringComparison.Ordinal) + " --shard 2/2",
                text).Succeeds();
        var merged =
            Rel.Run(["merge", folder.WriteShard(Simulation, "1/2"), "-"], Encoding.UTF8.GetBytes(second.Output));
        Assert.Equal(Rel.Run(Simulation).Output, merged.Succeeds().Output);
    }

    [Theory]
    [InlineData("utf-8", "\n")]
    [InlineData("utf-8", "\r\n")]
    [InlineData("utf-16", "\r\n")]
    public void Merge_ShardsInOneLog_FindsAll(string encoding, string lineEnd)
    {
        var shards = folder.WriteShards(Simulation, 3).Select(File.ReadAllText);
        var log = $"job 12 started\n{{\"node\": 7}}\n{string.Join("plant.rel:1:1: warning: unused\n", shards)}done\n";
        var path = folder.Scratch.PathOf("job.out");
        File.WriteAllText(path, log.ReplaceLineEndings(lineEnd), Encoding.GetEncoding(encoding));
        Assert.Equal(Rel.Run(Simulation).Output, Merge(path).Succeeds().Output);
    }

    [Fact]
    public void Merge_ReformattedJsonAfterUnfinishedLine_FindsShard()
    {
        var shard = JsonNode.Parse(Rel.Run($"{Sweep} --shard 1/1").Output)!;
        var reformatted =
            shard.ToJsonString(new JsonSerializerOptions { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping });
        Assert.Contains("m³", reformatted, StringComparison.Ordinal);
        Assert.Contains("E-", reformatted, StringComparison.Ordinal);
        var merged = Rel.Run(
            "merge -", "starting {node 7} \e[?1h\e=" + reformatted.Replace("E-", "e-", StringComparison.Ordinal));
        Assert.Equal(Rel.Run(Sweep).Output, merged.Succeeds().Output);
    }

    [Fact]
    public void Merge_TruncatedShardInLog_AcceptsReplacement()
    {
        var shards = folder.WriteShards(Simulation, 2);
        var log = folder.Scratch.Write("job.out", File.ReadAllText(shards[0])[..900] + File.ReadAllText(shards[1]));
        Merge(log).Fails(ExitCode.InvalidInput, "shard 1/2 is cut short", "--shard 1/2");
        Assert.Equal(Rel.Run(Simulation).Output, Merge(log, shards[0]).Succeeds().Output);
    }

    [Fact]
    public void Sweep_NearMemoryLimit_UsesOneMethodAtAllPoints()
    {
        var text = File.ReadAllText(Repository.PathOf("samples/reference/grid-4x4.rel"));
        var model =
            Model.Parse("param life = 20\n" + text.Replace("mean = 20", "mean = life", StringComparison.Ordinal));

        // Bisection finds the memory limit that is just too low for the point that builds the MDD.
        for (var (low, high) = (0L, 1L << 18); high - low > 500;)
        {
            var options =
                new AnalysisOptions { MaxBytes = (low + high) / 2, Sampling = new SimulationOptions { Runs = 2 } };
            var sweep = model.Sweep([new Variation("life", 20, 30)], new Query(Measure.Birnbaum), options);
            var method = Assert.Single(sweep.Select(row => row.Result.Method).Distinct());
            (low, high) = method == Method.Exact ? (low, (low + high) / 2) : ((low + high) / 2, high);
        }
    }

    [Fact]
    public void Merge_DefaultHorizon_UsesStoredValue()
    {
        const string Command = "simulate samples/water-works.rel --runs 10 --measures mean";
        var shard = Read(folder.WriteShard($"{Command} --horizon 1234", "1/1"));
        var merged =
            Rel.Run(["merge", "-"], ShardWriter.Serialize(shard with { Job = shard.Job with { Horizon = null } }));
        Assert.Equal(Rel.Run($"{Command} --horizon 1234").Output, merged.Succeeds().Output);
    }

    [Fact]
    public void Merge_MeasureInapplicableAtAllPoints_Fails()
    {
        var command = "sweep samples/pump-station.rel --vary logistics=0,1 --set demand=0 --measures mean,availability";
        Rel.Run(command).Fails(ExitCode.InvalidInput, "availability has no meaning");
        Merge(folder.WriteShards(command, 2)).Fails(ExitCode.InvalidInput, "availability has no meaning");
    }

    [Fact]
    public void StoredRow_Properties_CoverResult()
    {
        var keys =
            typeof(Result).GetProperties(BindingFlags.Public | BindingFlags.Instance).Select(property => property.Name);
        var stored = typeof(StoredRow).GetProperties().Select(property => property.Name);

        // Only the points of a sweep are stored as rows, and these have no statistic of an uncertainty analysis.
        Assert.Equal(
            [nameof(Result.IsBound), nameof(Result.StandardError), nameof(Result.Statistic)],
            keys.Except(stored).Order());
    }

    public void Dispose() => folder.Dispose();
}
