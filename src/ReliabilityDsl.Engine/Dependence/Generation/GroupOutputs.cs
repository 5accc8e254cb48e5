using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// All that φ knows of a group: the values of some gates that read only its members. Each distinct vector of these
/// values is an output, and the outputs are numbered in the order in which they are found.
/// </summary>
internal sealed class GroupOutputs
{
    private const int MaxCachedVectors = 1 << 20;

    private readonly MultistateSystem system;
    private readonly int[] members;
    private readonly SequenceIndex vectors = new();
    private readonly Dictionary<Rational, int> valueIds = [];
    private readonly List<Rational> values = [];
    private Evaluator? evaluator;

    public GroupOutputs(MultistateSystem system, DependencyGroup group, Gate[] roots)
    {
        this.system = system;
        members = group.Components;
        Roots = roots;
        HashSet<Gate> reached = [.. roots];
        for (var pending = new Stack<Gate>(roots); pending.TryPop(out var gate);)
        {
            foreach (var operand in gate.Operands.Where(reached.Add))
            {
                pending.Push(operand);
            }
        }

        Gates = [.. reached.OrderBy(gate => gate.Id)];
    }

    /// <summary>The gates whose values the rest of φ reads.</summary>
    public Gate[] Roots { get; }

    /// <summary>The roots and their descendants. Each gate comes after its operands.</summary>
    public Gate[] Gates { get; }

    /// <summary>The number of outputs found so far.</summary>
    public int Count => vectors.Count;

    /// <summary>The value of one of the <see cref="Roots"/> in an output.</summary>
    public Rational ValueOf(int output, int root) => values[vectors[output][root]];

    /// <summary>Returns the output, given the state of each member.</summary>
    public int Find(int[] states) => (evaluator ??= new Evaluator(this)).Find(states);

    private int IdOf(Rational value)
    {
        if (valueIds.TryAdd(value, values.Count))
        {
            values.Add(value);
        }

        return valueIds[value];
    }

    /// <summary>
    /// Evaluates the gates exactly. It remembers the output for each vector of values, if there are few.
    /// </summary>
    private sealed class Evaluator
    {
        private readonly GroupOutputs owner;
        private readonly (int Index, int Member, ComponentType Type)[] inputs;
        private readonly (int Index, int[] Operands)[] operations;
        private readonly int[] rootIndices;
        private readonly Rational[] gateValues;
        private readonly Rational[] operandValues;

        // An entry is 1 + the output, or 0 if it is not yet known.
        private readonly int[]? cache;

        public Evaluator(GroupOutputs owner)
        {
            this.owner = owner;
            var indices = owner.Gates.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
            inputs =
            [
                .. from gate in owner.Gates
                   where gate.Kind == GateKind.Component
                   let member = Array.BinarySearch(owner.members, gate.Index)
                   select (indices[gate], member, owner.system.Components[gate.Index].Type),
            ];
            operations =
            [
                .. from gate in owner.Gates
                   where gate.Operands.Length > 0
                   select (indices[gate], Array.ConvertAll(gate.Operands, operand => indices[operand])),
            ];
            rootIndices = Array.ConvertAll(owner.Roots, root => indices[root]);
            gateValues = Array.ConvertAll(owner.Gates, gate => gate.Value);
            operandValues = new Rational[operations.Select(each => each.Operands.Length).DefaultIfEmpty().Max()];
            var vectorCount = inputs.Aggregate(1.0, (product, input) => product * input.Type.Values.Length);
            cache = vectorCount <= MaxCachedVectors ? new int[(int)vectorCount] : null;
        }

        public int Find(int[] states)
        {
            if (cache is null)
            {
                return Compute(states);
            }

            var key = 0;
            foreach (var (_, member, type) in inputs)
            {
                key = key * type.Values.Length + type.Rank[states[member]];
            }

            return (cache[key] > 0 ? cache[key] : cache[key] = 1 + Compute(states)) - 1;
        }

        private int Compute(int[] states)
        {
            foreach (var (index, member, type) in inputs)
            {
                gateValues[index] = type.States[states[member]].Value;
            }

            foreach (var (index, operands) in operations)
            {
                for (var i = 0; i < operands.Length; i++)
                {
                    operandValues[i] = gateValues[operands[i]];
                }

                gateValues[index] = owner.Gates[index].Evaluate(operandValues.AsSpan(0, operands.Length));
            }

            return owner.vectors.GetOrAdd(Array.ConvertAll(rootIndices, index => owner.IdOf(gateValues[index])));
        }
    }
}
