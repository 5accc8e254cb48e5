namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Distances in a graph, by which a drawing reads from its start onward.</summary>
internal static class BreadthFirstSearch
{
    /// <summary>The fewest steps from any of the starts to each node that can be reached.</summary>
    public static Dictionary<T, int> Distances<T>(T[] starts, ILookup<T, T> neighbours)
        where T : notnull
    {
        var distances = starts.Distinct().ToDictionary(node => node, _ => 0);
        for (var waiting = new Queue<T>(distances.Keys); waiting.TryDequeue(out var node);)
        {
            foreach (var next in neighbours[node].Where(next => distances.TryAdd(next, distances[node] + 1)))
            {
                waiting.Enqueue(next);
            }
        }

        return distances;
    }
}
