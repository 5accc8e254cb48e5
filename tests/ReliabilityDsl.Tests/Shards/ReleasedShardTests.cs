using System.Globalization;
using System.Text.Json;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Tests.Shards.ShardFolder;

namespace ReliabilityDsl.Tests.Shards;

// The files under Released are what users have on their disks, models and all. NEVER edit or regenerate them: if a test here fails, the
// change needs a migration. A new format gets a folder of its own.
public class ReleasedShardTests
{
    private const string Folder = "tests/ReliabilityDsl.Tests/Shards/Released";

    public static TheoryData<string> Runs =>
    [
        "format-1/long-run", "format-1/life", "format-1/cut-short", "format-1/table", "format-1/sweep", "format-1/curves",
        "format-1/sampled",
    ];

    [Theory]
    [MemberData(nameof(Runs))]
    public void They_merge_to_the_rows_of_their_release(string run)
    {
        var merged = Merge([.. ShardsOf(run), "--format", "json"]).Succeeds();
        var released = RowsOf(run);
        Assert.Equal(released.Select(Subject), merged.Rows.Select(Subject));
        Assert.All(released.Zip(merged.Rows), pair =>
        {
            Assert.Equal(Number(pair.First, "value"), Number(pair.Second, "value"), Within(1e-12));

            // A release may learn to judge an error better. Totals that are misread would move it further.
            Assert.Equal(Number(pair.First, "stderr"), Number(pair.Second, "stderr"), Within(0.5));
        });
    }

    [Theory]
    [MemberData(nameof(Runs))]
    public void Those_rows_agree_with_an_analysis_of_their_model(string run)
    {
        var job = Read(ShardsOf(run)[0]).Job;
        var (model, query, text) = (job.Model.Load(), job.Query.ToQuery(), new StringWriter());
        if (job.Sweep is null)
        {
            model.Analyze(query, new AnalysisOptions { Method = AnalysisMethod.Exact }).WriteJson(text);
        }
        else
        {
            model.Sweep(job.Sweep.ToPoints(model).Variations, query).WriteJson(text);
        }

        var (released, computed) = (RowsOf(run), Rows(text.ToString()));
        Assert.Equal(released.Select(Subject), computed.Select(Subject));
        Assert.All(released.Zip(computed), pair => Assert.Equal(
            Number(pair.Second, "value"), Number(pair.First, "value"), 4 * Number(pair.First, "stderr") + 1e-9));
    }

    [Fact]
    public void Those_of_a_sweep_keep_their_notes()
    {
        var notes = Merge(ShardsOf("format-1/sweep")).Succeeds().Error;
        Assert.Contains("at demand = 0, life = 100 and 1 more point: availability has no meaning here", notes, StringComparison.Ordinal);
        Assert.Contains("the list is cut short at the 2 likeliest", notes, StringComparison.Ordinal);
    }

    private static string[] ShardsOf(string run) => Directory.GetFiles(Repository.PathOf($"{Folder}/{run}"), "shard-*.json");

    private static JsonElement[] RowsOf(string run) => Rows(File.ReadAllText(Repository.PathOf($"{Folder}/{run}/rows.json")));

    private static JsonElement[] Rows(string json) => [.. JsonDocument.Parse(json).RootElement.GetProperty("results").EnumerateArray()];

    private static string Subject(JsonElement row) =>
        string.Join(' ', row.EnumerateObject().Where(key => key.Name is not ("value" or "stderr" or "bound" or "error" or "method")));

    private static double Number(JsonElement row, string key) => !row.TryGetProperty(key, out var number) ? 0 : number.ValueKind switch
    {
        JsonValueKind.Number => number.GetDouble(),
        JsonValueKind.Null => double.NaN,
        _ => double.Parse(number.GetString()!, CultureInfo.InvariantCulture),
    };

    private static Func<double, double, bool> Within(double share) => (one, other) => one.Equals(other)
        || (double.IsFinite(one - other) && Math.Abs(one - other) <= share * Math.Max(Math.Abs(one), Math.Abs(other)) + 1e-15);
}
