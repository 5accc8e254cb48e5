using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace ReliabilityDsl.Benchmarks;

/// <summary>
/// Measures the engine's inner loops after a warm-up. A model caches its MDD, so only the first two benchmarks build
/// one.
/// </summary>
[MemoryDiagnoser]
public class InnerLoops
{
    private readonly Model grid = LoadSample("grid-5x5");
    private readonly Model sum = LoadSample("long-sum");
    private readonly Model cuts = LoadSample("network-cuts");
    private readonly Model groups = LoadSample("series-parallel").With("groups", 25);
    private readonly string flowText = ReadSample("grid-5x5"), groupsText = ReadSample("series-parallel");

    [Benchmark(Description = "Build the MDD of the 5 × 5 grid")]
    public Analysis FrontierConstruction() => Model.Parse(flowText).Analyze(Measure.Mean);

    [Benchmark(Description = "Check and build 10,000 components")]
    public Analysis Modules() => Model.Parse(groupsText).Analyze(Measure.Mean);

    [Benchmark(Description = "Pass down and up the 5 × 5 grid")]
    public Analysis Passes() => grid.Analyze(Measure.B1);

    [Benchmark(Description = "n-Birnbaum importance in a sum of 500")]
    public Analysis LongSum() => sum.Analyze(Measure.NBirnbaum);

    [Benchmark(Description = "Simulate 7 components, 2 million events")]
    public Analysis TabledEvents() => cuts.Simulate(new Query(Measure.NBirnbaum), Runs(horizon: 24_000));

    [Benchmark(Description = "Simulate 100 components, 400,000 events")]
    public Analysis TrackedEvents() => groups.Simulate(new Query(Measure.NBirnbaum), Runs(horizon: 10));

    internal static void Run(string work) => BenchmarkRunner.Run<InnerLoops>(
        DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance))
            .WithArtifactsPath(Path.Combine(work, "loops")));

    private static SimulationOptions Runs(double horizon) =>
        new() { Runs = 128, Horizon = horizon, Warmup = 0, Threads = 1 };

    private static string ReadSample(string sample) =>
        File.ReadAllText(Path.Combine("samples", "reference", sample + ".rel"));

    private static Model LoadSample(string name) => Model.Parse(ReadSample(name));
}
