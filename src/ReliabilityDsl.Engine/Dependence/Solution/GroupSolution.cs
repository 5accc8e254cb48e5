using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// The lumped chain of a group, with the results of the interventions and the moves that a query needs. Identical
/// groups share one solution. All outputs of the group are known once it is constructed.
/// </summary>
internal sealed class GroupSolution
{
    private const int MaxMembers = 5000;

    private readonly SequenceIndex interventions = new();
    private readonly List<OutputDistribution[]> heldOutputs = [];

    /// <param name="model">The group.</param>
    /// <param name="outputs">What φ reads of it.</param>
    /// <param name="request">What the query needs.</param>
    /// <param name="limits">The limit on states, and the outputs that end a lifetime.</param>
    /// <param name="memory">The lease that pays for the chain.</param>
    public GroupSolution(
        GroupModel model, GroupOutputs outputs, GroupRequest request, ChainOptions limits, MemoryLease memory)
    {
        if (model.Members.Length > MaxMembers)
        {
            throw model.Refuse($"it has more than {MaxMembers} components");
        }

        Model = model;
        Outputs = outputs;
        Request = request;
        Memory = memory;
        var signatures = new Signatures(model.System, model.Quantities);
        Lumping = new SymmetryFinder(model, outputs, signatures).Find(request.HasMemberRows);
        while (true)
        {
            try
            {
                Chain = Guard(() => Generate(limits with { Lumping = Lumping, Output = outputs.Find }));
                return;
            }
            catch (AsymmetryException asymmetry)
            {
                Lumping = Lumping.Split(asymmetry.Member);
            }
        }
    }

    public GroupModel Model { get; }

    public GroupOutputs Outputs { get; }

    public GroupRequest Request { get; }

    public MemoryLease Memory { get; }

    public Lumping Lumping { get; }

    public GroupChain Chain { get; }

    public UnitChanges? Units { get; private set; }

    /// <summary>The chain of each intervention, if the group has a schedule. They are then not solved here.</summary>
    public List<GroupChain> HeldChains { get; } = [];

    /// <summary>It is null unless the query needs the losses.</summary>
    public RestorationGraph? Restorations { get; private set; }

    /// <summary>The number of one of the requested interventions.</summary>
    public int FindIntervention((int Member, int State)[] held) => IndexOf(Canonical(held));

    /// <summary>The causes to which the expiry of a clock belongs, in equal parts.</summary>
    public int[] CausesOf(ClockOwner owner) => owner switch
    {
        { Member: >= 0 } => Array.ConvertAll(Lumping.ClassOf[owner.Member], i => Model.Group.Components[i]),
        { Event: >= 0 } => [Model.System.Components.Length + Model.Group.Events[owner.Event]],
        _ => [],
    };

    /// <summary>
    /// The distribution of the output under one of the requested interventions, at one of the query's times.
    /// </summary>
    public OutputDistribution HeldOutput((int Member, int State)[] held, int timeIndex) =>
        heldOutputs[FindIntervention(held)][timeIndex];

    /// <summary>Runs some work on the group. If it reaches a limit, the error names the group.</summary>
    public T Guard<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (LimitException limit) when (limit is not UnsolvableGroupException)
        {
            throw Model.Refuse(limit.Message);
        }
    }

    private GroupChain Generate(ChainOptions options)
    {
        Units = Request.NeedsUnits ? new UnitChanges(Model, Lumping, Request.Query.Requested.CommonCause) : null;
        var labelled =
            options with { Label = Units is null ? null : Units.Label, TracksEntries = Request.NeedsEntries };
        var simplify = Request.NeedsOnlyOutputs ? IrrelevantMembers.CreateSimplifier(Model, Outputs, []) : null;
        var chain = ChainGenerator.Generate(Model, labelled with { Simplify = simplify }, Memory);
        ListMoves(chain);
        interventions.Clear();
        heldOutputs.Clear();
        HeldChains.Clear();
        foreach (var held in Request.Interventions.Select(Canonical).Where(held => IndexOf(held) == heldOutputs.Count))
        {
            heldOutputs.Add(SolveIntervention(options with { Held = held }));
        }

        if (Request.Query.RequiredQuantities.HasFlag(RequiredQuantities.Losses))
        {
            Restorations = new RestorationGraph(chain, Lumping, Outputs, Memory);
        }

        return chain;
    }

    private OutputDistribution[] SolveIntervention(ChainOptions options)
    {
        using var memory = new MemoryLease(Memory.Budget);
        try
        {
            var simplify = IrrelevantMembers.CreateSimplifier(Model, Outputs, options.Held);
            options = options with { Simplify = simplify };
            if (Model.Schedule is not null)
            {
                HeldChains.Add(ChainGenerator.Generate(Model, options, Memory));
                return [];
            }

            var chain = ChainGenerator.Generate(Model, options, memory);
            var distributions = ChainDistribution.Solve(chain, Request.Query.When, memory, needsOnlyOutputs: true);
            return [.. distributions.Select(distribution => distribution.SumByOutput(Outputs.Count))];
        }
        catch (ModelException error)
        {
            var held = from each in options.Held
                       let component = Model.ComponentOf(each.Member)
                       select $"'{component.Name}' is held in {component.Type.States[each.State].Name}";
            throw new ModelException($"while {string.Join(" and ", held)}, {error.Message}", error.Origin);
        }
    }

    // The members of a class are alike, so the first ones are held, with their states in ascending order.
    private (int Member, int State)[] Canonical((int Member, int State)[] held) =>
    [
        .. held.GroupBy(each => Lumping.ClassOf[each.Member])
            .SelectMany(alike => alike.Key.Zip(alike.Select(each => each.State).Order()))
            .Order(),
    ];

    private int IndexOf((int Member, int State)[] held) =>
        interventions.GetOrAdd([.. held.SelectMany(each => new[] { each.Member, each.State })]);

    private void ListMoves(GroupChain chain)
    {
        var moves =
            Request.Moves.Select(move => (Class: Lumping.ClassOf[move.Member], move.Direction)).Distinct().ToList();
        var instant = new Instant(Model, Lumping, new bool[Model.Members.Length], cells => Outputs.Find(cells));
        var cells = new int[Model.CellCount];
        for (var state = 0; moves.Count > 0 && state < chain.StateCount; state++)
        {
            instant.Arm(chain.Read(state, cells));
            foreach (var (members, direction) in moves)
            {
                for (int first = 0, end = 1; first < members.Length; first = end++)
                {
                    while (end < members.Length && cells[members[end]] == cells[members[first]])
                    {
                        end++;
                    }

                    Move(instant, cells, members[first], direction);
                    foreach (var (_, output, probability) in instant.Results)
                    {
                        if (output != chain.Outputs[state])
                        {
                            var weight = (end - first) * Model.Quantities[probability].Value.ToDouble();
                            chain.Moves.Add((state, members[0], direction, (int)output, weight));
                        }
                    }
                }
            }

            Memory.Budget.SpendSteps(moves.Count);
        }
    }

    private void Move(Instant instant, int[] cells, int member, TransitionDirection direction)
    {
        var process = Model.Members[member];
        var target = DependentComponents.AdjacentState(process.Type, cells[member], direction);

        // Only the states matter for what follows in this instant, so any phase of the target will do.
        var phase = target == cells[member] ? Outcome.Stay : process.Entries[target][0].Phase;
        instant.Move(cells, member, [new Outcome(phase, QuantityTable.One)]);
    }
}
