using ReliabilityDsl.Engine.Stochastic;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Tests.Stochastic;

/// <summary>
/// Large stiff chains are built from independent small ones. The probability of a joint state is then a product, whose
/// factors come from matrix squaring.
/// </summary>
public sealed class StiffChainTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 10)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Solve_ProductOfRandomStiffChains_IsWithinItsErrorInEveryState(int seed)
    {
        var random = new Random(seed);
        var parts = new List<RateMatrix>();
        while (parts.Aggregate(1, (count, part) => count * part.StateCount) < 700)
        {
            parts.Add(RandomPart(random));
        }

        var horizon = Math.Pow(10, 4 + 4 * random.NextDouble());
        AssertMatchesProduct([.. parts], [0, 1e-4 * horizon, 0.3 * horizon, 0.31 * horizon, horizon]);
    }

    [Fact]
    public void Solve_RareExchangeBetweenEquallyLikelyParts_IsNotTakenAsStationary()
    {
        RateMatrix[] parts = [.. Enumerable.Repeat(Cycle(1, 2), 5), Cycle(1e-18, 3e-18)];
        var initial = new double[64];
        initial[0] = initial[1] = 0.5;
        var (distributions, _) = new CtmcTransientSolver(Product(parts), new ResourceBudget()).Solve(initial, [1e20]);
        Assert.Equal(0.25, distributions[0].Where((_, state) => state % 2 == 1).Sum(), 1e-9);
    }

    [Fact]
    public void Solve_TinyAbsorptionProbability_KeepsItsDigits()
    {
        var redundant = RateMatrix.From(4, [new(0, 1, 1e-30), new(1, 0, 1), new(1, 2, 1e-30), new(2, 3, 1e-30)]);
        var chain = Product([.. Enumerable.Repeat(Cycle(1e-5, 3e-5, 2), 5), redundant]);
        var (distributions, error) = new CtmcTransientSolver(chain, new ResourceBudget()).Solve(Start(chain), [1e7]);
        var absorbed = distributions[0].Where((_, state) => state % 4 == 3).Sum();
        Assert.InRange(error, 1e-10, 1e-6);
        Processes.AssertNear(1e-90 * (1e14 / 2 - 1e7 + 1), absorbed, error);
    }

    // About 1e11 transitions happen while the slowest part is in one state.
    [Fact]
    public void Iteration_ThreeDistantTimeScales_ProvesSmallError()
    {
        RateMatrix[] parts = [Cycle(1e-11, 1e-10), Cycle(1e-6, 1e-5), .. Enumerable.Repeat(Cycle(0.1, 1), 10)];
        AssertMatchesProduct(parts, [1e5, 3e10]);
        AssertSteadyState(parts);
    }

    [Fact]
    public void Iteration_MoreBasinsThanAreFactorized_ProvesSmallError() => AssertSteadyState(
    [
        .. Enumerable.Repeat(Cycle(1e-9, 1e-8), 4),
        .. Enumerable.Repeat(Cycle(1e-5, 1e-4), 6),
        .. Enumerable.Repeat(Cycle(0.1, 1), 3),
    ]);

    // The number of arrivals has a Poisson distribution, and the second output is that there has been one.
    [Theory]
    [InlineData(1e-20, true)]
    [InlineData(10, true)]
    [InlineData(150, false)]
    public void Projection_PoissonProcess_IsAccurateOrDeclines(double time, bool isAccepted)
    {
        var chain = Cycle([.. Enumerable.Repeat(1.0, 1000), 0]);
        int[] outputs = [0, .. Enumerable.Repeat(1, 1000)];
        var result = FiniteStateProjection.TrySolve(chain, Start(chain), [time], outputs, new ResourceBudget());
        Assert.Equal(isAccepted, result is not null);
        if (result is ([var distribution], var error))
        {
            Processes.AssertNear(Math.Exp(-time), distribution[0], error + 1e-13);
            Processes.AssertNear(2 * Math.Exp(-time / 2) * Math.Sinh(time / 2), distribution[1..].Sum(), error + 1e-13);
        }
    }

    [Fact]
    public void Solve_Cancelled_Stops()
    {
        var chain = Product([.. Enumerable.Repeat(Cycle(1e-6, 1), 10)]);
        var solver = new CtmcTransientSolver(chain, new ResourceBudget { Cancellation = new(canceled: true) });
        Assert.Throws<OperationCanceledException>(() => solver.Solve(Start(chain), [1e7]));
    }

    // The errors of the long steps are far above those of rounding. Decayed states are resolved to 1e-40.
    private static void AssertMatchesProduct(RateMatrix[] parts, double[] times)
    {
        (double[][] Distributions, double Error) Solve(RateMatrix chain) =>
            new CtmcTransientSolver(chain, new ResourceBudget()).Solve(Start(chain), times);

        var (distributions, error) = Solve(Product(parts));
        var factors = Array.ConvertAll(parts, part => Solve(part).Distributions);
        Assert.InRange(error, 1e-10, 1e-6);
        foreach (var (time, actual) in distributions.Index())
        {
            double[] expected = [1];
            Array.ForEach(factors, factor => expected = [.. expected.SelectMany(_ => factor[time], (p, q) => p * q)]);
            Assert.All(expected.Zip(actual), p => Assert.Equal(p.First, p.Second, error * p.First + 1e-39));
        }
    }

    // Each part has two states, and the second is a tenth as likely as the first.
    private static void AssertSteadyState(RateMatrix[] parts)
    {
        var chain = Product(parts);
        using var memory = new MemoryLease(new ResourceBudget());
        var limit = new LimitingDistribution(chain, Start(chain), memory);
        Assert.InRange(limit.RelativeError, 1e-16, 1e-9);
        foreach (var (state, p) in limit.Probabilities.Index())
        {
            var expected = Math.Pow(0.1, int.PopCount(state)) / Math.Pow(1.1, parts.Length);
            Processes.AssertNear(expected, p, limit.RelativeError + 1e-13);
        }
    }

    private static double[] Start(RateMatrix chain) => [1, .. new double[chain.StateCount - 1]];

    private static RateMatrix Cycle(params double[] rates) => RateMatrix.From(
        rates.Length,
        [.. rates.Select((rate, state) => new WeightedTransition(state, (state + 1) % rates.Length, rate))]);

    private static RateMatrix RandomPart(Random random)
    {
        double Slow() => Math.Pow(10, -3 - 4 * random.NextDouble());
        double Fast() => Math.Pow(10, 1 - 2 * random.NextDouble());
        return random.Next(6) switch
        {
            0 => Cycle(Slow(), Fast()),
            1 => Cycle(Slow(), Slow(), Fast()),
            2 => Cycle([.. Enumerable.Repeat(Slow(), 5), Fast()]),
            3 => Cycle(Fast(), Fast()),
            4 => Cycle(Slow(), Slow(), 0),
            _ => RateMatrix.From(3, [new(0, 1, Slow()), new(1, 0, Fast()), new(1, 2, Slow())]),
        };
    }

    private static RateMatrix Product(RateMatrix[] parts) => parts.Aggregate((left, right) =>
    {
        var size = right.StateCount;
        var product = new RateMatrix.Builder(
            left.StateCount * size, left.EntryCount * size + right.EntryCount * left.StateCount);
        for (var state = 0; state < left.StateCount * size; state++)
        {
            var (high, low) = Math.DivRem(state, size);
            for (var i = left.First[high]; i < left.First[high + 1]; i++)
            {
                product.Add(left.Targets[i] * size + low, left.Rates[i]);
            }

            for (var i = right.First[low]; i < right.First[low + 1]; i++)
            {
                product.Add(high * size + right.Targets[i], right.Rates[i]);
            }

            product.EndRow();
        }

        return product.Build();
    });
}
