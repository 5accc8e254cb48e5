using System.Globalization;
using System.Text.Json;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Tests.Shards.ShardFolder;

namespace ReliabilityDsl.Tests.Shards;

/// <summary>
/// Tests that shards of earlier releases still merge. The files under Released are what users have on their disks.
/// NEVER edit or regenerate them: if a test here fails, the change needs a migration. A release that stores new totals
/// gets its own folder. The shards in format-1 are from release 1.0.0.
/// </summary>
public class ReleasedShardTests
{
    private const string Folder = "tests/ReliabilityDsl.Tests/Shards/Released";

    public static TheoryData<string> Runs =>
    [
        "format-1/long-run", "format-1/life", "format-1/cut-short", "format-1/table", "format-1/sweep",
        "format-1/curves",
        "format-1/sampled", "format-1/rare",
        "1.1.0/dependent", "1.1.0/periods", "1.1.0/failure-biasing", "1.1.0/rare-mission", "1.1.0/rare-states",
    ];

    [Theory]
    [MemberData(nameof(Runs))]
    [InlineData("1.1.0/quantiles")]
    [InlineData("1.1.0/uncertainty")]
    public void Merge_ReleasedShards_GivesReleasedRows(string run)
    {
        var merged = Merge([.. ShardsOf(run), "--format", "json"]).Succeeds();
        var released = RowsOf(run);
        Assert.Equal(released.Select(RowKey), merged.Rows.Select(RowKey));
        Assert.All(released.Zip(merged.Rows), pair =>
        {
            Assert.Equal(Number(pair.First, "value"), Number(pair.Second, "value"), Within(1e-12));

            // A later release may estimate errors better. Totals that are read wrongly would differ far more.
            Assert.Equal(Number(pair.First, "stderr"), Number(pair.Second, "stderr"), Within(0.5));
        });
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void ReleasedRows_ComparedWithAnalysis_Agree(string run)
    {
        var job = Read(ShardsOf(run)[0]).Job;
        var model = job.Model.Load();
        var query = job.Query.ToQuery();
        var text = new StringWriter();
        if (job.Sweep is null)
        {
            model.Analyze(query, new AnalysisOptions { Method = AnalysisMethod.Exact }).WriteJson(text);
        }
        else
        {
            model.Sweep(job.Sweep.ToGrid(model).Variations, query).WriteJson(text);
        }

        var released = RowsOf(run);
        var computed = Rows(text.ToString());
        Assert.Equal(released.Select(RowKey), computed.Select(RowKey));
        Assert.All(released.Zip(computed), pair => Assert.Equal(
            Number(pair.Second, "value"), Number(pair.First, "value"), 4 * Number(pair.First, "stderr") + 1e-9));
    }

    [Fact]
    public void Merge_ReleasedSweep_KeepsNotes()
    {
        var notes = Merge(ShardsOf("format-1/sweep")).Succeeds().Error;
        Assert.Contains("at demand = 0, life = 100 and 1 more point: availability has no meaning here", notes,
            StringComparison.Ordinal);
        Assert.Contains("the list is cut short at the 2 likeliest", notes, StringComparison.Ordinal);
    }

    private static string[] ShardsOf(string run) =>
        Directory.GetFiles(Repository.PathOf($"{Folder}/{run}"), "shard-*.json");

    private static JsonElement[] RowsOf(string run) =>
        Rows(File.ReadAllText(Repository.PathOf($"{Folder}/{run}/rows.json")));

    private static JsonElement[] Rows(string json) =>
        [.. JsonDocument.Parse(json).RootElement.GetProperty("results").EnumerateArray()];

    private static string RowKey(JsonElement row) =>
        string.Join(' ', row.EnumerateObject()
            .Where(key => key.Name is not ("value" or "stderr" or "bound" or "error" or "method")));

    private static double Number(JsonElement row, string key)
    {
        _ = row.TryGetProperty(key, out var number);
        return number.ValueKind switch
        {
            JsonValueKind.Undefined => 0,
            JsonValueKind.Number => number.GetDouble(),
            JsonValueKind.Null => double.NaN,
            _ => double.Parse(number.GetString()!, CultureInfo.InvariantCulture),
        };
    }

    private static Func<double, double, bool> Within(double tolerance) => (one, other) => one.Equals(other)
        || (double.IsFinite(one - other)
            && Math.Abs(one - other) <= tolerance * Math.Max(Math.Abs(one), Math.Abs(other)) + 1e-15);
}
