using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Composes a module with some of its submodules into one MDD. The layers of an <i>inlined</i> submodule replace the
/// one layer that stood for it. The variables that are not inlined are the <i>leaves</i>.
/// </summary>
internal sealed class ModuleComposition : IDisposable
{
    private const int NoComponent = -1;

    private readonly SystemMdd system;
    private readonly int top;
    private readonly Dictionary<int, (int Layer, int[] Ranks)> leaves = [];
    private readonly MemoryLease memory;

    // A submodule is inlined once for each list of MDDs that replace its terminals. A trie gives each list a number.
    private readonly KeyIndex replacementTrie = new();
    private Dictionary<int, int> inlinedByReplacements = [];
    private int fixedComponent;
    private int fixedRank;

    /// <param name="system">The tree of modules.</param>
    /// <param name="top">The variable of the module at the top of the composition.</param>
    /// <param name="leafRanks">Returns the ranks of a leaf that get an edge, or null to inline a submodule.</param>
    /// <param name="budget">The limit on the work.</param>
    public ModuleComposition(SystemMdd system, int top, Func<int, int[]?> leafRanks, ResourceBudget budget)
    {
        this.system = system;
        this.top = top;
        memory = new MemoryLease(budget);
        var inputs = new List<int>();
        var pending = new Stack<int>([top]);
        while (pending.TryPop(out var variable))
        {
            if (variable != top && leafRanks(variable) is { } ranks)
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

    /// <summary>For each layer of the composed MDD, its variable.</summary>
    public int[] Inputs { get; }

    public MddManager Manager { get; }

    /// <summary>Returns the composition of all modules, whose leaves are the components.</summary>
    public static ModuleComposition OfAllModules(SystemMdd system, ResourceBudget budget)
    {
        int[]? LeafRanks(int variable) =>
            variable < system.ComponentCount ? [.. Enumerable.Range(0, system.ValuesOf(variable).Length)] : null;

        return new(system, system.RootVariable, LeafRanks, budget);
    }

    /// <summary>
    /// Turns an MDD into a module, and moves its memory to <paramref name="owner"/>. The manager cannot be used
    /// afterwards.
    /// </summary>
    public static Module Freeze(MddManager manager, int root, int[] inputs, MemoryLease owner)
    {
        var (mdd, values) = manager.Freeze(root);
        owner.Budget.ReserveBytes(-sizeof(int) * (long)mdd.EdgeCount);
        owner.ReserveBytes(sizeof(int) * (long)(mdd.EdgeCount + mdd.NodeCount));
        return new Module(inputs, mdd, values);
    }

    /// <inheritdoc cref="Freeze(MddManager, int, int[], MemoryLease)"/>
    public Module Freeze(int root, MemoryLease owner) => Freeze(Manager, root, Inputs, owner);

    /// <summary>Builds the MDD of a function of the top module's rank, and returns its handle.</summary>
    public int Build(Func<int, Rational> function) => BuildCofactor(function, NoComponent, 0);

    /// <summary>Like <see cref="Build"/>, but with one component fixed at a rank.</summary>
    public int BuildCofactor(Func<int, Rational> function, int component, int rank)
    {
        fixedComponent = component;
        fixedRank = rank;
        inlinedByReplacements = [];
        var terminals = Enumerable.Range(0, system.ValuesOf(top).Length).Select(i => Manager.GetTerminal(function(i)));
        return Copy((top, [.. terminals]));
    }

    public void Dispose() => memory.Dispose();

    private Module ModuleOf(int variable) => system.Modules[variable - system.ComponentCount];

    // Copies the MDD of a module into the manager, with each terminal replaced by a given MDD.
    private int Copy((int Variable, int[] Replacements) request)
    {
        if (!DeepRecursion.HasSufficientStack)
        {
            return DeepRecursion.RunOnNewStack(Copy, request);
        }

        var (inputs, mdd, _) = ModuleOf(request.Variable);
        var handles = memory.Allocate<int>(mdd.NodeCount);
        request.Replacements.CopyTo(handles, mdd.FirstTerminal);
        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var input = inputs[layer];
            var isLeaf = leaves.TryGetValue(input, out var leaf);
            var ranks = input == fixedComponent ? [fixedRank] : leaf.Ranks;
            var children = new int[isLeaf ? ranks.Length : mdd.Arity[layer]];
            for (var node = mdd.FirstNode[layer]; node < mdd.FirstNode[layer + 1]; node++)
            {
                for (var edge = 0; edge < children.Length; edge++)
                {
                    children[edge] = handles[mdd.Child(node, layer, isLeaf ? ranks[edge] : edge)];
                }

                handles[node] = isLeaf ? Manager.GetNode(leaf.Layer, children) : Inline(input, children);
            }
        }

        memory.Budget.SpendSteps(mdd.EdgeCount);
        memory.Release(handles);
        return handles[Mdd.Root];
    }

    // Copy with memoisation.
    private int Inline(int variable, int[] replacements)
    {
        if (!replacements.AsSpan().ContainsAnyExcept(replacements[0]))
        {
            return replacements[0];
        }

        // Each variable has its own root in the trie, with a negative number.
        var trieNode = ~variable;
        var oldTrieSize = replacementTrie.Count;
        foreach (var replacement in replacements)
        {
            trieNode = replacementTrie.GetOrAdd(KeyIndex.Pack(trieNode, replacement));
        }

        // The factor 2 covers the dictionary.
        memory.ReserveBytes(2L * KeyIndex.BytesPerKey * (replacementTrie.Count - oldTrieSize));
        if (!inlinedByReplacements.TryGetValue(trieNode, out var handle))
        {
            inlinedByReplacements[trieNode] = handle = Copy((variable, replacements));
        }

        return handle;
    }
}
