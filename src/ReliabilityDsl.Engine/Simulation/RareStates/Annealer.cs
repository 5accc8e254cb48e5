using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// A sequential Monte Carlo sampler (annealed importance sampling with resampling) of the state vectors in which the
/// system is failed. For any function f, the sum of weight × f over its particles is an unbiased estimate of
/// E[f; failed].
/// </summary>
/// <remarks>
/// A Gibbs sweep takes one component at a time from its old distribution p to the next one p′. Let A be the values of
/// that component which leave the system failed. The new value is drawn from p′ within A, and the weight is multiplied
/// by p′(A) / p(A). So only critical components change the weight, however many others there are.
/// </remarks>
internal sealed class Annealer(FailureTester tester, AnnealingSchedule schedule, int particleCount)
{
    private readonly StateDistribution distribution = tester.Distribution;
    private readonly int[] components = schedule.Start.Components;
    private readonly double[] allowedSums =
        new double[tester.Distribution.Components.Max(component => component.Ranks.Length)];

    private readonly double[] logWeights = new double[particleCount];
    private List<int[]> particles = [];
    private double logScale;
    private int stage;

    /// <summary>The failed state vectors. There are none if the start found no failure.</summary>
    public IReadOnlyList<int[]> Particles => particles;

    /// <summary>The logarithms of the factors by which the last stage changed the weights.</summary>
    public ReadOnlySpan<double> LogWeightChanges => logWeights;

    public bool IsFinished => stage == schedule.StageCount || particles.Count == 0;

    public double WeightOf(int particle) => Math.Exp(logScale + logWeights[particle]) / particleCount;

    /// <summary>Draws the particles from the first distribution.</summary>
    /// <returns>The fraction of the draws in which the system failed.</returns>
    public double Start(ref RandomStream random)
    {
        var draws = distribution.IsMonotone ? 1 : particleCount * schedule.Start.DrawsPerParticle;
        var vector = distribution.CreateIntactVector();
        particles = [];
        for (var draw = 0; draw < draws; draw++)
        {
            foreach (var component in components)
            {
                vector[component] = random.Choose(schedule.After(0, component).Cumulative);
            }

            tester.Load(vector);
            if (tester.IsFailed)
            {
                particles.Add([.. vector]);
            }
        }

        var failedFraction = (double)particles.Count / draws;
        stage = 0;
        logScale = Math.Log(failedFraction);
        return failedFraction;
    }

    /// <summary>Resamples the particles, and takes them through the next stage.</summary>
    public void Advance(ref RandomStream random, CancellationToken cancellation)
    {
        Resample(ref random);
        for (var particle = 0; particle < particleCount && !cancellation.IsCancellationRequested; particle++)
        {
            tester.Load(particles[particle]);
            logWeights[particle] = 0;
            for (var part = 0; part < AnnealingSchedule.SweepsPerStage; part++)
            {
                logWeights[particle] += Sweep(stage * AnnealingSchedule.SweepsPerStage + part, ref random);
            }

            tester.Vector.CopyTo(particles[particle]);
        }

        stage++;
    }

    // Systematic resampling gives each particle an expected number of copies in proportion to its weight.
    private void Resample(ref RandomStream random)
    {
        var largest = stage == 0 ? 0 : logWeights.Max();
        var sums =
            CumulativeSums.Compute(particles.Select((_, i) => stage == 0 ? 1 : Math.Exp(logWeights[i] - largest)));
        logScale += largest + Math.Log(sums[^1] / sums.Length);
        var offset = random.Uniform();
        var chosen = new List<int[]>(particleCount);
        var parent = 0;
        for (var copy = 0; copy < particleCount; copy++)
        {
            var previous = parent;
            while (parent < sums.Length - 1 && sums[parent] < (copy + offset) / particleCount * sums[^1])
            {
                parent++;
            }

            chosen.Add(copy > 0 && parent == previous ? [.. particles[parent]] : particles[parent]);
        }

        particles = chosen;
    }

    /// <returns>The logarithm of the factor of the weight.</returns>
    private double Sweep(int sweepsBefore, ref RandomStream random)
    {
        var logFactor = 0.0;
        foreach (var component in components)
        {
            var values = distribution.Components[component];
            var after = schedule.After(sweepsBefore + 1, component);
            if (!values.IsMonotone)
            {
                logFactor += MoveAmongAllValues(component, schedule.After(sweepsBefore, component), after, ref random);
                continue;
            }

            var best = tester.FindBestFailingValue(component);
            tester.Set(component, random.Choose(after.Cumulative.AsSpan(0, best + 1)));
            if (best != values.Intact)
            {
                logFactor +=
                    Math.Log(after.Cumulative[best] / schedule.After(sweepsBefore, component).Cumulative[best]);
            }
        }

        tester.Steps += components.Length;
        return logFactor;
    }

    private double MoveAmongAllValues(
        int component, TemperedValues before, TemperedValues after, ref RandomStream random)
    {
        double allowedBefore = 0, allowedAfter = 0;
        var count = before.Probabilities.Length;
        for (var value = 0; value < count; value++)
        {
            if (tester.IsFailedWith(component, value))
            {
                allowedBefore += before.Probabilities[value];
                allowedAfter += after.Probabilities[value];
            }

            allowedSums[value] = allowedAfter;
        }

        tester.Set(component, random.Choose(allowedSums.AsSpan(0, count)));
        return Math.Log(allowedAfter / allowedBefore);
    }
}
