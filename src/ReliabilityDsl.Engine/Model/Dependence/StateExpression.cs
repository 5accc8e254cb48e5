namespace ReliabilityDsl.Engine;

/// <summary>
/// A speed or a condition: an expression over the current states of components, calendars and storages. A condition
/// holds if its value is not 0. Unlike φ, it can test a state by name, and its constants keep their formulas.
/// </summary>
internal abstract class StateExpression
{
    private StateExpression()
    {
    }

    public virtual StateExpression[] Operands => [];

    /// <summary>The distinct components that it reads.</summary>
    public int[] Components =>
        field ??= [.. Nodes().OfType<ComponentReference>().Select(node => node.Component).Distinct()];

    /// <summary>The distinct calendars that it reads.</summary>
    public int[] Calendars => field ??= [.. Nodes().OfType<CalendarValue>().Select(node => node.Calendar).Distinct()];

    /// <summary>The distinct storages that it reads.</summary>
    public int[] Storages => field ??= [.. Nodes().OfType<HasContent>().Select(node => node.Storage).Distinct()];

    /// <summary>Its constants.</summary>
    public IEnumerable<Quantity> Quantities => Nodes().OfType<Constant>().Select(constant => constant.Value);

    /// <summary>Every node once, although a <c>let</c> can be the operand of many.</summary>
    public IEnumerable<StateExpression> Nodes()
    {
        HashSet<StateExpression> visited = [this];
        for (var pending = new Stack<StateExpression>([this]); pending.TryPop(out var node);)
        {
            yield return node;
            foreach (var operand in node.Operands.Where(visited.Add))
            {
                pending.Push(operand);
            }
        }
    }

    /// <summary>The same expression with each node that has no operands replaced. Shared nodes stay shared.</summary>
    public StateExpression MapLeaves(Func<StateExpression, StateExpression> map)
    {
        var done = new Dictionary<StateExpression, StateExpression>();
        StateExpression Visit(StateExpression node) => done.GetValueOrDefault(node) ?? (done[node] =
            node is Operation operation ? operation.With(Array.ConvertAll(node.Operands, Visit)) : map(node));
        return Visit(this);
    }

    public StateExpression MapQuantities(Func<Quantity, Quantity> map) =>
        MapLeaves(leaf => leaf is Constant constant ? new Constant(map(constant.Value)) : leaf);

    /// <summary>
    /// The exact value, with its formula in the parameters. This is the reference; it is too slow for an inner loop.
    /// </summary>
    /// <param name="components">The system's components.</param>
    /// <param name="stateOf">The current state of a component.</param>
    /// <param name="valueOf">The value of a <see cref="CalendarValue"/> or a <see cref="HasContent"/>.</param>
    /// <exception cref="ModelException">It has no value in these states. The origin is the node.</exception>
    public Quantity Evaluate(
        Component[] components, Func<int, int> stateOf, Func<StateExpression, Quantity>? valueOf = null)
    {
        var done = new Dictionary<StateExpression, Quantity>();
        Quantity Visit(StateExpression node) => done.GetValueOrDefault(node) ?? (done[node] = node switch
        {
            Constant constant => constant.Value,
            ValueOf leaf => components[leaf.Component].Type.States[stateOf(leaf.Component)].Value,
            IsInState leaf => QuantityMath.FromTruth(stateOf(leaf.Component) == leaf.State),
            CalendarValue or HasContent => valueOf!(node),
            _ => StateOperations.Apply((Operation)node, Visit),
        });
        return Visit(this);
    }

    internal sealed class Constant(Quantity value) : StateExpression
    {
        public Quantity Value { get; } = value;
    }

    /// <summary>A node that reads one component, given by its index in the system.</summary>
    internal abstract class ComponentReference(int component) : StateExpression
    {
        public int Component { get; } = component;
    }

    /// <summary>The physical value of a component.</summary>
    internal sealed class ValueOf(int component) : ComponentReference(component);

    /// <summary>1 if the component is in the state, and otherwise 0.</summary>
    internal sealed class IsInState(int component, int state) : ComponentReference(component)
    {
        public int State { get; } = state;
    }

    /// <summary>The current value of a calendar, given by its index among the calendars.</summary>
    internal sealed class CalendarValue(int calendar) : StateExpression
    {
        public int Calendar { get; } = calendar;
    }

    /// <summary>0 if a storage is empty, and otherwise 1. It is given by its index among the storages.</summary>
    internal sealed class HasContent(int storage) : StateExpression
    {
        public int Storage { get; } = storage;
    }

    internal sealed class Operation(StateOperator operation, params StateExpression[] operands) : StateExpression
    {
        public StateOperator Operator { get; } = operation;

        public override StateExpression[] Operands { get; } = operands;

        /// <summary>The k of <see cref="StateOperator.KthLargest"/>.</summary>
        public int K { get; init; }

        /// <summary>The network of <see cref="StateOperator.Network"/>.</summary>
        public INetwork? Network { get; init; }

        public Operation With(StateExpression[] newOperands) => new(Operator, newOperands) { K = K, Network = Network };
    }
}
