namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// The pair diagrams of all modules. What a module's pairs end in is what its user is asked about, so the questions rise to φ,
/// and the costs come back down. A <i>pair slot</i> numbers one asked pair of ranks of one variable.
/// </summary>
internal sealed class SystemProductMdd
{
    /// <param name="system">The diagram of φ.</param>
    /// <param name="asked">For each component, the distinct pairs of ranks that are wanted.</param>
    /// <param name="memory">Holds the pairs.</param>
    public SystemProductMdd(SystemMdd system, (int First, int Second)[][] asked, MemoryLease memory)
    {
        RankPairs = [.. asked, .. new (int, int)[system.Modules.Length][]];
        Modules = new ProductMdd[system.Modules.Length];
        for (var i = 0; i < Modules.Length; i++)
        {
            var module = system.Modules[i];
            Modules[i] = new ProductMdd(module.Mdd, Array.ConvertAll(module.Inputs, input => RankPairs[input]), memory);
            RankPairs[system.ComponentCount + i] = Array.ConvertAll(Modules[i].Terminals, terminal => (terminal.First, terminal.Second));
        }

        FirstSlot = new int[RankPairs.Length + 1];
        for (var variable = 0; variable < RankPairs.Length; variable++)
        {
            FirstSlot[variable + 1] = FirstSlot[variable] + RankPairs[variable].Length;
        }
    }

    /// <summary>For each variable, its pairs of ranks; a module's are in the order of its <see cref="ProductMdd.Terminals"/>.</summary>
    public (int First, int Second)[][] RankPairs { get; }

    public ProductMdd[] Modules { get; }

    /// <summary>For each variable, its first pair slot; then the number of them.</summary>
    public int[] FirstSlot { get; }
}
