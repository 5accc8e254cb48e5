namespace ReliabilityDsl.Benchmarks;

/// <summary>One run of <c>rel</c> on a reference case, with the most time and memory that it may take.</summary>
/// <param name="Title">The name of the row, in Markdown.</param>
/// <param name="Command">The arguments. The second is a path in the folder of the reference cases.</param>
/// <param name="MaxTime">The limit in units of B, the time of the C++ baseline.</param>
/// <param name="MaxMegabytes">The limit of the peak memory, if there is one.</param>
internal sealed record Target(string Title, string Command, double MaxTime, int? MaxMegabytes = null)
{
    private const string AllMeasures = "--method exact --measures availability,mean,n-birnbaum,b1,b2";
    private const string Unavailability = "--method exact --measures unavailability";
    private const string ThreePercent = "--relative-precision 0.03";

    public static IReadOnlyList<Target> All { get; } =
    [
        new("`network-1-3`, all", $"analyze models/network-1-3.rel {AllMeasures}", 0.2),
        new("`series-parallel`, 10,000 components, all", $"analyze models/series-parallel.rel {AllMeasures}", 0.3),
        new("The same with a million; availability, mean, n-birnbaum",
            "analyze models/series-parallel.rel --set groups=250000 --method exact "
            + "--measures availability,mean,n-birnbaum", 6, 1000),
        new("`long-sum`, 500 components, all", $"analyze models/long-sum.rel {AllMeasures}", 0.4),
        new("The same with 5,000", $"analyze models/long-sum.rel --set n=5000 {AllMeasures}", 2, 600),
        new("`hundred-generators`, default flags", "analyze models/hundred-generators.rel", 5),
        new("`grid-5x5`, all", $"analyze models/grid-5x5.rel {AllMeasures}", 1),
        new("`grid-25x4`, all", $"analyze models/grid-25x4.rel {AllMeasures}", 3),
        new("`grid-6x6`, all", $"analyze models/grid-6x6.rel {AllMeasures}", 10, 1500),
        new("`grid-7x7`, all", $"analyze models/grid-7x7.rel {AllMeasures}", 8, 1500),
        new("`lattice`, 11 × 11: unavailability", $"analyze models/lattice.rel {Unavailability}", 5),
        new("The same with every `birnbaum`", $"analyze models/lattice.rel {Unavailability},birnbaum", 15, 3000),
        new("`lattice`, 12 × 12: unavailability", $"analyze models/lattice.rel --set n=12 {Unavailability}", 40),
        new("`rts79` at level 0: unavailability, shortfall, failure-frequency, criticality",
            $"analyze models/rts79.rel --levels 0 {Unavailability},shortfall,failure-frequency,criticality", 0.5),
        new("`stiff-ten`: unreliability at 20 years",
            "analyze models/stiff-ten.rel --at 175200 --method exact --measures unreliability", 3),
        new("`workstations`, 597,012 states: unavailability",
            $"analyze models/workstations.rel --set n=128 {Unavailability}", 6),
        new("`hecs.false-3-2.dft`: unreliability at 1",
            "analyze public/dft/hecs.false-3-2.dft --at 1 --method exact --measures unreliability", 0.5),
        new("`series-parallel`, 100 components, simulated on one thread",
            "simulate models/series-parallel.rel --set groups=25 --runs 64 --horizon 1000 --warmup 0 --threads 1 "
            + "--measures availability,mean,n-birnbaum", 1.5),
        new("`grid-30x30` sampled to 0.002: mean, n-birnbaum",
            "analyze models/grid-30x30.rel --method sample --precision 0.002 --measures mean,n-birnbaum", 20),
        new("`rare-wall` sampled to 3%: unavailability",
            $"analyze models/rare-wall.rel --method sample {ThreePercent} --measures unavailability", 10),
        new("`rare-crew` simulated to 3%: unavailability, mttf",
            $"simulate models/rare-crew.rel {ThreePercent} --measures unavailability,mttf", 10),
        new("`rare-pair` simulated to 3%: mttf", $"simulate models/rare-pair.rel {ThreePercent} --measures mttf", 10),
    ];

    /// <summary>The limits, as they stand in the table.</summary>
    public string Limits => MaxMegabytes is null ? $"{MaxTime} B" : $"{MaxTime} B, {MaxMegabytes:N0} MB";

    /// <summary>The arguments of the run. Output is CSV, unless the target is for the default flags.</summary>
    public string[] Arguments(string casesFolder)
    {
        var words = Command.Split(' ');
        words[1] = Path.Combine(casesFolder, words[1]);
        return words.Length > 2 ? [.. words, "--format", "csv"] : words;
    }

    public bool IsMet(double time, double megabytes) => time <= MaxTime && megabytes <= (MaxMegabytes ?? int.MaxValue);
}
