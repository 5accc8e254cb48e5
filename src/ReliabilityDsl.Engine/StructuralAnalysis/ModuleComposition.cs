using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>Joins a module and some of those below it into one diagram: an opened module's layers take the place of its own.</summary>
internal sealed class ModuleComposition : IDisposable
{
    private readonly SystemMdd system;
    private readonly int top;
    private readonly Dictionary<int, (int Layer, int[] Ranks)> leaves = [];
    private readonly MemoryLease memory;

    // An opened module is built once for each list of diagrams that its values lead to. Lists are numbered prefix by prefix.
    private readonly KeyIndex lists = new();
    private Dictionary<int, int> built = [];
    private (int Component, int Rank) held;

    /// <param name="system">The modules.</param>
    /// <param name="top">The variable of the uppermost one.</param>
    /// <param name="ranksOf">For a variable that stays a layer, the ranks that get an edge; null for a module to be opened.</param>
    /// <param name="budget">Limits the work.</param>
    public ModuleComposition(SystemMdd system, int top, Func<int, int[]?> ranksOf, ResourceBudget budget)
    {
        (this.system, this.top, memory) = (system, top, new MemoryLease(budget));
        var (inputs, pending) = (new List<int>(), new Stack<int>([top]));
        while (pending.TryPop(out var variable))
        {
            if (variable != top && ranksOf(variable) is { } ranks)
            {
                leaves[variable] = (inputs.Count, ranks);
                inputs.Add(variable);
                continue;
            }

            foreach (var input in Enumerable.Reverse(ModuleOf(variable).Inputs))
            {
                pending.Push(input);
            }
        }

        Inputs = [.. inputs];
        Manager = new MddManager(Array.ConvertAll(Inputs, input => leaves[input].Ranks.Length), memory);
    }

    /// <summary>For each layer, its variable.</summary>
    public int[] Inputs { get; }

    public MddManager Manager { get; }

    /// <summary>All of φ over its components.</summary>
    public static ModuleComposition OfAllModules(SystemMdd system, ResourceBudget budget) => new(
        system,
        system.RootVariable,
        variable => variable < system.ComponentCount ? [.. Enumerable.Range(0, system.ValuesOf(variable).Length)] : null,
        budget);

    /// <summary>A finished module, whose memory passes to the keeper. The store cannot be used afterwards.</summary>
    public static Module Freeze(MddManager store, int root, int[] inputs, MemoryLease keeper)
    {
        var (diagram, values) = store.Freeze(root);
        keeper.Budget.ReserveBytes(-4L * diagram.EdgeCount);
        keeper.ReserveBytes(4L * (diagram.EdgeCount + diagram.NodeCount));
        return new Module(inputs, diagram, values);
    }

    public Module Freeze(int root, MemoryLease keeper) => Freeze(Manager, root, Inputs, keeper);

    /// <summary>The diagram of a function of the top module's rank, perhaps with one component held at a rank.</summary>
    public int Build(Func<int, Rational> valueOf, int heldComponent = -1, int heldRank = 0)
    {
        (held, built) = ((heldComponent, heldRank), []);
        return Open((top, [.. Enumerable.Range(0, system.ValuesOf(top).Length).Select(rank => Manager.GetTerminal(valueOf(rank)))]));
    }

    public void Dispose() => memory.Dispose();

    private Module ModuleOf(int variable) => system.Modules[variable - system.ComponentCount];

    private int Open((int Variable, int[] Ends) task)
    {
        if (!DeepRecursion.HasSufficientStack)
        {
            return DeepRecursion.RunOnNewStack(Open, task);
        }

        var (inputs, diagram, _) = ModuleOf(task.Variable);
        var handles = memory.Allocate<int>(diagram.NodeCount);
        task.Ends.CopyTo(handles, diagram.FirstTerminal);
        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var input = inputs[layer];
            var isLeaf = leaves.TryGetValue(input, out var leaf);
            var ranks = input == held.Component ? [held.Rank] : leaf.Ranks;
            var children = new int[isLeaf ? ranks.Length : diagram.Arity[layer]];
            for (var node = diagram.FirstNode[layer]; node < diagram.FirstNode[layer + 1]; node++)
            {
                for (var edge = 0; edge < children.Length; edge++)
                {
                    children[edge] = handles[diagram.Child(node, layer, isLeaf ? ranks[edge] : edge)];
                }

                handles[node] = isLeaf ? Manager.GetNode(leaf.Layer, children) : Opened(input, children);
            }
        }

        memory.Budget.SpendSteps(diagram.EdgeCount);
        memory.Release(handles);
        return handles[Mdd.Root];
    }

    private int Opened(int variable, int[] ends)
    {
        if (!ends.AsSpan().ContainsAnyExcept(ends[0]))
        {
            return ends[0];
        }

        var (list, known) = (~variable, lists.Count);
        foreach (var end in ends)
        {
            list = lists.GetOrAdd(KeyIndex.Pack(list, end));
        }

        memory.ReserveBytes(2L * KeyIndex.BytesPerKey * (lists.Count - known));
        return built.TryGetValue(list, out var handle) ? handle : built[list] = Open((variable, ends));
    }
}
