using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Lifetimes;

/// <summary>Says which properties of a <see cref="SystemLifetime"/> to compute.</summary>
[Flags]
internal enum LifetimeOutputs
{
    None = 0,

    /// <summary>Both the reliability and the unreliability.</summary>
    Reliability = 1,
    Mean = 2,
    Causes = 4,
    Gains = 8,
}

/// <summary>
/// The results for the time until φ first falls below one level. Only the requested outputs are meaningful.
/// </summary>
internal sealed class SystemLifetime(int timeCount, int componentCount)
{
    /// <summary>For each time point, the probability that the system has not failed by then.</summary>
    public Approximation[] Reliability { get; } = new Approximation[timeCount];

    /// <summary>For each time point, the probability that it has failed. It is not computed as 1 − R.</summary>
    public Approximation[] Unreliability { get; } = new Approximation[timeCount];

    /// <summary>The mean time to failure.</summary>
    public Approximation Mean { get; set; }

    /// <summary>For each component, the probability that one of its transitions causes the failure.</summary>
    public Approximation[] Causes { get; } = new Approximation[componentCount];

    /// <summary>For each component, the mean system lifetime that one minimal repair of it gains.</summary>
    public Approximation[] Gains { get; } = new Approximation[componentCount];

    /// <summary>Adds a conditional lifetime, weighted by the probability of its condition. Gains are omitted.</summary>
    public void AddWeighted(SystemLifetime conditional, double probability)
    {
        Mean += conditional.Mean * probability;
        AddScaled(Reliability, conditional.Reliability, probability);
        AddScaled(Unreliability, conditional.Unreliability, probability);
        AddScaled(Causes, conditional.Causes, probability);
    }

    private static void AddScaled(Approximation[] sums, Approximation[] terms, double factor)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += terms[i] * factor;
        }
    }
}
