using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Diagrams.Construction.Flows;

namespace ReliabilityDsl.Engine.Diagrams.Construction;

/// <summary>Builds the diagram of one module, gate by gate, in a given order of its inputs. The work can be paused and resumed.</summary>
internal sealed class ModuleMddBuilder
{
    private const int FirstCollection = 1 << 21;

    // A terminal that stands for no value: the untaken branch of an `if`.
    private const int Untaken = int.MinValue;

    private readonly ModuleGraph part;
    private readonly MddManager store;
    private readonly MddApply synthesis;

    // For each gate, its diagram while some gate still needs it, and otherwise 0; last, the partial result of the gate being built.
    private readonly int[] handles;
    private readonly int[] users;
    private readonly int[] sweptHead;
    private int nextCollection = FirstCollection;

    // How many operands the partial result has taken in.
    private int folded;

    /// <param name="part">The module.</param>
    /// <param name="order">The places of its inputs, from the top layer down.</param>
    /// <param name="values">The values of each of those.</param>
    /// <param name="memory">Holds the work's memory.</param>
    public ModuleMddBuilder(ModuleGraph part, int[] order, Rational[][] values, MemoryLease memory)
    {
        this.part = part;
        store = new MddManager(Array.ConvertAll(values, input => input.Length), memory);
        synthesis = new MddApply(store);
        handles = new int[part.Gates.Length + 1];
        for (var layer = 0; layer < order.Length; layer++)
        {
            handles[order[layer]] = store.GetNode(layer, Array.ConvertAll(values[layer], store.GetTerminal));
        }

        sweptHead = SweptHeads(part);
        users = new int[part.Gates.Length];
        users[^1] = 1;
        for (var place = users.Length - 1; place >= 0; place--)
        {
            foreach (var operand in users[place] > 0 ? OperandsOf(place) : [])
            {
                users[operand]++;
            }
        }
    }

    /// <summary>How many gates have been dealt with.</summary>
    public int CompletedGates { get; private set; }

    /// <summary>Goes on for about this many steps, and tells whether the diagram is complete.</summary>
    public bool Advance(long steps)
    {
        store.RemainingSteps = steps;
        for (; CompletedGates < users.Length; CompletedGates++)
        {
            if (users[CompletedGates] > 0 && handles[CompletedGates] == 0)
            {
                var handle = Build(CompletedGates);
                if (handle == 0)
                {
                    return false;
                }

                (handles[CompletedGates], handles[^1], folded) = (handle, 0, 0);
                foreach (var operand in OperandsOf(CompletedGates))
                {
                    handles[operand] = --users[operand] == 0 ? 0 : handles[operand];
                }
            }
        }

        return true;
    }

    public (Mdd Diagram, Rational[] Values) Finish() => store.Freeze(handles[users.Length - 1]);

    // A sum or flow that is used only through one function of it is swept with that function as its tail.
    private static int[] SweptHeads(ModuleGraph part)
    {
        // A head's exit is the one function of it that the rest of the module uses. An exit is swept from its head's operands.
        const int None = -1, Several = -2;
        var (swept, exit) = (new int[part.Gates.Length], new int[part.Gates.Length]);
        Array.Fill(exit, None);
        exit[part.Dominators[^1]] = swept.Length - 1;
        for (var place = 0; place < swept.Length; place++)
        {
            swept[place] = place;
            foreach (var operand in part.Operands[place])
            {
                ref var known = ref exit[part.Dominators[operand]];
                known = part.Dominators[operand] == part.Dominators[place] ? known : known == None || known == operand ? operand : Several;
            }
        }

        for (var head = 0; head < swept.Length; head++)
        {
            if (exit[head] >= 0 && part.Gates[head].Kind is GateKind.Sum or GateKind.MaxFlow && !part.IsInput(head))
            {
                swept[exit[head]] = head;
            }
        }

        return swept;
    }

    private int[] OperandsOf(int place) => part.Operands[sweptHead[place]];

    private int Build(int place)
    {
        var (gate, operands) = (part.Gates[sweptHead[place]], OperandsOf(place));
        var x = Array.ConvertAll(operands, operand => handles[operand]);
        return gate.Kind switch
        {
            GateKind.Constant => store.GetTerminal(gate.Value),
            GateKind.Min or GateKind.Max or GateKind.Product => Fold(gate, operands),
            GateKind.Sum => Sum(gate, operands, new OuterFunction(gate, part.Gates[place])),
            GateKind.MaxFlow => MaxFlowConstruction.Run(store, gate.Graph!, Describe(x), new OuterFunction(gate, part.Gates[place])),
            GateKind.AtLeast => AtLeast(gate, x),
            GateKind.If => If(x[0], x[1], x[2]),
            GateKind.Abs or GateKind.Floor => Map(gate, x[0], value => gate.Evaluate([value])),
            GateKind.Call => Call(gate, Describe(x)),
            _ => synthesis.Apply(Binary(gate.Kind), x[0], x[1]),
        };
    }

    private MddOperand[] Describe(int[] operands) => Array.ConvertAll(operands, handle => MddOperand.FromHandle(store, handle));

    private ApplyOperation Binary(GateKind kind) =>
        new((int)kind, (a, b) => store.GetTerminal(Gate.Evaluate(kind, store.TerminalValue(a), store.TerminalValue(b))));

    // Below its low bound a maximum cannot go, and its high bound decides it; a minimum mirrors that.
    private ApplyOperation Commutative(GateKind kind, ValueBounds? bounds)
    {
        var (low, high) = bounds is null ? (0, 0) : (store.GetTerminal(bounds.Low), store.GetTerminal(bounds.High));
        var (absorbing, neutral) = kind switch
        {
            GateKind.Min => (low, high),
            GateKind.Max => (high, low),
            GateKind.Product => (store.GetTerminal(0), store.GetTerminal(1)),
            _ => (0, store.GetTerminal(0)),
        };
        var idempotent = kind is GateKind.Min or GateKind.Max;
        return Binary(kind) with { IsCommutative = true, IsIdempotent = idempotent, Absorbing = absorbing, Identity = neutral };
    }

    private static ValueBounds? Hull(IEnumerable<Gate> gates) => gates.Select(gate => gate.Bounds).Aggregate(
        (a, b) => a is null || b is null
            ? null
            : ReferenceEquals(a, b) ? a : new(Rational.Min(a.Low, b.Low), Rational.Max(a.High, b.High), null));

    // From the bottom up, so that each step puts a small diagram on top of the result and need not walk through it.
    private int Fold(Gate gate, int[] operands)
    {
        var operation = Commutative(gate.Kind, Hull(gate.Operands));
        ref var result = ref handles[^1];

        // Starting from its bound keeps values that the gate cannot take out of the partial results.
        if (folded == 0 && operation.IsIdempotent && gate.Bounds is { } bounds)
        {
            result = store.GetTerminal(gate.Kind == GateKind.Min ? bounds.High : bounds.Low);
        }

        foreach (var operand in operands.OrderByDescending(operand => store.Layer(handles[operand])).Skip(folded))
        {
            var next = result == 0 ? handles[operand] : synthesis.Apply(operation, result, handles[operand]);
            if (next == 0)
            {
                return 0;
            }

            (result, folded) = (next, folded + 1);
            if (store.NodeCount > nextCollection)
            {
                store.CollectGarbage(handles);
                synthesis.ClearComputeTable();
                nextCollection = Math.Max(FirstCollection, 3 * store.NodeCount);
            }
        }

        return result;
    }

    private int Sum(Gate gate, int[] operands, OuterFunction tail)
    {
        MddOperand[] terms = [.. Describe(Array.ConvertAll(operands, operand => handles[operand])).OrderBy(term => term.BottomLayer)];
        return SumAccumulator.TryCreate(store, Array.ConvertAll(terms, term => term.Values), tail) is { } accumulator
            ? new FrontierConstruction(store, terms, accumulator).Run()
            : Map(gate, Fold(gate, operands), tail.Evaluate);
    }

    private int Call(Gate gate, MddOperand[] arguments) =>
        new FrontierConstruction(store, arguments, new CallAccumulator(store, Array.ConvertAll(arguments, argument => argument.Values), gate.Function!))
            .Run();

    // With x added, the k-th largest is max(the k-th largest before, min(x, the (k − 1)-th largest before)).
    private int AtLeast(Gate gate, int[] x)
    {
        var hull = Hull(gate.Operands);
        var (min, max) = (Commutative(GateKind.Min, hull), Commutative(GateKind.Max, hull));
        var largest = new int[gate.Index + 1];
        var count = 0;
        foreach (var operand in x.OrderByDescending(store.Layer))
        {
            count++;
            for (var k = Math.Min(count, gate.Index); k >= Math.Max(1, gate.Index - (x.Length - count)); k--)
            {
                var withIt = k == 1 ? operand : synthesis.Apply(min, operand, largest[k - 1]);
                largest[k] = k == count ? withIt : synthesis.Apply(max, withIt, largest[k]);
            }
        }

        return largest[gate.Index];
    }

    // In three binary steps: the condition's zeros are marked as untaken, `then` is kept where it is not, and `otherwise` fills the rest.
    private int If(int condition, int then, int otherwise)
    {
        var mask = new ApplyOperation((int)GateKind.If, (taken, _) => taken) { Absorbing = Untaken, Identity = store.GetTerminal(1) };
        var fill = new ApplyOperation(FreeId(0), (value, _) => value) { Identity = Untaken };
        var mark = new ApplyOperation(FreeId(1), (truth, _) => truth == mask.Identity ? truth : Untaken);
        return synthesis.Apply(fill, synthesis.Apply(mask, synthesis.Apply(mark, condition, mask.Identity), then), otherwise);
    }

    private int Map(Gate gate, int operand, Func<Rational, Rational> function) => synthesis.Apply(
        new ApplyOperation(FreeId(2 + gate.Id), (value, _) => store.GetTerminal(function(store.TerminalValue(value)))), operand, store.GetTerminal(0));

    // The ids up to that of the last kind of gate belong to those kinds.
    private static int FreeId(int number) => (int)GateKind.Call + 1 + number;
}
