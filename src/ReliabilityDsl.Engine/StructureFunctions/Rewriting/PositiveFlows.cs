namespace ReliabilityDsl.Engine.StructureFunctions.Rewriting;

/// <summary>
/// Finds the maximum flows of which φ only asks whether they are positive, as in <c>maxflow(…) ≥ 1</c> on whole
/// capacities. Such a flow is the connectivity of its source and its sink, whose MDD is much cheaper to build.
/// </summary>
internal sealed class PositiveFlows
{
    // By gate id: the threshold from which the parents treat all values of the gate alike, or null if there is none.
    private readonly Threshold?[] saturations;

    // By gate id: a lower bound on the positive values of the gate, or 0 if none is known.
    private readonly Rational[] minPositive;

    public PositiveFlows(StateSpace[] variables, GateGraph graph)
    {
        saturations = new Threshold?[graph.FanOut.Length];
        minPositive = new Rational[graph.FanOut.Length];
        graph.Gates.ForEach(gate => minPositive[gate.Id] = FindMinPositive(gate, variables));
        var hasParent = new bool[graph.FanOut.Length];
        for (var i = graph.Gates.Count - 1; i >= 0; i--)
        {
            var gate = graph.Gates[i];
            var passed = FindSaturationOfOperands(gate);
            foreach (var (index, operand) in gate.Operands.Index())
            {
                var own = gate.Kind == GateKind.If && index == 0 ? null : passed;
                saturations[operand.Id] = hasParent[operand.Id] ? Higher(own, saturations[operand.Id]) : own;
                hasParent[operand.Id] = true;
            }
        }
    }

    /// <summary>Returns a connectivity gate that can replace a flow of the graph, or null if there is none.</summary>
    /// <param name="factory">The factory of the new graph.</param>
    /// <param name="flow">The flow in the old graph.</param>
    /// <param name="capacities">Its operands in the new graph.</param>
    /// <param name="budget">The limits on the work.</param>
    public Gate? TryReplace(GateFactory factory, Gate flow, Gate[] capacities, ResourceBudget budget)
    {
        if (flow.Graph!.Network is not { } network || FindEquivalentValue(flow) is not { } value)
        {
            return null;
        }

        // A new root leads to all sources, and all sinks lead to a new target, by links that always work.
        var vertices = Link.NodesOf(network.Links).Index().ToDictionary(node => node.Item, node => node.Index);
        var root = vertices.Count;
        var target = root + 1;
        VertexLink[] links =
        [
            .. network.Links.Select(link => new VertexLink(link.Kind, vertices[link.From], vertices[link.To])),
            .. network.Sources.Select(source => new VertexLink(LinkKind.OneWay, root, vertices[source])),
            .. network.Sinks.Select(sink => new VertexLink(LinkKind.OneWay, vertices[sink], target)),
        ];
        Gate[] operands = [.. capacities, .. Enumerable.Repeat(factory.Constant(1), links.Length - capacities.Length)];
        var graph = new ConnectivityGraph(target + 1, links, [root, target]);
        var isConnected = ConnectivityReduction.Run(factory, graph, operands, budget);
        return factory.Nary(GateKind.Product, isConnected, factory.Constant(value));
    }

    private static Threshold? Higher(Threshold? a, Threshold? b) => (a, b) switch
    {
        (null, _) or (_, null) => null,
        _ => a.Implies(b) ? a : b,
    };

    private static bool HasNoNegativeOperand(Gate gate) =>
        Array.TrueForAll(gate.Operands, operand => operand.Bounds is { Low.Sign: >= 0 });

    // Returns a value that can stand for all positive values of the flow.
    private Rational? FindEquivalentValue(Gate flow)
    {
        var lowest = minPositive[flow.Id];
        if (saturations[flow.Id] is { } saturation)
        {
            if (saturation.Level.Sign <= 0)
            {
                return 1;
            }

            if (new Threshold(lowest, IsStrict: false).Implies(saturation))
            {
                return lowest;
            }
        }

        if (lowest.IsZero || Array.Exists(flow.Operands, operand => operand.Bounds is null))
        {
            return null;
        }

        var highest = Array.ConvertAll(flow.Operands, operand => operand.Bounds!.High);
        return EdmondsKarp.MaxFlow(flow.Graph!, highest, enough: 2 * lowest) <= lowest ? lowest : null;
    }

    private Threshold? FindSaturationOfOperands(Gate gate)
    {
        var own = saturations[gate.Id];
        return (gate.Kind, gate.Operands) switch
        {
            (GateKind.LessOrEqual, [{ IsConstant: true } level, _]) => new(level.Value, IsStrict: false),
            (GateKind.Less, [_, { IsConstant: true } level]) => new(level.Value, IsStrict: false),
            (GateKind.Less, [{ IsConstant: true } level, _]) => new(level.Value, IsStrict: true),
            (GateKind.LessOrEqual or GateKind.Equal, [_, { IsConstant: true } level]) =>
                new(level.Value, IsStrict: true),
            (GateKind.Connected, _) => new(0, IsStrict: true),
            (GateKind.Min, [.., { IsConstant: true } cap]) when own is null || own.Level > cap.Value =>
                new(cap.Value, IsStrict: false),
            (GateKind.Min or GateKind.Max or GateKind.AtLeast or GateKind.If or GateKind.MaxFlow, _) => own,
            (GateKind.Sum, _) when HasNoNegativeOperand(gate) => own,
            (GateKind.Product, [_, { IsConstant: true, Value.Sign: > 0 } factor]) when own is not null =>
                own with { Level = own.Level / factor.Value },
            _ => null,
        };
    }

    private Rational FindMinPositive(Gate gate, StateSpace[] variables)
    {
        Rational LowestOf(Gate[] operands) => operands
            .Where(operand => operand.Bounds is not { High.Sign: <= 0 })
            .Select(operand => minPositive[operand.Id])
            .DefaultIfEmpty()
            .Min();

        var fromOperands = (gate.Kind, gate.Operands) switch
        {
            (GateKind.Component, _) => Array.Find(variables[gate.Index].Values, value => value.Sign > 0),
            (GateKind.Min or GateKind.Max or GateKind.AtLeast or GateKind.MaxFlow, var operands) => LowestOf(operands),
            (GateKind.Sum, var terms) when HasNoNegativeOperand(gate) => LowestOf(terms),
            (GateKind.If, var operands) => LowestOf(operands[1..]),
            (GateKind.Product, [var x, { IsConstant: true, Value.Sign: > 0 } factor]) when gate.Bounds is not null =>
                minPositive[x.Id] * factor.Value,
            _ => 0,
        };
        return Rational.Max(fromOperands, gate.Bounds?.Granularity ?? 0);
    }

    /// <summary>The condition x ≥ Level, or x &gt; Level if it is strict.</summary>
    private sealed record Threshold(Rational Level, bool IsStrict)
    {
        public bool Implies(Threshold other) =>
            Level == other.Level ? IsStrict || !other.IsStrict : Level > other.Level;
    }
}
