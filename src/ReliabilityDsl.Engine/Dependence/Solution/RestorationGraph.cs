using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// The vectors of values of a group's members, with an edge for each way to put one member at its best value. No other
/// member responds to that. The Shapley values of the lost output follow from a distribution over these vectors.
/// </summary>
internal sealed class RestorationGraph
{
    private const int MaxEdges = 20_000_000, BytesPerEdge = 40;

    private readonly GroupModel model;
    private readonly int[][] classes;
    private readonly SequenceIndex vectors = new(), changes = new();
    private readonly int[] vectorOfState;
    private readonly List<int> outputs = [];

    // One list for each class and lower value: the vectors with such members, by their ascending number.
    private readonly List<Edge[]> edgeLists = [];

    /// <summary>Adds the outputs of the new vectors to those of the group.</summary>
    public RestorationGraph(GroupChain chain, Lumping lumping, GroupOutputs groupOutputs, MemoryLease memory)
    {
        model = chain.Model;
        var used = groupOutputs.Gates.Where(gate => gate.Kind == GateKind.Component).Select(g => g.Index).ToHashSet();
        classes = Array.FindAll(lumping.Classes, members => used.Contains(model.Group.Components[members[0]]));
        var cells = new int[model.CellCount];
        vectorOfState = new int[chain.StateCount];
        for (var state = 0; state < vectorOfState.Length; state++)
        {
            chain.Read(state, cells);
            vectorOfState[state] = Find([.. model.Members.Select((own, i) => own.Type.Rank[cells[i]])], groupOutputs);
        }

        ListEdges(groupOutputs, memory);
    }

    /// <summary>The group's part in Owen's integral, for one distribution of its chain.</summary>
    public JointLoss CreateJointLoss(ChainDistribution distribution, DependencyGroup group, int[] rankOfOutput)
    {
        var probabilities = new double[vectors.Count];
        foreach (var (state, probability) in distribution.Probabilities.Index())
        {
            probabilities[vectorOfState[distribution.Chain.IndexInWhole(state)]] += probability;
        }

        return new JointLoss(
            group.Components[0],
            classes.Sum(members => members.Length),
            edgeLists.Sum(edges => edges.Sum(edge => probabilities[edge.From] * edge.Count)),
            ownWeight => Mix(probabilities, ownWeight, group.Components, rankOfOutput));
    }

    // Row m has the probabilities that 0, 1, … of m members are restored.
    private static double[][] BinomialTable(int maxCount, double ownWeight)
    {
        var rows = new double[maxCount + 1][];
        rows[0] = [1];
        for (var count = 1; count <= maxCount; count++)
        {
            rows[count] = new double[count + 1];
            Numerics.DenseAlgebra.AddScaled(rows[count], ownWeight, rows[count - 1]);
            Numerics.DenseAlgebra.AddScaled(rows[count].AsSpan(1), 1 - ownWeight, rows[count - 1]);
        }

        return rows;
    }

    private int Find(int[] ranks, GroupOutputs groupOutputs)
    {
        var key = new int[ranks.Length];
        foreach (var members in classes)
        {
            foreach (var (member, rank) in members.Zip(members.Select(member => ranks[member]).Order()))
            {
                key[member] = rank;
            }
        }

        var vector = vectors.GetOrAdd(key);
        if (vector == outputs.Count)
        {
            outputs.Add(
                groupOutputs.Find([.. key.Select((rank, i) => Array.IndexOf(model.Members[i].Type.Rank, rank))]));
        }

        return vector;
    }

    private void ListEdges(GroupOutputs groupOutputs, MemoryLease memory)
    {
        var edges = new List<(int Class, int Rank, Edge Edge)>();
        for (var vector = 0; vector < vectors.Count; vector++)
        {
            foreach (var (index, members) in classes.Index())
            {
                var best = model.Members[members[0]].Type.Values.Length - 1;
                foreach (var equal in members.GroupBy(member => vectors[vector][member]).Where(x => x.Key < best))
                {
                    int[] restored = [.. vectors[vector]];
                    restored[equal.First()] = best;
                    var target = Find(restored, groupOutputs);
                    var change = changes.GetOrAdd(index, outputs[vector], outputs[target]);
                    edges.Add((index, equal.Key, new Edge(vector, target, equal.Count(), change)));
                    memory.ReserveBytes(BytesPerEdge + sizeof(int) * restored.Length);
                    memory.Budget.SpendSteps(restored.Length);
                }
            }

            if (edges.Count > MaxEdges)
            {
                throw model.Refuse("its members have too many combinations of values for the loss");
            }
        }

        foreach (var alike in edges.GroupBy(each => (each.Class, each.Rank), each => each.Edge))
        {
            Edge[] sorted = [.. alike.OrderBy(edge => edge.Count)];
            var indexOf = sorted.Index().ToDictionary(entry => entry.Item.From, entry => entry.Index);
            edgeLists.Add(Array.ConvertAll(sorted, edge => edge with { Next = indexOf.GetValueOrDefault(edge.To) }));
        }
    }

    // Each member keeps its value with the given probability, and is otherwise at its best.
    private double[] Restore(double[] probabilities, double ownWeight)
    {
        double[] mixed = [.. probabilities];
        var binomials = BinomialTable(edgeLists.Select(edges => edges[^1].Count).DefaultIfEmpty().Max(), ownWeight);
        foreach (var edges in edgeLists)
        {
            // The targets have fewer such members, so they have had their turn.
            foreach (var edge in edges)
            {
                var mass = mixed[edge.From];
                mixed[edge.From] *= binomials[edge.Count][0];
                var step = edge;
                for (var restored = 1; restored <= edge.Count; restored++, step = edges[step.Next])
                {
                    mixed[step.To] += mass * binomials[edge.Count][restored];
                }
            }
        }

        return mixed;
    }

    private JointMixture Mix(double[] probabilities, double ownWeight, int[] components, int[] rankOfOutput)
    {
        var mixed = Restore(probabilities, ownWeight);
        var byRank = new double[rankOfOutput.Max() + 1];
        for (var vector = 0; vector < mixed.Length; vector++)
        {
            byRank[rankOfOutput[outputs[vector]]] += mixed[vector];
        }

        // The member whose loss it is keeps its value for certain, and not only with the given probability.
        var weights = new double[changes.Count];
        foreach (var edges in edgeLists)
        {
            foreach (var edge in edges)
            {
                weights[edge.Change] += mixed[edge.From] * edge.Count / ownWeight;
            }
        }

        var restorations =
            from change in Enumerable.Range(0, changes.Count)
            let key = changes[change]
            where key[1] != key[2]
            from member in classes[key[0]]
            select (components[member], rankOfOutput[key[1]], rankOfOutput[key[2]],
                weights[change] / classes[key[0]].Length);
        return new JointMixture(byRank, restorations);
    }

    /// <summary>One of some like members is restored. Next is the edge that restores another one of them.</summary>
    private readonly record struct Edge(int From, int To, int Count, int Change, int Next = 0);
}
