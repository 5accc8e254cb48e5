using ReliabilityDsl.Engine.Diagrams.Construction.Flows;
using ReliabilityDsl.Engine.StructureFunctions;
using static ReliabilityDsl.Engine.Diagrams.Construction.MddManager;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>
/// Builds the MDD of one module in a given variable order, one gate at a time. The work can be paused and resumed, so
/// that <see cref="VariableOrderPortfolio"/> can compare several orders.
/// </summary>
internal sealed class ModuleMddBuilder
{
    // Garbage is collected when the number of nodes is above this minimum and has grown by this factor.
    private const int MinNodesForCollection = 1 << 21;
    private const int GrowthBetweenCollections = 3;

    private readonly ModuleGraph module;
    private readonly MddManager manager;
    private readonly MddApply apply;
    private readonly GateOperations operations;

    // For each gate, its MDD while some parent still needs it, and otherwise NoHandle. One more entry holds the partial
    // result of the current gate. These are the roots for garbage collection.
    private readonly int[] handles;
    private readonly int[] referenceCounts;

    // For each gate, the sum or flow that is built together with it, or else the gate itself.
    private readonly int[] innerGates;
    private int collectionThreshold = MinNodesForCollection;
    private int operandsInPartialResult;

    // The result of a frontier construction for the root. It never enters the unique table.
    private UnreducedMdd? rootMdd;

    /// <param name="module">The gates of the module.</param>
    /// <param name="order">The indices of its inputs, from the top layer down.</param>
    /// <param name="values">For each layer, the values of its input.</param>
    /// <param name="memory">The lease that pays for the nodes and tables.</param>
    public ModuleMddBuilder(ModuleGraph module, int[] order, Rational[][] values, MemoryLease memory)
    {
        this.module = module;
        manager = new MddManager(Array.ConvertAll(values, input => input.Length), memory);
        apply = new MddApply(manager);
        operations = new GateOperations(manager, apply);
        handles = new int[module.Gates.Length + 1];
        for (var layer = 0; layer < order.Length; layer++)
        {
            handles[order[layer]] = manager.GetNode(layer, Array.ConvertAll(values[layer], manager.GetTerminal));
        }

        innerGates = FindInnerGates(module);
        referenceCounts = new int[module.Gates.Length];
        referenceCounts[^1] = 1;
        for (var gate = referenceCounts.Length - 1; gate >= 0; gate--)
        {
            foreach (var operand in referenceCounts[gate] > 0 ? OperandsOf(gate) : [])
            {
                referenceCounts[operand]++;
            }
        }
    }

    /// <summary>The number of gates that are built or were not needed.</summary>
    public int CompletedGates { get; private set; }

    private ref int PartialResult => ref handles[^1];

    /// <summary>Continues for about this many steps, and returns whether the MDD is complete.</summary>
    public bool Advance(long steps)
    {
        manager.RemainingSteps = steps;
        for (; CompletedGates < module.Gates.Length; CompletedGates++)
        {
            var gate = CompletedGates;
            if (referenceCounts[gate] == 0 || handles[gate] != NoHandle)
            {
                continue;
            }

            var handle = BuildGate(gate);
            if (handle == NoHandle && rootMdd is null)
            {
                return false;
            }

            handles[gate] = handle;
            PartialResult = NoHandle;
            operandsInPartialResult = 0;
            DereferenceOperands(gate);
        }

        return true;
    }

    /// <summary>Returns the complete MDD and the values of its terminals.</summary>
    public (Mdd Mdd, Rational[] Values) Finish() =>
        rootMdd?.Freeze() ?? manager.Freeze(handles[module.Gates.Length - 1]);

    // If the rest of the module uses a sum or flow only through one function of it, the two are built in one frontier
    // construction, with that function as the OuterFunction.
    private static int[] FindInnerGates(ModuleGraph module)
    {
        // The exit of a dominator is the gate that it dominates and that is an operand of a gate it does not dominate.
        const int NoExit = -1, SeveralExits = -2;
        var innerGates = new int[module.Gates.Length];
        var exits = new int[module.Gates.Length];
        Array.Fill(exits, NoExit);
        exits[module.Dominators[^1]] = module.Gates.Length - 1;
        for (var gate = 0; gate < innerGates.Length; gate++)
        {
            innerGates[gate] = gate;
            foreach (var operand in module.Operands[gate])
            {
                if (module.Dominators[operand] != module.Dominators[gate])
                {
                    ref var exit = ref exits[module.Dominators[operand]];
                    exit = exit == NoExit || exit == operand ? operand : SeveralExits;
                }
            }
        }

        for (var gate = 0; gate < innerGates.Length; gate++)
        {
            var isSumOrFlow =
                module.IsFlow(gate) || (module.Gates[gate].Kind == GateKind.Sum && !module.IsInput(gate));
            if (isSumOrFlow && exits[gate] >= 0)
            {
                innerGates[exits[gate]] = gate;
            }
        }

        return innerGates;
    }

    private int[] OperandsOf(int gate) => module.Operands[innerGates[gate]];

    private void DereferenceOperands(int gate)
    {
        foreach (var operand in OperandsOf(gate))
        {
            if (--referenceCounts[operand] == 0)
            {
                handles[operand] = NoHandle;
            }
        }
    }

    // Like the methods that it calls, this returns NoHandle if the steps run out, or if the result is `rootMdd`.
    private int BuildGate(int index)
    {
        var outer = module.Gates[index];
        var gate = module.Gates[innerGates[index]];
        var operands = OperandsOf(index);
        var x = Array.ConvertAll(operands, operand => handles[operand]);
        return gate.Kind switch
        {
            GateKind.Constant => manager.GetTerminal(gate.Value),
            GateKind.Min or GateKind.Max or GateKind.Product => Fold(gate, operands),
            GateKind.Sum => BuildSum(gate, operands, Describe(x), new OuterFunction(gate, outer)),
            GateKind.MaxFlow =>
                Keep(MaxFlowConstruction.Run(manager, gate.Graph!, Describe(x), new OuterFunction(gate, outer))),
            GateKind.Connected => Keep(
                ConnectivityConstruction.Run(manager, gate.Connectivity!, Describe(x), new OuterFunction(gate, outer))),
            GateKind.AtLeast => operations.AtLeast(gate, x),
            GateKind.If => operations.IfThenElse(x[0], x[1], x[2]),
            GateKind.Abs or GateKind.Floor => operations.MapTerminals(gate, x[0], value => gate.Evaluate([value])),
            GateKind.Call => BuildCall(gate, Describe(x)),
            _ => apply.Apply(operations.Binary(gate.Kind), x[0], x[1]),
        };
    }

    private int Keep(UnreducedMdd? mdd)
    {
        if (CompletedGates < module.Gates.Length - 1)
        {
            return mdd?.AddToManager() ?? NoHandle;
        }

        rootMdd = mdd;
        return NoHandle;
    }

    private MddOperand[] Describe(int[] operandHandles) =>
        Array.ConvertAll(operandHandles, handle => MddOperand.FromHandle(manager, handle));

    // The operands are combined from the bottom layer up. Each apply then puts a small MDD on top of the partial
    // result, and need not traverse it.
    private int Fold(Gate gate, int[] operands)
    {
        var operation = operations.Commutative(gate.Kind, gate.Operands);

        // Starting at the gate's own bound keeps values that it cannot take out of the partial results.
        if (operandsInPartialResult == 0 && operation.IsIdempotent && gate.Bounds is { } bounds)
        {
            PartialResult = manager.GetTerminal(gate.Kind == GateKind.Min ? bounds.High : bounds.Low);
        }

        var bottomUp = operands.OrderByDescending(operand => manager.Layer(handles[operand]));
        foreach (var operand in bottomUp.Skip(operandsInPartialResult))
        {
            var next = PartialResult == NoHandle
                ? handles[operand]
                : apply.Apply(operation, PartialResult, handles[operand]);
            if (next == NoHandle)
            {
                return NoHandle;
            }

            PartialResult = next;
            operandsInPartialResult++;
            CollectGarbageIfDue();
        }

        return PartialResult;
    }

    private void CollectGarbageIfDue()
    {
        if (manager.NodeCount > collectionThreshold)
        {
            manager.CollectGarbage(handles);
            apply.ClearComputeTable();
            collectionThreshold = Math.Max(MinNodesForCollection, GrowthBetweenCollections * manager.NodeCount);
        }
    }

    // A sum that does not fit in 64-bit integers falls back to apply.
    private int BuildSum(Gate gate, int[] operands, MddOperand[] unsortedTerms, OuterFunction outer)
    {
        MddOperand[] terms = [.. unsortedTerms.OrderBy(term => term.BottomLayer)];
        return SumAccumulator.TryCreate(manager, Array.ConvertAll(terms, term => term.Values), outer) is { } accumulator
            ? Keep(new FrontierConstruction(manager, terms, accumulator).Run())
            : operations.MapTerminals(gate, Fold(gate, operands), outer.Evaluate);
    }

    private int BuildCall(Gate gate, MddOperand[] arguments)
    {
        var values = Array.ConvertAll(arguments, argument => argument.Values);
        var accumulator = new CallAccumulator(manager, values, gate.Function!);
        return Keep(new FrontierConstruction(manager, arguments, accumulator).Run());
    }
}
