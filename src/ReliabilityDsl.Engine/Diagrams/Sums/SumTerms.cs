using System.Runtime.InteropServices;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>The terms of an <see cref="ImplicitSum"/>, on their integer grid.</summary>
internal sealed class SumTerms
{
    /// <param name="offsets">For each layer and rank, the offset. Those of a layer ascend from 0.</param>
    public SumTerms(int[][] offsets)
    {
        Offsets = offsets;
        Order = new int[offsets.Length];
        var keys = new long[offsets.Length];
        for (var layer = 0; layer < offsets.Length; layer++)
        {
            keys[layer] = KeyIndex.Pack(RangeOf(layer), layer);
            MaxTotal += RangeOf(layer);
        }

        Array.Sort(keys);
        for (var i = 0; i < keys.Length; i++)
        {
            Order[i] = KeyIndex.Unpack(keys[i]).Low;
        }
    }

    public int[][] Offsets { get; }

    /// <summary>The layers by ascending range. In this order the partial sums stay narrow for longest.</summary>
    public int[] Order { get; }

    public int MaxTotal { get; }

    public int MaxRange => RangeOf(Order[^1]);

    /// <summary>Returns the highest offset of a term.</summary>
    public int RangeOf(int layer) => Offsets[layer][^1];

    /// <summary>Returns each nonzero difference of offsets in a pair, with the layers that have it.</summary>
    /// <param name="pairs">For each layer, some pairs of ranks.</param>
    public Dictionary<int, HashSet<int>> GroupByShift((int First, int Second)[][] pairs)
    {
        var groups = new Dictionary<int, HashSet<int>>();
        for (var layer = 0; layer < pairs.Length; layer++)
        {
            foreach (var (first, second) in pairs[layer])
            {
                var shift = Offsets[layer][second] - Offsets[layer][first];
                (CollectionsMarshal.GetValueRefOrAddDefault(groups, shift, out _) ??= []).Add(layer);
            }
        }

        groups.Remove(0);
        return groups;
    }
}
