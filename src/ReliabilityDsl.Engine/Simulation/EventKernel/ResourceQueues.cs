namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>
/// The crews and stocks of one sample path: what is free, who waits for it, and which parts are on order. The highest
/// priority is served first, and among equals the earliest request. Work is never interrupted.
/// </summary>
internal sealed class ResourceQueues(KernelModel model)
{
    private const int None = KernelClock.None;

    private readonly int[] free = new int[model.Resources.Length];
    private readonly bool[] isChanged = new bool[model.Resources.Length];
    private readonly Claim[] claims = new Claim[model.Components.Length];
    private readonly PriorityQueue<int, (int Precedence, long Ticket)>[] queues =
        Array.ConvertAll(model.Resources, _ => new PriorityQueue<int, (int, long)>());

    private long nextTicket;

    /// <summary>The resources that have changed since <see cref="BeginInstant"/>.</summary>
    public List<int> Changed { get; } = [];

    public int QueueLength(int resource) => queues[resource].Count;

    public int BusyMembers(int crew) => model.Resources[crew].Size - free[crew];

    /// <summary>Returns the crew or the stock for which the component waits, or −1.</summary>
    public int AwaitedBy(int component) => claims[component].Awaited;

    /// <summary>Returns the crew of which the component holds a member, or −1.</summary>
    public int HeldBy(int component) => claims[component].Awaited == None ? claims[component].Crew : None;

    public void Reset()
    {
        Array.Fill(claims, new Claim(None, None, 0));
        for (var resource = 0; resource < free.Length; resource++)
        {
            free[resource] = model.Resources[resource].Size;
            queues[resource].Clear();
            MarkChanged(resource);
        }
    }

    public Snapshot Save() => new(
        [.. free],
        [.. claims],
        Array.ConvertAll(queues, queue => queue.Count == 0 ? [] : queue.UnorderedItems.ToArray()));

    // The tickets go on, and so stay above those in the queues.
    public void Restore(Snapshot snapshot)
    {
        snapshot.Free.CopyTo(free, 0);
        snapshot.Claims.CopyTo(claims, 0);
        for (var resource = 0; resource < free.Length; resource++)
        {
            queues[resource].Clear();
            queues[resource].EnqueueRange(snapshot.Queues[resource]);
        }
    }

    public void BeginInstant()
    {
        foreach (var resource in Changed)
        {
            isChanged[resource] = false;
        }

        Changed.Clear();
    }

    /// <summary>Notes that a component has entered a state with these needs.</summary>
    public void Enter(int component, int crew, int stock, int precedence)
    {
        ref var claim = ref claims[component];
        if (stock == None && crew == claim.Crew && (claim.Awaited == None || claim.Awaited == crew))
        {
            return;
        }

        if (claim.Awaited != None)
        {
            queues[claim.Awaited].Remove(component, out _, out _);
            MarkChanged(claim.Awaited);
        }
        else if (claim.Crew != None)
        {
            AddUnit(claim.Crew);
        }

        claim = new Claim(crew, None, precedence);
        Join(component, stock == None ? crew : stock);
    }

    /// <summary>Adds a delivered part to a stock, or gives a member back to a crew.</summary>
    public void AddUnit(int resource)
    {
        free[resource]++;
        MarkChanged(resource);
    }

    /// <summary>Lets the stocks serve their queues, and then the crews.</summary>
    /// <param name="served">Receives the components that now have all that they need.</param>
    public void Serve(List<int> served)
    {
        // The stocks have the higher indices. They go in ascending order, which sets the order in a crew's queue.
        Changed.Sort();
        for (var i = 0; i < Changed.Count; i++)
        {
            while (model.Resources[Changed[i]].LeadTime is not null && TryServe(Changed[i], out var component))
            {
                Join(component, claims[component].Crew);
                served.Add(component);
            }
        }

        foreach (var resource in Changed)
        {
            while (TryServe(resource, out var component))
            {
                claims[component].Awaited = None;
                served.Add(component);
            }
        }
    }

    private bool TryServe(int resource, out int component)
    {
        component = None;
        if (free[resource] == 0 || !queues[resource].TryDequeue(out component, out _))
        {
            return false;
        }

        free[resource]--;
        return true;
    }

    private void Join(int component, int resource)
    {
        claims[component].Awaited = resource;
        if (resource != None)
        {
            queues[resource].Enqueue(component, (claims[component].Precedence, nextTicket++));
            MarkChanged(resource);
        }
    }

    private void MarkChanged(int resource)
    {
        if (!isChanged[resource])
        {
            isChanged[resource] = true;
            Changed.Add(resource);
        }
    }

    /// <summary>The crew that a component's state uses, and the resource in whose queue the component is.</summary>
    internal record struct Claim(int Crew, int Awaited, int Precedence);

    internal sealed record Snapshot(int[] Free, Claim[] Claims, (int, (int, long))[][] Queues);
}
