namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// Turns the speeds and conditions of a group into look-ups. An expression that reads few members has a table over
/// their states. A larger one remembers its value for each list of operand values. Both are filled on demand by
/// <see cref="StateOperations"/>, so the values are exact, and keep their formulas.
/// </summary>
internal sealed class ExpressionCompiler(MultistateSystem system, DependencyGroup group, QuantityTable quantities)
{
    private const int MaxTableSize = 4096, MaxLogicalOperands = 6;
    private const int Unknown = int.MinValue;

    private readonly Dictionary<StateExpression, Node> nodes = [];

    // A value is an id in the table of quantities, or the complement of an index in this list.
    private readonly List<ModelException> errors = [];
    private long evaluationCount;

    /// <summary>
    /// The values that conditions have had. A parameter has no derivative where it is at a threshold.
    /// </summary>
    public HashSet<int> ConditionValues { get; } = [];

    /// <summary>Returns the value of a calendar in a configuration.</summary>
    public required Func<int, int[], Quantity> ReadCalendar { get; init; }

    public Node CompileCondition(StateExpression expression)
    {
        var node = Compile(expression);
        node.IsCondition = true;
        return node;
    }

    public Node Compile(StateExpression expression)
    {
        if (nodes.TryGetValue(expression, out var known))
        {
            return known;
        }

        var operands = Array.ConvertAll(expression.Operands, Compile);
        int[]? members = expression switch
        {
            StateExpression.ComponentReference leaf => [Array.BinarySearch(group.Components, leaf.Component)],
            StateExpression.CalendarValue => null,
            _ => MergeInputs(operands),
        };
        var radices = Array.ConvertAll(members ?? [], member => TypeOf(member).States.Length);
        var size = radices.Aggregate(1.0, (product, radix) => product * radix);
        var hasTable = members is not null && (size <= MaxTableSize || operands.Length == 0);
        return nodes[expression] = new Node(expression, operands, hasTable ? members : null, radices);
    }

    /// <summary>Returns the id of the value, given the state of each member.</summary>
    /// <exception cref="ModelException">The expression has no value in these states.</exception>
    public int Evaluate(Node node, int[] states)
    {
        evaluationCount++;
        var value = Read(node, states);
        return value >= 0 ? value : throw errors[~value];
    }

    public bool Holds(Node node, int[] states) => !quantities.IsZero(Evaluate(node, states));

    private static int[]? MergeInputs(Node[] operands) => Array.Exists(operands, operand => operand.Members is null)
        ? null
        : [.. operands.SelectMany(operand => operand.Members!).Distinct()];

    private static bool Commutes(StateExpression expression) =>
        expression is StateExpression.Operation operation && Signatures.IsCommutative(operation.Operator);

    private static int[] CreateTable(int size)
    {
        var table = new int[size];
        Array.Fill(table, Unknown);
        return table;
    }

    private ComponentType TypeOf(int member) => system.Components[group.Components[member]].Type;

    private int Read(Node node, int[] states)
    {
        if (node.Members is not { } members)
        {
            // A let can be the operand of many nodes.
            if (node.LastEvaluation != evaluationCount)
            {
                node.LastValue = Compute(node, states);
                node.LastEvaluation = evaluationCount;
            }

            return node.LastValue;
        }

        var index = 0;
        for (var i = 0; i < members.Length; i++)
        {
            index = index * node.Radices[i] + states[members[i]];
        }

        ref var entry = ref node.Table[index];
        return entry == Unknown ? entry = Compute(node, states) : entry;
    }

    private int Compute(Node node, int[] states)
    {
        var value = node.Expression switch
        {
            StateExpression.Constant constant => quantities.IdOf(constant.Value),
            StateExpression.ValueOf => quantities.IdOf(TypeOf(node.Members![0]).States[states[node.Members[0]]].Value),
            StateExpression.IsInState test => states[node.Members![0]] == test.State ? QuantityTable.One : 0,
            StateExpression.CalendarValue leaf => quantities.IdOf(ReadCalendar(leaf.Calendar, states)),
            _ => ComputeOperation(node, states),
        };
        if (node.IsCondition && value > QuantityTable.One)
        {
            ConditionValues.Add(value);
        }

        return value;
    }

    private int ComputeOperation(Node node, int[] states)
    {
        var operation = (StateExpression.Operation)node.Expression;
        var key = node.OperandValues;
        var isLogical = node.LogicalResults is not null;
        var code = 0;
        for (var i = 0; i < key.Length; i++)
        {
            key[i] = Read(node.Operands[i], states);
            isLogical &= (uint)key[i] <= QuantityTable.One;
            code = (node.IsCommutative ? code : 2 * code) + key[i];
        }

        if (isLogical)
        {
            ref var entry = ref node.LogicalResults![code];
            return entry == Unknown ? entry = Apply(operation, states) : entry;
        }

        if (node.IsCommutative)
        {
            Array.Sort(key);
        }

        var index = node.OperandLists.GetOrAdd(key);
        if (index == node.Results.Count)
        {
            node.Results.Add(Apply(operation, states));
        }

        return node.Results[index];
    }

    // An error in an operand counts only if the operation reads that operand.
    private int Apply(StateExpression.Operation operation, int[] states)
    {
        Quantity ValueOf(StateExpression operand) =>
            Read(nodes[operand], states) is var value && value >= 0 ? quantities[value] : throw errors[~value];

        try
        {
            return quantities.IdOf(StateOperations.Apply(operation, ValueOf));
        }
        catch (ModelException error)
        {
            errors.Add(error);
            return ~(errors.Count - 1);
        }
    }

    /// <summary>A compiled expression. Its members are null if it reads a calendar, or too many of them.</summary>
    internal sealed class Node(StateExpression expression, Node[] operands, int[]? members, int[] radices)
    {
        public StateExpression Expression { get; } = expression;

        public Node[] Operands { get; } = operands;

        public int[]? Members { get; } = members;

        public int[] Radices { get; } = radices;

        public int[] Table => field ??= CreateTable(Radices.Aggregate(1, (size, n) => size * n));

        public bool IsCommutative { get; } = Commutes(expression);

        /// <summary>
        /// The values for operands that are all 0 or 1: by their number of ones if they commute, and otherwise by their
        /// bits. It is null if there are too many.
        /// </summary>
        public int[]? LogicalResults { get; } = operands.Length switch
        {
            var count when Commutes(expression) => CreateTable(count + 1),
            <= MaxLogicalOperands and var count => CreateTable(1 << count),
            _ => null,
        };

        public int[] OperandValues { get; } = new int[operands.Length];

        public SequenceIndex OperandLists => field ??= new();

        public List<int> Results => field ??= [];

        public bool IsCondition { get; set; }

        public long LastEvaluation { get; set; }

        public int LastValue { get; set; }
    }
}
