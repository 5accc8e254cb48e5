namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// The queues of a group's crews and stocks. The wait cell of a member is 0 if it does not wait. Otherwise it is twice
/// its ticket, plus 1 if it waits for a part. A lower ticket came earlier. A member holds a member of its phase's crew
/// exactly if it does not wait.
/// </summary>
internal sealed class ResourceQueues
{
    private readonly GroupModel model;
    private readonly bool[] isHeld;

    // By resource: the crews first, and then the stocks.
    private readonly int[][] users;
    private readonly bool[] keepsArrivalOrder;

    // By member and phase: the number of higher priorities in the group.
    private readonly int[][] priorityRanks;
    private readonly long[] sortKeys;
    private readonly int[] queue;

    public ResourceQueues(GroupModel model, bool[] isHeld)
    {
        this.model = model;
        this.isHeld = isHeld;
        var processes = model.Members.Distinct().ToList();
        int[] UsersOf(Predicate<Phase> uses) =>
            [.. Enumerable.Range(0, isHeld.Length)
                .Where(i => !isHeld[i] && Array.Exists(model.Members[i].Phases, uses))];
        users =
        [
            .. model.CrewSizes.Select((_, crew) => UsersOf(phase => phase.Crew == crew)),
            .. model.Stocks.Select((_, stock) => UsersOf(phase => phase.Stock == stock)),
        ];

        // The order across priorities matters only if a member can change its priority while it keeps its place.
        bool HasTwoPriorities(MemberProcess process, int crew) =>
            process.Phases.Where(phase => phase.Crew == crew).DistinctBy(phase => phase.Priority).Count() > 1
            && (process.Type.Interactions!.ImmediateTransitions.Length > 0
                || process.Phases.Any(phase => phase.Crew == crew && phase.Clocks.Any(clock => !clock.Waits)));
        keepsArrivalOrder = [.. users.Select((_, crew) => processes.Exists(each => HasTwoPriorities(each, crew)))];

        Rational[] priorities = [.. processes.SelectMany(p => p.Phases).Select(p => p.Priority).Distinct().Order()];
        var ranks = processes.ToDictionary(process => process, process => Array.ConvertAll(
            process.Phases, phase => priorities.Length - 1 - Array.BinarySearch(priorities, phase.Priority)));
        priorityRanks = Array.ConvertAll(model.Members, process => ranks[process]);
        sortKeys = new long[isHeld.Length];
        queue = new int[isHeld.Length];
    }

    // Tickets up to the number of members are from earlier instants.
    private int FirstNewTicket => isHeld.Length + 1;

    /// <summary>
    /// The number of members that can wait for a resource. The crews come first, and then the stocks.
    /// </summary>
    public int CountUsers(int resource) => users[resource].Length;

    /// <summary>The resource for which a member waits, or −1.</summary>
    public int AwaitedResource(int[] cells, int member) => cells[model.FirstWait + member] switch
    {
        0 => -1,
        var wait when wait % 2 == 0 => model.PhaseOf(cells, member).Crew,
        _ => model.CrewSizes.Length + model.PhaseOf(cells, member).Stock,
    };

    /// <summary>The crew of which a member holds one member, or −1.</summary>
    public int HeldCrew(int[] cells, int member) =>
        isHeld[member] || cells[model.FirstWait + member] != 0 ? -1 : model.PhaseOf(cells, member).Crew;

    public bool HasJoinedNow(int[] cells, int member) => cells[model.FirstWait + member] >= 2 * FirstNewTicket;

    /// <summary>Updates the queues for a member that enters a state. Returns whether it joined a queue.</summary>
    public bool Enter(int[] cells, int member, Phase? previous, Phase next)
    {
        ref var wait = ref cells[model.FirstWait + member];
        if (next.Stock < 0 && next.Crew >= 0 && next.Crew == previous?.Crew && wait % 2 == 0)
        {
            return false;
        }

        wait = 0;
        if (next.Stock >= 0)
        {
            cells[model.Stocks[next.Stock].FirstCell]++;
            wait = 2 * NextTicket(cells) + 1;
        }
        else if (next.Crew >= 0)
        {
            wait = 2 * NextTicket(cells);
        }

        return wait != 0;
    }

    /// <summary>
    /// Ends an instant: the stocks serve their queues, and then the crews. Tickets then count from 1.
    /// </summary>
    public void Serve(int[] cells)
    {
        var crewCount = model.CrewSizes.Length;
        for (var stock = 0; stock < model.Stocks.Length; stock++)
        {
            var (size, firstCell, stages, _) = model.Stocks[stock];
            var length = ListQueue(cells, crewCount + stock);

            // Every request has made an order, so the parts on hand are size − orders + waiting members.
            var onHand = size + length;
            for (var stage = 0; stage < stages; stage++)
            {
                onHand -= cells[firstCell + stage];
            }

            var served = Math.Clamp(onHand, 0, length);
            for (var i = 0; i < served; i++)
            {
                cells[model.FirstWait + queue[i]] = model.PhaseOf(cells, queue[i]).Crew < 0 ? 0 : 2 * NextTicket(cells);
            }

            Renumber(cells, served, length);
        }

        for (var crew = 0; crew < crewCount; crew++)
        {
            ServeCrew(cells, crew);
        }
    }

    private void ServeCrew(int[] cells, int crew)
    {
        var length = ListQueue(cells, crew);
        var free = model.CrewSizes[crew];
        foreach (var member in length == 0 ? [] : users[crew])
        {
            free -= HeldCrew(cells, member) == crew ? 1 : 0;
        }

        var served = Math.Min(free, length);
        for (var i = 0; i < served; i++)
        {
            cells[model.FirstWait + queue[i]] = 0;
        }

        if (keepsArrivalOrder[crew])
        {
            for (var i = served; i < length; i++)
            {
                sortKeys[i] = cells[model.FirstWait + queue[i]];
            }

            Array.Sort(sortKeys, queue, served, length - served);
        }

        Renumber(cells, served, length);
    }

    // Fills the buffer with the members that wait, in the order of service, and returns their number.
    private int ListQueue(int[] cells, int resource)
    {
        var length = 0;
        foreach (var member in users[resource])
        {
            if (AwaitedResource(cells, member) == resource)
            {
                long rank = priorityRanks[member][cells[model.FirstPhase + member]];
                sortKeys[length] = (rank << 32) + cells[model.FirstWait + member];
                queue[length++] = member;
            }
        }

        Array.Sort(sortKeys, queue, 0, length);
        return length;
    }

    private void Renumber(int[] cells, int first, int end)
    {
        for (var i = first; i < end; i++)
        {
            ref var wait = ref cells[model.FirstWait + queue[i]];
            wait = 2 * (i - first + 1) + wait % 2;
        }
    }

    private int NextTicket(int[] cells)
    {
        var ticket = FirstNewTicket;
        foreach (var wait in cells.AsSpan(model.FirstWait, isHeld.Length))
        {
            ticket = Math.Max(ticket, wait / 2 + 1);
        }

        return ticket;
    }
}
