namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>The calendars and storages of one sample path, in the order of <see cref="KernelModel.Inputs"/>.</summary>
internal sealed class InputProcesses(KernelModel model, InstantResolver instant, ClockSchedule clocks)
{
    // By calendar: the number of its next change.
    private readonly long[] nextChanges = new long[model.Inputs.Length];

    /// <summary>The rank of the current value of each input.</summary>
    public int[] Ranks { get; } = new int[model.Inputs.Length];

    /// <summary>The inputs that got a value in the last instant. A storage can be here twice.</summary>
    public List<int> Changed { get; } = [];

    /// <summary>The storages, which are the last inputs.</summary>
    public StorageContent[] Storages { get; } = Array.ConvertAll(model.Storages, each => new StorageContent(each));

    private int FirstStorage => Ranks.Length - Storages.Length;

    public void Start()
    {
        Changed.Clear();
        Array.Clear(nextChanges);
        Array.ForEach(Storages, storage => storage.Start());
        for (var input = 0; input < Ranks.Length; input++)
        {
            Set(input, model.Inputs[input].InitialRank);
            if (model.Inputs[input] is KernelCalendar calendar)
            {
                clocks.ScheduleAt(clocks.FirstInput + input, calendar.Changes.TimeOf(0));
            }
        }
    }

    public Snapshot Save() => new([.. Ranks], [.. nextChanges]);

    public void Restore(Snapshot snapshot)
    {
        Changed.Clear();
        snapshot.NextChanges.CopyTo(nextChanges, 0);
        for (var input = 0; input < Ranks.Length; input++)
        {
            Set(input, snapshot.Ranks[input]);
        }
    }

    /// <summary>Lets a calendar take its next value, or a storage run empty.</summary>
    public void Expire(int input)
    {
        if (model.Inputs[input] is KernelCalendar { Changes: var changes })
        {
            Set(input, changes.RankAfter(nextChanges[input]));
            clocks.ScheduleAt(clocks.FirstInput + input, changes.TimeOf(++nextChanges[input]));
            clocks.RandomNow = 0;
            return;
        }

        var storage = Storages[input - FirstStorage];
        clocks.RandomNow = storage.RandomEmptyTime;
        storage.RunEmpty(clocks.Now);
        Set(input, KernelStorage.Empty);
    }

    /// <summary>Whether the input may get another value. A storage always counts as such.</summary>
    public bool MayChange(int input) => model.Inputs[input] is not KernelCalendar calendar
        || double.IsFinite(calendar.Changes.TimeOf(nextChanges[input]));

    /// <summary>Sets the flows of the storages at the end of an instant, and the times when they run empty.</summary>
    /// <remarks>
    /// An empty storage that begins to fill has content from this instant on. It delivers its demand in either case,
    /// so that change causes no transition and changes no other flow.
    /// </remarks>
    public void UpdateStorages()
    {
        for (var count = -1; Storages.Length > 0 && count < Changed.Count;)
        {
            count = Changed.Count;
            for (var input = FirstStorage; input < Ranks.Length; input++)
            {
                Update(input, Storages[input - FirstStorage]);
            }
        }
    }

    private void Update(int input, StorageContent storage)
    {
        foreach (var move in instant.Moves)
        {
            var component = model.Components[move.Component];
            storage.Evaluator.StageInput(component.SystemIndex, component.Type.Rank[instant.States[move.Component]]);
        }

        foreach (var changed in Changed)
        {
            storage.Evaluator.StageInput(model.Inputs[changed].Variable, Ranks[changed]);
        }

        storage.Update(clocks.Now, clocks.RandomNow);
        if (Ranks[input] == KernelStorage.Empty && storage.Inflow > 0)
        {
            Set(input, KernelStorage.Filled);
            instant.Settle();
        }

        var isEmpty = Ranks[input] == KernelStorage.Empty;
        clocks.ScheduleAt(clocks.FirstInput + input, isEmpty ? double.PositiveInfinity : storage.EmptyTime);
    }

    private void Set(int input, int rank)
    {
        Ranks[input] = rank;
        Changed.Add(input);
        instant.Expressions.StageInput(input, rank);
    }

    /// <summary>The state of the calendars. The content of a storage is not saved.</summary>
    internal sealed record Snapshot(int[] Ranks, long[] NextChanges);
}
