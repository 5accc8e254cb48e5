using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// The product MDDs of all modules of a system. The terminal pairs of a module are the pairs of ranks that its parent
/// module must compare, so the products are built from the components up to φ. A <i>pair slot</i> is the index of one
/// pair of ranks of one variable, in an array that covers all variables. Modules that share an MDD and compare the same
/// pairs share a product.
/// </summary>
internal sealed class SystemProductMdd
{
    /// <param name="system">The MDDs of φ.</param>
    /// <param name="componentRankPairs">For each component, the distinct pairs of ranks to compare.</param>
    /// <param name="memory">The lease that pays for the pairs.</param>
    /// <param name="keepsSumsImplicit">Whether an implicit sum gets only <see cref="SumPairs"/>.</param>
    public SystemProductMdd(
        SystemMdd system,
        (int First, int Second)[][] componentRankPairs,
        MemoryLease memory,
        bool keepsSumsImplicit = false)
    {
        RankPairs = [.. componentRankPairs, .. new (int, int)[system.Modules.Length][]];
        Modules = new ProductMdd[system.Modules.Length];
        var shapes = new ShapeIndex(RankPairs);
        var firstOfShape = new List<int>();
        for (var i = 0; i < Modules.Length; i++)
        {
            var module = system.Modules[i];
            if (keepsSumsImplicit && module.Sum is { } sum)
            {
                SumPairs[i] = sum.FindRankPairs(Array.ConvertAll(module.Inputs, input => RankPairs[input]), memory);
                RankPairs[system.ComponentCount + i] = Array.ConvertAll(SumPairs[i].Keys.ToArray(), KeyIndex.Unpack);
                continue;
            }

            module.Sum?.StoreNodes(memory.Budget);
            var shape = shapes.GetOrAdd(module);
            if (shape < firstOfShape.Count)
            {
                Modules[i] = Modules[firstOfShape[shape]];
                RankPairs[system.ComponentCount + i] = RankPairs[system.ComponentCount + firstOfShape[shape]];
                continue;
            }

            firstOfShape.Add(i);
            Modules[i] = new ProductMdd(module.Mdd, Array.ConvertAll(module.Inputs, input => RankPairs[input]), memory);
            RankPairs[system.ComponentCount + i] =
                Array.ConvertAll(Modules[i].Terminals, terminal => (terminal.First, terminal.Second));
        }

        FirstSlot = new int[RankPairs.Length + 1];
        for (var variable = 0; variable < RankPairs.Length; variable++)
        {
            FirstSlot[variable + 1] = FirstSlot[variable] + RankPairs[variable].Length;
        }
    }

    /// <summary>
    /// For each variable, its pairs of ranks. Those of a module are in the order of <see cref="ProductMdd.Terminals"/>.
    /// </summary>
    public (int First, int Second)[][] RankPairs { get; }

    /// <summary>For each module, its product. A module that is in <see cref="SumPairs"/> has none.</summary>
    public ProductMdd[] Modules { get; }

    /// <summary>For the index of each module that stays an implicit sum, its pairs of ranks as keys.</summary>
    public Dictionary<int, KeyIndex> SumPairs { get; } = [];

    /// <summary>For each variable, its first pair slot. One more entry holds the number of pair slots.</summary>
    public int[] FirstSlot { get; }

    /// <summary>Numbers the distinct combinations of an MDD and the pairs of its inputs.</summary>
    private sealed class ShapeIndex((int First, int Second)[][] rankPairs)
    {
        private readonly Dictionary<Mdd, int> mdds = [];
        private readonly SequenceIndex pairLists = new();
        private readonly SequenceIndex shapes = new();
        private readonly List<int> key = [];
        private (int, int)[]? lastPairs;
        private int lastPairsIndex;

        public int GetOrAdd(Module module)
        {
            key.Clear();
            key.Add(mdds.TryAdd(module.Mdd, mdds.Count) ? mdds.Count - 1 : mdds[module.Mdd]);
            foreach (var input in module.Inputs)
            {
                if (rankPairs[input] != lastPairs)
                {
                    lastPairs = rankPairs[input];
                    lastPairsIndex = pairLists.GetOrAdd(MemoryMarshal.Cast<(int, int), int>(lastPairs.AsSpan()));
                }

                key.Add(lastPairsIndex);
            }

            return shapes.GetOrAdd(CollectionsMarshal.AsSpan(key));
        }
    }
}
