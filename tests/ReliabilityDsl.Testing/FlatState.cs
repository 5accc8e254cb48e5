using ReliabilityDsl.Engine;

namespace ReliabilityDsl.Testing;

/// <summary>One state of a <see cref="FlatChain"/>. Its text identifies it.</summary>
internal sealed class FlatState(MultistateSystem system)
{
    public int[] States { get; private init; } = new int[system.Components.Length];

    /// <summary>For each component, the Erlang stage of each transition that can happen.</summary>
    public Dictionary<int, int>[] Stages { get; private init; } =
        [.. system.Components.Select(_ => new Dictionary<int, int>())];

    /// <summary>For each crew, the components that wait, in the order of their arrival.</summary>
    public List<int>[] CrewQueues { get; private init; } = CreateLists(system.Shared.Crews.Length);

    /// <summary>For each crew, the components that hold a member.</summary>
    public List<int>[] Served { get; private init; } = CreateLists(system.Shared.Crews.Length);

    public List<int>[] PartQueues { get; private init; } = CreateLists(system.Shared.Stocks.Length);

    /// <summary>For each stock, the Erlang stage of each order.</summary>
    public List<int>[] Orders { get; private init; } = CreateLists(system.Shared.Stocks.Length);

    public int[] Parts { get; private init; } = [.. system.Shared.Stocks.Select(stock => stock.Size)];

    public int[] EventStages { get; private init; } = new int[system.Shared.Events.Length];

    /// <summary>The conditional events whose condition has been true since they occurred.</summary>
    public HashSet<int> HaveOccurred { get; private init; } = [];

    /// <summary>The components and states that were entered in this instant.</summary>
    public List<(int, int)> Entries { get; private init; } = [];

    public FlatState Copy(bool keepsEntries = true) => new(system)
    {
        States = [.. States],
        Stages = [.. Stages.Select(stages => new Dictionary<int, int>(stages))],
        CrewQueues = Copy(CrewQueues),
        Served = Copy(Served),
        PartQueues = Copy(PartQueues),
        Orders = Copy(Orders),
        Parts = [.. Parts],
        EventStages = [.. EventStages],
        HaveOccurred = [.. HaveOccurred],
        Entries = keepsEntries ? [.. Entries] : [],
    };

    public void Release(int component) =>
        Array.ForEach([.. CrewQueues, .. Served, .. PartQueues], list => list.Remove(component));

    public override string ToString()
    {
        IEnumerable<int>[] lists =
        [
            States, Parts, EventStages, .. CrewQueues, .. PartQueues,
            .. Served.Concat(Orders).Select(list => list.Order()),
            .. Stages.Select(stages => stages.SelectMany(stage => new[] { stage.Key, stage.Value })),
        ];
        return string.Join('|', lists.Select(list => string.Join(',', list)));
    }

    private static List<int>[] CreateLists(int count) => [.. Enumerable.Range(0, count).Select(_ => new List<int>())];

    private static List<int>[] Copy(List<int>[] lists) => Array.ConvertAll(lists, list => list.ToList());
}
