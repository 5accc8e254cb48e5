using System.Numerics;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Interval arithmetic over the gates, speeds and conditions of a group. For each of them it bounds all values that it
/// can still take. A value is held as its rank among all values, so that comparisons are exact and fast.
/// </summary>
internal sealed class ValueRanges
{
    private const int WordBits = 64;

    private readonly Rational[] values;
    private readonly int zero, one;
    private readonly List<Node> nodes = [];
    private readonly Dictionary<object, Node> nodeOf = [];
    private readonly int[] scratch;

    // The nodes that read members, and one bit for each node whose range is to be computed again.
    private readonly Node[] leaves;
    private readonly ulong[] outdated;

    /// <param name="model">The group.</param>
    /// <param name="gates">The gates of φ that read it, each after its operands.</param>
    /// <param name="expressions">Its speeds and conditions, each after its operands.</param>
    /// <param name="reachable">For each member and state, the states that can follow, including itself.</param>
    public ValueRanges(GroupModel model, Gate[] gates, StateExpression[] expressions, int[][][] reachable)
    {
        values =
        [
            .. model.Members.SelectMany(member => member.Type.Values)
                .Concat(gates.Select(gate => gate.Value))
                .Concat(expressions.OfType<StateExpression.Constant>().Select(constant => constant.Value.Value))
                .Concat([0, 1]).Distinct().Order(),
        ];
        zero = RankOf(0);
        one = RankOf(1);

        Node Read(int component, int? testedState)
        {
            var member = Array.BinarySearch(model.Group.Components, component);
            int Rank(int state) => testedState is null
                ? RankOf(model.Members[member].Type.States[state].Value)
                : Truth(state == testedState, state != testedState).Min;
            var byState = Array.ConvertAll(reachable[member], states => (states.Min(Rank), states.Max(Rank)));
            return new(Kind.Member, []) { Member = member, ByState = byState };
        }

        foreach (var gate in gates)
        {
            Add(gate, gate.Kind == GateKind.Component ? Read(gate.Index, null) : Convert(gate));
        }

        foreach (var expression in expressions)
        {
            Add(expression, expression is StateExpression.ComponentReference leaf
                ? Read(leaf.Component, (leaf as StateExpression.IsInState)?.State)
                : Convert(expression));
        }

        scratch = new int[nodes.Select(node => node.Operands.Length).DefaultIfEmpty().Max()];
        leaves = [.. nodes.FindAll(node => node.Kind == Kind.Member)];
        outdated = new ulong[nodes.Count / WordBits + 1];
        nodes.ForEach(Invalidate);
    }

    internal enum Kind
    {
        /// <summary>A constant, or an operation about which nothing is known. Its range never changes.</summary>
        Fixed,
        Member,
        KthLargest,
        And,
        Or,
        Not,
        If,
        Less,
        Equal,
    }

    private (int Min, int Max) Unknown => (-1, values.Length);

    /// <summary>The node of a gate or an expression.</summary>
    public Node this[object source] => nodeOf[source];

    /// <summary>Computes all ranges, given the state of each member. Only what has changed costs time.</summary>
    public void Update(int[] states)
    {
        foreach (var leaf in leaves)
        {
            SetRange(leaf, leaf.ByState[states[leaf.Member]]);
        }

        // A node comes after its operands, so this pass meets every node that it invalidates.
        for (var word = 0; word < outdated.Length; word++)
        {
            while (outdated[word] != 0)
            {
                var node = nodes[word * WordBits + BitOperations.TrailingZeroCount(outdated[word])];
                outdated[word] &= outdated[word] - 1;
                SetRange(node, Evaluate(node));
            }
        }
    }

    /// <summary>The operands whose future values can change that of a node that is not yet decided.</summary>
    public ReadOnlySpan<Node> GetOpenOperands(Node node) => node.Kind switch
    {
        Kind.If when IsTrue(node.Operands[0]) => node.Operands.AsSpan(1, 1),
        Kind.If when IsFalse(node.Operands[0]) => node.Operands.AsSpan(2, 1),
        _ => node.Operands,
    };

    private int RankOf(Rational value) => Array.BinarySearch(values, value);

    private void Add(object source, Node node)
    {
        nodeOf[source] = node;
        Array.ForEach(node.Operands, operand => operand.Users.Add(nodes.Count));
        nodes.Add(node);
    }

    private void SetRange(Node node, (int Min, int Max) range)
    {
        if (range != node.Range)
        {
            node.Range = range;
            Invalidate(node);
        }
    }

    private void Invalidate(Node operand)
    {
        foreach (var user in operand.Users)
        {
            outdated[user / WordBits] |= 1UL << (user % WordBits);
        }
    }

    private Node Constant(Rational value) => new(Kind.Fixed, []) { Range = (RankOf(value), RankOf(value)) };

    private Node Convert(Gate gate)
    {
        var operands = Array.ConvertAll(gate.Operands, operand => nodeOf[operand]);
        return gate.Kind switch
        {
            GateKind.Constant => Constant(gate.Value),
            GateKind.Min => new(Kind.KthLargest, operands) { K = operands.Length },
            GateKind.Max => new(Kind.KthLargest, operands) { K = 1 },
            GateKind.AtLeast => new(Kind.KthLargest, operands) { K = gate.Index },
            GateKind.If => new(Kind.If, operands),
            GateKind.Less => new(Kind.Less, operands),
            GateKind.Equal => new(Kind.Equal, operands),
            _ => new(Kind.Fixed, operands) { Range = Unknown },
        };
    }

    private Node Convert(StateExpression expression)
    {
        if (expression is not StateExpression.Operation operation)
        {
            // A parameter's value decides nothing, because a derivative needs the chain for other values too.
            return expression is StateExpression.Constant { Value: { IsConstant: true } constant }
                ? Constant(constant.Value)
                : new(Kind.Fixed, []) { Range = Unknown };
        }

        var kind = operation.Operator switch
        {
            StateOperator.KthLargest => Kind.KthLargest,
            StateOperator.And => Kind.And,
            StateOperator.Or => Kind.Or,
            StateOperator.Not => Kind.Not,
            StateOperator.If => Kind.If,
            StateOperator.Less => Kind.Less,
            StateOperator.Equal => Kind.Equal,
            _ => Kind.Fixed,
        };
        var operands = Array.ConvertAll(operation.Operands, operand => nodeOf[operand]);
        return new(kind, operands) { K = operation.K, Range = Unknown };
    }

    private (int Min, int Max) Evaluate(Node node)
    {
        var x = node.Operands;
        return node.Kind switch
        {
            Kind.KthLargest => (KthLargest(node, ofMinima: true), KthLargest(node, ofMinima: false)),
            Kind.And => Truth(Count(x, isTrue: true) == x.Length, Count(x, isTrue: false) > 0),
            Kind.Or => Truth(Count(x, isTrue: true) > 0, Count(x, isTrue: false) == x.Length),
            Kind.Not => Truth(IsFalse(x[0]), IsTrue(x[0])),
            Kind.If when IsTrue(x[0]) => x[1].Range,
            Kind.If when IsFalse(x[0]) => x[2].Range,
            Kind.If => (Math.Min(x[1].Range.Min, x[2].Range.Min), Math.Max(x[1].Range.Max, x[2].Range.Max)),
            Kind.Less => Truth(x[0].Range.Max < x[1].Range.Min, x[0].Range.Min >= x[1].Range.Max),
            Kind.Equal => Truth(
                x[0].IsDecided && x[0].Range == x[1].Range,
                x[0].Range.Max < x[1].Range.Min || x[1].Range.Max < x[0].Range.Min),
            _ => node.Range,
        };
    }

    private (int Min, int Max) Truth(bool isTrue, bool isFalse) => (isTrue ? one : zero, isFalse ? zero : one);

    private bool IsTrue(Node node) => node.Range.Min > zero || node.Range.Max < zero;

    private bool IsFalse(Node node) => node.Range == (zero, zero);

    private int Count(Node[] operands, bool isTrue)
    {
        var count = 0;
        foreach (var operand in operands)
        {
            count += (isTrue ? IsTrue(operand) : IsFalse(operand)) ? 1 : 0;
        }

        return count;
    }

    private int KthLargest(Node node, bool ofMinima)
    {
        var bounds = scratch.AsSpan(0, node.Operands.Length);
        for (var i = 0; i < bounds.Length; i++)
        {
            bounds[i] = ofMinima ? node.Operands[i].Range.Min : node.Operands[i].Range.Max;
        }

        bounds.Sort();
        return bounds[^node.K];
    }

    /// <summary>A gate or an expression, with the ranks of its smallest and largest future values.</summary>
    internal sealed class Node(Kind kind, Node[] operands)
    {
        public Kind Kind { get; } = kind;

        public Node[] Operands { get; } = operands;

        public int K { get; init; }

        public int Member { get; init; }

        /// <summary>The range for each state of the member that it reads.</summary>
        public (int Min, int Max)[] ByState { get; init; } = [];

        public (int Min, int Max) Range { get; set; }

        public bool IsDecided => Range.Min == Range.Max;

        /// <summary>The indices of the nodes that have this one as an operand.</summary>
        public List<int> Users { get; } = [];

        /// <summary>The number of the caller's latest search that has reached it.</summary>
        public long LastSearch { get; set; }
    }
}
