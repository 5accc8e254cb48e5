using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Gives equal numbers to parts of a model that are equal after their components are renamed. The order of the operands
/// of a commutative operation does not count. Different numbers prove nothing, so a symmetry can be missed, but a false
/// one is never found.
/// </summary>
internal sealed class Signatures(MultistateSystem system, QuantityTable quantities)
{
    private readonly SequenceIndex index = new();
    private readonly Dictionary<object, int> objects = [];

    private enum Tag
    {
        Constant,
        Value,
        State,
        Calendar,
        Operation,
        Gate,
    }

    public static bool IsCommutative(StateOperator operation) =>
        operation is StateOperator.Sum or StateOperator.Product or StateOperator.KthLargest or StateOperator.Equal;

    /// <summary>A number for a whole group and its outputs. Groups with the same number have the same chain.</summary>
    public int OfGroup(DependencyGroup group, GroupOutputs outputs)
    {
        var renaming = new Renaming(this, group, component => Array.BinarySearch(group.Components, component));
        var stocks = group.Stocks.Select(stock => system.Shared.Stocks[stock]);
        return Of(
            OfList(group.Components.Select(renaming.OfComponent)),
            OfList(group.Crews.Select(crew => system.Shared.Crews[crew].Size)),
            OfList(stocks.Select(stock => Of(stock.Size, OfTime(stock.LeadTime)))),
            renaming.OfEvents(),
            renaming.OfOutputs(outputs));
    }

    public Renaming Rename(DependencyGroup group, Func<int, int> newName) => new(this, group, newName);

    private int Of(params ReadOnlySpan<int> parts) => index.GetOrAdd(parts);

    private int OfList(IEnumerable<int> parts) => index.GetOrAdd([.. parts]);

    private int OfObject(object? value)
    {
        if (value is null)
        {
            return -1;
        }

        objects.TryAdd(value, objects.Count);
        return objects[value];
    }

    private int OfQuantity(Quantity? quantity) => quantity is null ? -1 : quantities.IdOf(quantity);

    private int OfTime(Distribution? time) => time is null ? -1 : Of(
        OfObject(time.Family), OfList(time.Arguments.Select(each => Of(OfObject(each.Name), OfQuantity(each.Value)))));

    private ComponentType TypeOf(int component) => system.Components[component].Type;

    private SharedEvent EventAt(int eventIndex) => system.Shared.Events[eventIndex];

    /// <summary>The signatures of the parts of one group under one renaming of its components.</summary>
    internal sealed class Renaming(Signatures all, DependencyGroup group, Func<int, int> newName)
    {
        private readonly Dictionary<StateExpression, int> expressions = [];

        public int OfComponent(int component)
        {
            var type = all.TypeOf(component);
            return all.Of(
                all.OfObject(type.GetType()),
                all.OfList(type.States.Select(state => all.Of(
                    all.OfQuantity(state.Value), all.OfList(state.WorkingSubcomponents.Select(all.OfObject))))),
                all.OfList(type.InitialDistribution?.Select(all.OfQuantity) ?? []),
                all.OfList(type.Transitions.Select((transition, i) => all.Of(
                    transition.From,
                    transition.To,
                    all.OfTime(transition.Time),
                    all.OfQuantity(transition.Probability),
                    OfControl(type.Interactions?.Clocks[i] ?? ClockControl.Free)))),
                all.OfList(type.Interactions?.ImmediateTransitions.Select(OfImmediate) ?? []));
        }

        public int OfEvents() => all.OfList(
            group.Events.Select(all.EventAt)
                .Select(each => all.Of(all.OfTime(each.Interval), Of(each.Condition), all.OfObject(each.Schedule))));

        public int OfOutputs(GroupOutputs outputs)
        {
            var byGate = new Dictionary<Gate, int>();
            foreach (var gate in outputs.Gates)
            {
                var operands = Array.ConvertAll(gate.Operands, operand => byGate[operand]);
                if (gate.Kind is GateKind.Sum or GateKind.Product or GateKind.Min or GateKind.Max or GateKind.AtLeast)
                {
                    Array.Sort(operands);
                }

                byGate[gate] = all.Of(
                    (int)Tag.Gate,
                    (int)gate.Kind,
                    gate.Kind == GateKind.Component ? newName(gate.Index) : gate.Index,
                    all.OfQuantity(gate.Value),
                    all.OfObject((object?)gate.Graph ?? (object?)gate.Connectivity ?? gate.Function),
                    all.Of(operands));
            }

            return all.OfList(outputs.Roots.Select(root => byGate[root]));
        }

        private static int IndexIn(int[] indices, int? index) => index is { } i ? Array.BinarySearch(indices, i) : -1;

        private int OfControl(ClockControl control) => all.Of(
            Of(control.Speed),
            IndexIn(group.Crews, control.Crew),
            IndexIn(group.Stocks, control.Stock),
            all.OfQuantity(control.Priority));

        private int OfImmediate(ImmediateTransition transition) => all.Of(
            transition.From,
            Of(transition.Condition),
            IndexIn(group.Events, transition.Event),
            all.OfList(transition.Targets.Select(target => all.Of(target.To, all.OfQuantity(target.Probability)))));

        private int Of(StateExpression? expression)
        {
            if (expression is null)
            {
                return -1;
            }

            if (expressions.TryGetValue(expression, out var known))
            {
                return known;
            }

            return expressions[expression] = expression switch
            {
                StateExpression.Constant constant => all.Of((int)Tag.Constant, all.OfQuantity(constant.Value)),
                StateExpression.ValueOf leaf => all.Of((int)Tag.Value, newName(leaf.Component)),
                StateExpression.IsInState leaf => all.Of((int)Tag.State, newName(leaf.Component), leaf.State),
                StateExpression.CalendarValue leaf => all.Of((int)Tag.Calendar, leaf.Calendar),
                _ => OfOperation((StateExpression.Operation)expression),
            };
        }

        private int OfOperation(StateExpression.Operation operation)
        {
            // The order of a conjunction or a disjunction matters only if an operand can be undefined.
            static bool IsTotal(StateExpression node) => node is not StateExpression.Operation
            {
                Operator: StateOperator.Divide or StateOperator.Modulo or StateOperator.Power or StateOperator.Network,
            };

            var operands = Array.ConvertAll(operation.Operands, Of);
            if (IsCommutative(operation.Operator)
                || (operation.Operator is StateOperator.And or StateOperator.Or && operation.Nodes().All(IsTotal)))
            {
                Array.Sort(operands);
            }

            var network = all.OfObject(operation.Network);
            return all.Of((int)Tag.Operation, (int)operation.Operator, operation.K, network, all.Of(operands));
        }
    }
}
