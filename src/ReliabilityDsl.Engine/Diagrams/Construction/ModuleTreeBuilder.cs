using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// The entry point of MDD construction. It simplifies the gate graph, splits it into modules, and builds the MDD of
/// each module over the values of its inputs. Modules of one <i>shape</i> share an MDD: they have the same gates,
/// connected in the same way, and their inputs have the same values.
/// </summary>
internal sealed class ModuleTreeBuilder
{
    /// <summary>The name of this task in progress reports.</summary>
    public const string ProgressLabel = "building the decision diagram";

    private const int StepsPerBudgetCheck = 4096;

    private readonly StateSpace[] variables;
    private readonly ModularDecomposition decomposition;
    private readonly ResourceBudget budget;
    private readonly List<Module> modules = [];

    // For each root of a module, by gate id, the index of the module.
    private readonly int[] moduleIndices;

    // The first module of each shape. Its inputs are indices in the gates of the module.
    private readonly List<Module> shapes = [];
    private readonly SequenceIndex shapeIndex = new();
    private readonly List<int> shapeKey = [];
    private readonly ValueSetIndex valueSets = new();
    private long unreportedSteps;

    private ModuleTreeBuilder(StateSpace[] variables, GateGraph graph, ResourceBudget budget)
    {
        this.variables = variables;
        this.budget = budget;
        decomposition = new ModularDecomposition(graph);
        moduleIndices = new int[decomposition.IdLimit];
    }

    /// <summary>Returns the modules in the order of <see cref="SystemMdd.Modules"/>.</summary>
    public static Module[] Build(StateSpace[] variables, Gate root, ResourceBudget budget)
    {
        var builder = new ModuleTreeBuilder(variables, GateGraphSimplifier.Run(variables, root, budget), budget);
        foreach (var gate in builder.decomposition.Roots)
        {
            builder.AddModule(ModularDecomposition.IsWide(gate) ? builder.SplitIntoParts(gate) : gate);
            builder.moduleIndices[gate.Id] = builder.modules.Count - 1;
        }

        return [.. builder.modules];
    }

    private void AddModule(Gate root)
    {
        decomposition.MoveTo(root);
        var index = shapeIndex.GetOrAdd(DescribeShape());
        if (index == shapes.Count)
        {
            shapes.Add(BuildShape(decomposition.ExtractModule()));
        }
        else if ((unreportedSteps += shapeKey.Count) > StepsPerBudgetCheck)
        {
            budget.SpendSteps(unreportedSteps);
            unreportedSteps = 0;
        }

        var shape = shapes[index];
        var inputs = new int[shape.Inputs.Length];
        for (var layer = 0; layer < inputs.Length; layer++)
        {
            var input = decomposition.Gates[shape.Inputs[layer]];
            inputs[layer] = input.Kind == GateKind.Component ? input.Index : variables.Length + moduleIndices[input.Id];
        }

        modules.Add(shape with { Inputs = inputs, Monotonicity = root.Monotonicity });
    }

    private Module BuildShape(ModuleGraph graph)
    {
        if (ImplicitSumBuilder.TryBuild(graph, ValuesOf, budget) is { } sum)
        {
            return sum;
        }

        var (order, mdd, values) = VariableOrderPortfolio.Build(graph, ValuesOf, budget);
        return new Module(Array.ConvertAll(order, decomposition.IndexOf), mdd, values);
    }

    private Rational[] ValuesOf(Gate input) => input.Kind == GateKind.Component
        ? variables[input.Index].Values
        : modules[moduleIndices[input.Id]].Values;

    // Returns a sequence that is equal only for modules of one shape. A network or a function is identified by its
    // gate, so a module that has one shares nothing.
    private ReadOnlySpan<int> DescribeShape()
    {
        shapeKey.Clear();
        foreach (var gate in decomposition.Gates)
        {
            var operands = decomposition.OperandsOf(gate);
            shapeKey.Add(operands.Length);
            if (operands.Length == 0)
            {
                shapeKey.Add(gate.IsConstant ? ~valueSets.IndexOf(gate.Value) : valueSets.IndexOf(ValuesOf(gate)));
                continue;
            }

            shapeKey.Add((int)gate.Kind);
            shapeKey.Add(gate.Kind is GateKind.MaxFlow or GateKind.Connected or GateKind.Call ? gate.Id : gate.Index);
            foreach (var operand in operands)
            {
                shapeKey.Add(decomposition.IndexOf(operand));
            }
        }

        return CollectionsMarshal.AsSpan(shapeKey);
    }

    // The minimum or maximum of variables with the same values has those values too. So such operands become a tree of
    // small modules of one shape. Variables with different values stay apart, because their order matters.
    private Gate SplitIntoParts(Gate wide)
    {
        if (!Array.TrueForAll(wide.Operands, operand => operand.IsConstant || decomposition.IsVariable(operand)))
        {
            return wide;
        }

        var operands = new List<Gate>();
        var groups = wide.Operands.GroupBy(operand => operand.IsConstant ? -1 : valueSets.IndexOf(ValuesOf(operand)));
        foreach (var group in groups)
        {
            Gate[] rest = [.. group];
            while (rest.Length > ModularDecomposition.PartSize)
            {
                rest = [.. rest.Chunk(ModularDecomposition.PartSize).Select(part => AddPart(wide.Kind, part))];
            }

            operands.AddRange(rest);
        }

        return operands.Count == wide.Operands.Length ? wide : decomposition.AddModule(wide.Kind, [.. operands]);
    }

    private Gate AddPart(GateKind kind, Gate[] operands)
    {
        if (operands is [var only])
        {
            return only;
        }

        var part = decomposition.AddModule(kind, operands);
        AddModule(part);
        moduleIndices[part.Id] = modules.Count - 1;
        return part;
    }

    /// <summary>Numbers the distinct values, and the distinct sets of values.</summary>
    private sealed class ValueSetIndex
    {
        private readonly Dictionary<Rational, int> values = [];
        private readonly SequenceIndex sets = new();
        private Rational[]? lastSet;
        private int lastIndex;

        public int IndexOf(Rational value) => values.TryAdd(value, values.Count) ? values.Count - 1 : values[value];

        public int IndexOf(Rational[] set)
        {
            if (set != lastSet && !set.AsSpan().SequenceEqual(lastSet))
            {
                lastIndex = sets.GetOrAdd(Array.ConvertAll(set, IndexOf));
            }

            lastSet = set;
            return lastIndex;
        }
    }
}
