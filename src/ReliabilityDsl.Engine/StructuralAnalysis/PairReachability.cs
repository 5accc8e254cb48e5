using ReliabilityDsl.Engine.Diagrams;

namespace ReliabilityDsl.Engine.StructuralAnalysis;

/// <summary>
/// Backward reachability in a <see cref="SystemProductMdd"/>. It finds the pairs of ranks of each component that can
/// give a target pair of ranks of φ, for some state of the other components. φ need not be monotone.
/// </summary>
internal sealed class PairReachability
{
    private readonly SystemMdd system;
    private readonly SystemProductMdd product;

    // For each module and each of its pairs of nodes, whether the pair leads to a target.
    private readonly bool[][] leadsToTarget;

    /// <param name="system">The MDDs of φ.</param>
    /// <param name="product">Their product MDDs.</param>
    /// <param name="isTarget">Selects the targets among the pairs of two different ranks of φ.</param>
    /// <param name="budget">The limit on the work.</param>
    public PairReachability(
        SystemMdd system, SystemProductMdd product, Func<int, int, bool> isTarget, ResourceBudget budget)
    {
        this.system = system;
        this.product = product;
        leadsToTarget = new bool[system.Modules.Length][];
        IsReachable = new bool[product.FirstSlot[^1]];
        var pairsOfPhi = product.RankPairs[system.RootVariable];
        var targets = Array.ConvertAll(pairsOfPhi, pair => isTarget(pair.First, pair.Second));
        targets.CopyTo(IsReachable, product.FirstSlot[system.RootVariable]);
        for (var module = system.Modules.Length - 1; module >= 0; module--)
        {
            leadsToTarget[module] = PropagateThrough(module);
            budget.SpendSteps(product.Modules[module].PairCount + system.Modules[module].Mdd.EdgeCount);
        }
    }

    /// <summary>For each pair slot, whether some state of the other components gives a target.</summary>
    public bool[] IsReachable { get; }

    /// <summary>Returns ranks of the other components that give a target. An entry is −1 if any rank will do.</summary>
    /// <param name="component">The index of the component.</param>
    /// <param name="rankPair">The index of a reachable pair among the component's pairs of ranks.</param>
    public int[] FindWitness(int component, int rankPair)
    {
        var ranks = new int[system.RootVariable + 1];
        Array.Fill(ranks, -1);
        var variable = component;
        for (var module = 0; module < system.Modules.Length; module++)
        {
            if (Array.IndexOf(system.Modules[module].Inputs, variable) is >= 0 and var layer)
            {
                rankPair = AssignPathToTarget(module, layer, rankPair, ranks);
                variable = system.ComponentCount + module;
            }
        }

        return system.FindWitness(ranks);
    }

    // Goes from the terminal pairs of a module up to its start pairs, and sets IsReachable for its inputs.
    private bool[] PropagateThrough(int module)
    {
        var (inputs, mdd, _) = system.Modules[module];
        var pairs = product.Modules[module];
        var leads = new bool[pairs.PairCount];
        for (var i = 0; i < pairs.Terminals.Length; i++)
        {
            leads[pairs.Terminals[i].Pair] = IsReachable[product.FirstSlot[system.ComponentCount + module] + i];
        }

        for (var layer = inputs.Length - 1; layer >= 0; layer--)
        {
            var children = pairs.Children[layer];
            for (var edge = 0; edge < children.Length; edge++)
            {
                leads[pairs.Pairs[layer][edge / mdd.Arity[layer]]] |= leads[children[edge]];
            }

            var startPairs = pairs.StartPairs[layer];
            var nodeCount = mdd.FirstNode[layer + 1] - mdd.FirstNode[layer];
            for (var i = 0; i < startPairs.Length; i++)
            {
                IsReachable[product.FirstSlot[inputs[layer]] + i / nodeCount] |= leads[startPairs[i]];
            }
        }

        return leads;
    }

    // Assigns ranks to the other inputs of a module, so that a pair of ranks of the input in startLayer leads to a
    // target. Returns the index of the terminal pair that it reaches.
    private int AssignPathToTarget(int module, int startLayer, int rankPair, int[] ranks)
    {
        var (inputs, mdd, _) = system.Modules[module];
        var pairs = product.Modules[module];
        bool LeadsToTarget(int pair) => leadsToTarget[module][pair];

        var nodeCount = mdd.FirstNode[startLayer + 1] - mdd.FirstNode[startLayer];
        var start = Array.FindIndex(pairs.StartPairs[startLayer], rankPair * nodeCount, nodeCount, LeadsToTarget);
        system.Modules[module].AssignPathTo(mdd.FirstNode[startLayer] + start % nodeCount, ranks);
        var current = pairs.StartPairs[startLayer][start];
        for (var layer = startLayer + 1; layer < inputs.Length; layer++)
        {
            if (Array.IndexOf(pairs.Pairs[layer], current) is >= 0 and var index)
            {
                var arity = mdd.Arity[layer];
                var edge = Array.FindLastIndex(pairs.Children[layer], (index + 1) * arity - 1, arity, LeadsToTarget);
                ranks[inputs[layer]] = edge % arity;
                current = pairs.Children[layer][edge];
            }
        }

        return Array.FindIndex(pairs.Terminals, terminal => terminal.Pair == current);
    }
}
