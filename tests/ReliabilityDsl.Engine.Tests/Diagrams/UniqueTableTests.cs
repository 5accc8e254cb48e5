using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.Tests.Diagrams;

public sealed class UniqueTableTests
{
    private const int LayerCount = 6;

    // A node is found either as a first parent or in the hash table. Truth tables are the oracle for both.
    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void GetNode_RandomFunctions_HandlesAreEqualExactlyForEqualFunctions(int arity)
    {
        using var memory = new MemoryLease(new ResourceBudget());
        var manager = new MddManager([.. Enumerable.Repeat(arity, LayerCount)], memory);
        var random = new Random(arity);
        var tables = Enumerable.Range(0, 300).Select(_ => RandomTruthTable(random, arity)).ToArray();
        var handles = Array.ConvertAll(tables, table => Build(manager, table, 0));
        Assert.Equal(tables.Distinct().Count(), handles.Distinct().Count());
        Assert.Equal(handles, tables.Select(table => Build(manager, table, 0)));

        var kept = handles[..100];
        manager.CollectGarbage(kept);
        var nodeCount = manager.NodeCount;
        Assert.Equal(kept, tables[..100].Select(table => Build(manager, table, 0)));
        Assert.Equal(nodeCount, manager.NodeCount);
    }

    // Few ones make equal parts likely.
    private static string RandomTruthTable(Random random, int arity)
    {
        var table = new string('0', (int)Math.Pow(arity, LayerCount)).ToCharArray();
        for (var ones = random.Next(8); ones > 0; ones--)
        {
            table[random.Next(table.Length)] = '1';
        }

        return new string(table);
    }

    private static int Build(MddManager manager, string table, int layer)
    {
        if (layer == LayerCount)
        {
            return manager.GetTerminal(table[0] - '0');
        }

        var parts = table.Chunk(table.Length / manager.Arity[layer]);
        return manager.GetNode(layer, [.. parts.Select(part => Build(manager, new string(part), layer + 1))]);
    }
}
