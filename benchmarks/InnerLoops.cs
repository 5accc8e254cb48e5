using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;

namespace ReliabilityDsl.Benchmarks;

/// <summary>The engine's loops once warm, through the library. A model keeps its diagram, so only the first two build one.</summary>
[MemoryDiagnoser]
public class InnerLoops
{
    private readonly Model grid = Sample("grid-5x5"), sum = Sample("long-sum"), cuts = Sample("network-cuts");
    private readonly Model groups = Sample("series-parallel").With("groups", 25);
    private readonly string flowText = Text("grid-5x5"), groupsText = Text("series-parallel");

    [Benchmark(Description = "Sweep the 5 × 5 grid")]
    public Analysis Sweep() => Model.Parse(flowText).Analyze(Measure.Mean);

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

    private static SimulationOptions Runs(double horizon) => new() { Runs = 128, Horizon = horizon, Warmup = 0, Threads = 1 };

    private static string Text(string sample) => File.ReadAllText(Path.Combine("samples", "reference", sample + ".rel"));

    private static Model Sample(string name) => Model.Parse(Text(name));
}
