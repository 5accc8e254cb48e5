namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// The random numbers of one sample path. A path that is compared with its variants is <i>coupled</i>: it uses common
/// random numbers, which stay synchronised even if the paths have different numbers of events.
/// </summary>
/// <remarks>
/// Each component, event and resource is a source of draws. A coupled draw is a hash of the seed, the source, the last
/// <i>common time</i> at which the source drew, and the number of its draws since then. A common time is the expiry of
/// a clock that is sampled by thinning, and such times are usually the same in all variants.
/// </remarks>
internal sealed class KernelRandom
{
    // Odd constants that spread small numbers over all bits.
    private const long SourceFactor = 0x2545F4914F6CDD1D, CountFactor = 0x5851F42D4C957F2D;

    private readonly (long Key, double Since, long Count)[] sources;
    private RandomStream stream;
    private long seed;

    public KernelRandom(KernelModel model, bool isCoupled)
    {
        IsCoupled = isCoupled;
        var firstEvent = model.System.Components.Length;
        var firstResource = firstEvent + model.System.Shared.Events.Length;
        sources =
        [
            .. model.Components.Select(component => component.SystemIndex)
                .Concat(model.Events.Select(shared => firstEvent + shared.SystemIndex))
                .Concat(model.Resources.Select(resource => firstResource + resource.SystemIndex))
                .Select(index => ((index + 1) * SourceFactor, 0.0, 0L)),
        ];
    }

    public bool IsCoupled { get; }

    /// <summary>The time of the current instant if it is a common time, and otherwise 0.</summary>
    public double CommonTime { get; set; }

    /// <summary>For importance sampling: gives the outcome of each choice of a component, except in a trial.</summary>
    public Func<int, DiscreteChoice, int>? Chooser { get; set; }

    /// <summary>Returns 52 random bits, from which other streams can be seeded.</summary>
    public static long DrawSeed(ref RandomStream random) => BitConverter.DoubleToInt64Bits(random.Uniform());

    public void Start(long pathSeed)
    {
        seed = pathSeed;
        stream = new RandomStream(seed, 0);
        CommonTime = 0;
        foreach (ref var source in sources.AsSpan())
        {
            source = (source.Key, 0, 0);
        }
    }

    /// <summary>Returns the stream for the next draw of a source. It is valid until the next call.</summary>
    /// <param name="index">The components are numbered first, then the events, and then the resources.</param>
    public ref RandomStream Next(int index)
    {
        if (IsCoupled)
        {
            ref var source = ref sources[index];
            source = CommonTime > source.Since ? (source.Key, CommonTime, 1) : source with { Count = source.Count + 1 };
            var key = seed ^ (source.Key + source.Count * CountFactor);
            stream = new RandomStream(key, BitConverter.DoubleToInt64Bits(source.Since));
        }

        return ref stream;
    }

    public int Choose(int component, DiscreteChoice choice) =>
        Chooser?.Invoke(component, choice) ?? Next(component).Choose(choice.Cumulative);

    /// <summary>Returns the key of the Poisson process that one clock of a source thins.</summary>
    public long KeyOfClock(int index, KernelClock clock) =>
        seed ^ (sources[index].Key - (clock.Number + 1) * CountFactor);

    /// <summary>Returns a stream that depends only on the seed and on the dependency group.</summary>
    public RandomStream CreateGroupStream(int group) => new(seed, -1L - group);
}
