using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>One node of an <see cref="ExpressionGraph"/>.</summary>
/// <param name="Source">The expression. If several are equal, this is the first.</param>
/// <param name="Operands">The ids of its operands, which are lower than its own id.</param>
/// <param name="HasDerivative">Whether it contains a constant that depends on the perturbed parameter.</param>
internal sealed record ExpressionNode(StateExpression Source, int[] Operands, bool HasDerivative)
{
    /// <summary>For a constant, its derivative in the perturbed parameter. It is NaN if there is none.</summary>
    public double Derivative { get; init; }
}

/// <summary>
/// The speeds and conditions of a <see cref="KernelModel"/> as one graph, in topological order. Equal subexpressions
/// are one node, so a sum that a thousand components read is updated once.
/// </summary>
/// <param name="derivativeOf">Gives the derivative of a constant, or is null if no parameter is perturbed.</param>
internal sealed class ExpressionGraph(Func<Quantity, double>? derivativeOf)
{
    private readonly Dictionary<StateExpression, int> idByReference = [];
    private readonly Dictionary<object, int> idByStructure = [];

    public List<ExpressionNode> Nodes { get; } = [];

    /// <summary>Adds the expression unless an equal one is there, and returns the id of its node.</summary>
    public int Add(StateExpression expression)
    {
        var pending = new Stack<StateExpression>([expression]);
        while (pending.TryPeek(out var node))
        {
            var count = pending.Count;
            foreach (var operand in node.Operands.Where(operand => !idByReference.ContainsKey(operand)))
            {
                pending.Push(operand);
            }

            if (pending.Count == count && !idByReference.ContainsKey(pending.Pop()))
            {
                idByReference[node] = AddNode(node);
            }
        }

        return idByReference[expression];
    }

    /// <summary>Returns, for each node, the nodes that read it. A node that reads it twice is listed twice.</summary>
    public FlatJaggedArray<int> ListConsumers()
    {
        var consumers = Nodes.Index()
            .SelectMany(entry => entry.Item.Operands, (entry, operand) => (Operand: operand, Consumer: entry.Index))
            .ToLookup(edge => edge.Operand, edge => edge.Consumer);
        return new(Enumerable.Range(0, Nodes.Count).Select(id => consumers[id]));
    }

    private int AddNode(StateExpression node)
    {
        var operands = Array.ConvertAll(node.Operands, operand => idByReference[operand]);
        var derivative = node is StateExpression.Constant own ? derivativeOf?.Invoke(own.Value) ?? 0 : 0;
        object key = node switch
        {
            StateExpression.Constant constant => (constant.Value.Value, derivative),
            StateExpression.IsInState test => (test.Component, test.State),
            StateExpression.CalendarValue leaf => (nameof(leaf.Calendar), leaf.Calendar),
            StateExpression.HasContent leaf => (nameof(leaf.Storage), leaf.Storage),
            StateExpression.Operation operation =>
                (operation.Operator, operation.K, operation.Network, string.Join(',', operands)),
            _ => ((StateExpression.ValueOf)node).Component,
        };
        if (idByStructure.TryAdd(key, Nodes.Count))
        {
            var hasDerivative = derivative != 0 || Array.Exists(operands, id => Nodes[id].HasDerivative);
            Nodes.Add(new ExpressionNode(node, operands, hasDerivative) { Derivative = derivative });
        }

        return idByStructure[key];
    }
}
