using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// The lifetime of a system with dependency groups that never returns to a level that it has left. As in
/// <see cref="NonRepairableReliability"/>, the reliability is h(t), the MTTF is ∫ h dt, and the probability of a cause
/// is ∫ w dt. Each group is solved by itself.
/// </summary>
/// <param name="system">The system.</param>
/// <param name="levels">The indices of the levels to solve.</param>
/// <param name="minRanks">For a series system, the rank below which each variable is stopped.</param>
internal sealed class LifetimeIntegrals(GroupedSystem system, int[] levels, int[]? minRanks)
{
    // The quadrature aims for the first relative error. A result with an error above the second is refused.
    private const double Tolerance = 1e-10, MaxError = 1e-4;

    // The part of the integrals that is left out at each end, and the ratio of the ends of a first panel.
    private const double NegligibleFraction = 1e-13, PanelRatio = 8, MaxHorizon = 1e280;

    private double largestError;

    public SystemLifetime[] Solve(LifetimeOutputs outputs)
    {
        var query = system.Query;
        var lifetimes =
            Array.ConvertAll(levels, _ => new SystemLifetime(query.When.ToTimeList().Length, query.CauseCount));
        if (outputs.HasFlag(LifetimeOutputs.Reliability))
        {
            system.Evaluate(
                query.When, (time, fine, coarse) => StoreReliability(lifetimes, time, fine, coarse), minRanks);
        }

        if (outputs != LifetimeOutputs.Reliability)
        {
            Integrate(lifetimes, outputs.HasFlag(LifetimeOutputs.Causes) ? query.CauseCount : 0);
        }

        return lifetimes;
    }

    private static Approximation Read(
        DependentQuantities fine, DependentQuantities coarse, Func<DependentQuantities, double> read) =>
        new(read(fine), Math.Abs(read(coarse) - read(fine)) + fine.RelativeError * read(fine));

    private void StoreReliability(
        SystemLifetime[] lifetimes, int time, DependentQuantities fine, DependentQuantities coarse)
    {
        foreach (var (level, lifetime) in levels.Zip(lifetimes))
        {
            lifetime.Reliability[time] = Read(fine, coarse, quantities => quantities.Availability(level));
            lifetime.Unreliability[time] = Read(fine, coarse, quantities => quantities.Unavailability(level));
        }
    }

    private void Integrate(SystemLifetime[] lifetimes, int causeCount)
    {
        var final = Evaluate(TimeSpecification.SteadyState, causeCount: 0)[0];
        if (causeCount == 0 && Array.TrueForAll(final, h => h > 0))
        {
            Array.ForEach(lifetimes, lifetime => lifetime.Mean = new(double.PositiveInfinity, 0));
            return;
        }

        // The availability of a level that is kept for ever has no integral.
        double[][] Integrands(double[] times)
        {
            var rows = EvaluateAt(times, causeCount);
            foreach (var level in Enumerable.Range(0, levels.Length).Where(level => final[level] > 0))
            {
                Array.ForEach(rows, row => row[level * (1 + causeCount)] = 0);
            }

            return rows;
        }

        var mesh = CreateMesh(final, needsCauses: causeCount > 0);
        var integrals = mesh.Length == 0
            ? new Approximation[levels.Length * (1 + causeCount)]
            : AdaptiveQuadrature.Integrate(mesh, levels.Length * (1 + causeCount), Tolerance, Integrands);
        integrals =
            Array.ConvertAll(integrals, x => x + new Approximation(0, (largestError + NegligibleFraction) * x.Value));
        foreach (var (own, index) in integrals.Chunk(1 + causeCount).Select((own, index) => (own, index)))
        {
            if (!(own[0].Error <= MaxError * own[0].Value && own.Skip(1).Sum(cause => cause.Error) <= MaxError))
            {
                throw new LimitException("the integrals of the system lifetime do not converge");
            }

            lifetimes[index].Mean = final[index] > 0 ? new(double.PositiveInfinity, 0) : own[0];
            own[1..].CopyTo(lifetimes[index].Causes, 0);
        }
    }

    private double[] CreateMesh(double[] final, bool needsCauses)
    {
        var types =
            minRanks is null ? system.VariableTypes : StoppedProcesses.StopBelow(system.VariableTypes, minRanks);
        ComponentType[] dynamic =
            [.. types.Where((type, i) => system.Mdd.IsInput[i] && type.Transitions.Length > 0).Distinct()];
        var curves = dynamic.Length == 0 ? null : new CurveBreakpoints(dynamic);
        if (curves is not null
            && ((needsCauses && curves.ListPointMassTimes().Length > 0)
                || !curves.CyclicTypes.All(PhaseTypeCtmc.CanRepresent)))
        {
            throw new LimitException(
                "with dependent components, exact lifetimes need independent components without cycles or fixed times, "
                + "or with exponential times");
        }

        var groupRate = system.Solutions.Sum(solution => solution?.Chain.Rates.Sum() ?? 0);
        var shortTime = Math.Min(1 / groupRate, curves?.InitialHorizon ?? double.PositiveInfinity);
        if (double.IsInfinity(shortTime))
        {
            return [];
        }

        // The horizon is where the rest of ∫ h dt is negligible against the part before it.
        var mesh = new List<double> { NegligibleFraction * shortTime };
        var areas = new double[levels.Length];
        for (var isFinished = false; !isFinished;)
        {
            var horizon = PanelRatio * mesh[^1];
            if (horizon > MaxHorizon)
            {
                throw new LimitException("the system lifetime exceeds the limit of 1e280 units of time");
            }

            mesh.Add(horizon);
            isFinished = horizon >= shortTime;
            foreach (var (level, h) in isFinished ? EvaluateAt([horizon], causeCount: 0)[0].Index() : [])
            {
                areas[level] = Math.Max(areas[level], h * horizon);
                isFinished &= final[level] > 0
                    ? h - final[level] <= Tolerance + largestError
                    : h * horizon <= NegligibleFraction * areas[level];
            }
        }

        return [.. mesh.Concat(curves?.ListUpTo(mesh[^1]) ?? []).Distinct().Order()];
    }

    private double[][] EvaluateAt(double[] times, int causeCount) =>
        Evaluate(TimeSpecification.AtTimes(Array.ConvertAll(times, Rational.FromBits)), causeCount);

    // For each time: the availability of the first level and its failure frequencies, then those of the next level.
    private double[][] Evaluate(TimeSpecification when, int causeCount)
    {
        const double Floor = 1e-6;
        var rows = new double[when.Count][];
        void Store(int time, DependentQuantities fine, DependentQuantities coarse)
        {
            var row = new List<double>();
            foreach (var level in levels)
            {
                var (h, error) = Read(fine, coarse, quantities => quantities.Availability(level));
                largestError = Math.Max(largestError, error / (h + Floor));
                row.Add(h);

                // A node may round to exactly the time at which a density is infinite.
                row.AddRange(Enumerable.Range(0, causeCount)
                    .Select(cause => fine.FailureFrequency(cause, level))
                    .Select(frequency => double.IsFinite(frequency) ? frequency : 0));
            }

            rows[time] = [.. row];
        }

        system.Evaluate(when, Store, minRanks);
        return rows;
    }
}
