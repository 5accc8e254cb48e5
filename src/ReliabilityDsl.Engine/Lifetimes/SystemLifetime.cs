using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Which parts of a <see cref="SystemLifetime"/> are wanted.</summary>
[Flags]
internal enum LifetimeOutputs
{
    None = 0,
    Reliability = 1,
    Mean = 2,
    Causes = 4,
    Gains = 8,
}

/// <summary>The first fall of φ below one level. Parts that were not wanted are 0, and an error of 0 means exact.</summary>
internal sealed class SystemLifetime(int times, int components)
{
    /// <summary>For each time, P(no fall by then).</summary>
    public Approximation[] Reliability { get; } = new Approximation[times];

    public Approximation Mean { get; set; }

    /// <summary>For each component, P(its move is the fall).</summary>
    public Approximation[] Causes { get; } = new Approximation[components];

    /// <summary>For each component, the life gained by one minimal repair.</summary>
    public Approximation[] Gains { get; } = new Approximation[components];

    /// <summary>Adds the lifetime in a case that has this chance.</summary>
    public void Add(SystemLifetime other, double chance)
    {
        Mean += other.Mean * chance;
        foreach (var (sums, terms) in new[] { (Reliability, other.Reliability), (Causes, other.Causes) })
        {
            for (var i = 0; i < sums.Length; i++)
            {
                sums[i] += terms[i] * chance;
            }
        }
    }
}
