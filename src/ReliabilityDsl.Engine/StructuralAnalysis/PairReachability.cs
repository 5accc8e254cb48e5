using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// What two values of a component can do to φ while all others agree, for any structure: which pairs of a <see cref="SystemProductMdd"/>
/// can reach a wanted pair of values of φ.
/// </summary>
internal sealed class PairReachability
{
    private readonly SystemMdd system;
    private readonly SystemProductMdd walk;
    private readonly bool[][] reaches;

    /// <param name="system">The diagram.</param>
    /// <param name="walk">Its pairs.</param>
    /// <param name="wanted">Given the two ranks of φ, which differ.</param>
    /// <param name="budget">Limits the work.</param>
    public PairReachability(SystemMdd system, SystemProductMdd walk, Func<int, int, bool> wanted, ResourceBudget budget)
    {
        (this.system, this.walk, reaches) = (system, walk, new bool[system.Modules.Length][]);
        IsReachable = new bool[walk.FirstSlot[^1]];
        Array.ConvertAll(walk.RankPairs[system.RootVariable], end => wanted(end.First, end.Second)).CopyTo(IsReachable, walk.FirstSlot[system.RootVariable]);
        for (var module = reaches.Length - 1; module >= 0; module--)
        {
            reaches[module] = Ascend(module);
            budget.SpendSteps(walk.Modules[module].PairCount + system.Modules[module].Mdd.EdgeCount);
        }
    }

    /// <summary>For each pair slot, whether some state of the others gives a wanted outcome.</summary>
    public bool[] IsReachable { get; }

    /// <summary>Ranks of the others under which this asked pair of a component has a wanted outcome; −1 where any will do.</summary>
    public int[] FindWitness(int component, int asked)
    {
        var ranks = new int[system.RootVariable + 1];
        Array.Fill(ranks, -1);
        for (var (module, variable) = (0, component); module < reaches.Length; module++)
        {
            if (Array.IndexOf(system.Modules[module].Inputs, variable) is >= 0 and var layer)
            {
                (variable, asked) = (system.ComponentCount + module, Follow(module, layer, asked, ranks));
            }
        }

        return system.FindWitness(ranks);
    }

    private bool[] Ascend(int module)
    {
        var ((inputs, diagram, _), pairs) = (system.Modules[module], walk.Modules[module]);
        var reach = new bool[pairs.PairCount];
        for (var end = 0; end < pairs.Terminals.Length; end++)
        {
            reach[pairs.Terminals[end].Pair] = IsReachable[walk.FirstSlot[system.ComponentCount + module] + end];
        }

        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var (children, seeds) = (pairs.Children[layer], pairs.StartPairs[layer]);
            for (var edge = 0; edge < children.Length; edge++)
            {
                reach[pairs.Pairs[layer][edge / diagram.Arity[layer]]] |= reach[children[edge]];
            }

            var nodes = diagram.FirstNode[layer + 1] - diagram.FirstNode[layer];
            for (var seed = 0; seed < seeds.Length; seed++)
            {
                IsReachable[walk.FirstSlot[inputs[layer]] + seed / nodes] |= reach[seeds[seed]];
            }
        }

        return reach;
    }

    // Sets the module's other inputs so that the asked pair of one ends well, and gives the place of that end among the module's own.
    private int Follow(int module, int start, int asked, int[] ranks)
    {
        var ((inputs, diagram, _), pairs, reach) = (system.Modules[module], walk.Modules[module], reaches[module]);
        var nodes = diagram.FirstNode[start + 1] - diagram.FirstNode[start];
        var seed = Array.FindIndex(pairs.StartPairs[start], asked * nodes, nodes, pair => reach[pair]);
        system.Modules[module].AssignPathTo(diagram.FirstNode[start] + seed % nodes, ranks);
        var current = pairs.StartPairs[start][seed];
        for (var layer = start + 1; layer < inputs.Length; layer++)
        {
            if (Array.IndexOf(pairs.Pairs[layer], current) is >= 0 and var place)
            {
                var arity = diagram.Arity[layer];
                var edge = Array.FindLastIndex(pairs.Children[layer], (place + 1) * arity - 1, arity, pair => reach[pair]);
                (ranks[inputs[layer]], current) = (edge % arity, pairs.Children[layer][edge]);
            }
        }

        return Array.FindIndex(pairs.Terminals, end => end.Pair == current);
    }
}
