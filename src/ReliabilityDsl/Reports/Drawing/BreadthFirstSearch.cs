namespace ReliabilityDsl.Reports.Drawing;

/// <summary>Computes distances in a graph. The drawings use them to lead away from a source or a start.</summary>
internal static class BreadthFirstSearch
{
    /// <summary>Returns, for each reachable node, the number of edges on a shortest path from any start.</summary>
    public static Dictionary<T, int> Distances<T>(T[] starts, ILookup<T, T> neighbours)
        where T : notnull
    {
        var distances = starts.Distinct().ToDictionary(node => node, _ => 0);
        var queue = new Queue<T>(distances.Keys);
        while (queue.TryDequeue(out var node))
        {
            foreach (var neighbour in neighbours[node])
            {
                if (distances.TryAdd(neighbour, distances[node] + 1))
                {
                    queue.Enqueue(neighbour);
                }
            }
        }

        return distances;
    }
}
