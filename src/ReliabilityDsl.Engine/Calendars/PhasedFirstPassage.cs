using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Lifetimes;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Stochastic.Markov;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>The first passage of a scheduled chain below one level, through all the phases of its schedule.</summary>
/// <remarks>
/// Absorbing states come before those of the chain: a meter, a failure with no recorded cause, and one for each cause.
/// Every working state leads to the meter at a rate that is far too small to change any other probability. The
/// probability of the meter is then that rate times the mean time spent working.
/// </remarks>
/// <param name="solution">The group of all that φ reads.</param>
/// <param name="chain">Its chain, which has a schedule of its own.</param>
/// <param name="structure">The schedule of the system.</param>
/// <param name="ranksIn">For a mode: the rank of the supply for each output, and the lowest rank that works.</param>
internal sealed class PhasedFirstPassage(
    GroupSolution solution,
    ScheduledChain chain,
    ScheduledStructure structure,
    Func<int, (int[] Ranks, int MinRank)> ranksIn)
{
    private const int Meter = 0, Failed = 1, FirstCause = 2;
    private const double MeterRate = 1e-100;

    private readonly Schedule schedule = structure.Schedule;
    private readonly Dictionary<(int Mode, int[] Ranks, int MinRank), RateMatrix> rateMatrices = [];
    private readonly Dictionary<(int Kind, int[] Ranks, int MinRank, int Mode), RateMatrix> jumpMatrices = [];

    // The modes and the kinds of instants of the chain, by those of the system.
    private readonly int[] chainModes = MapModes(structure.Schedule, chain.Schedule);
    private readonly int[] chainKinds =
        [.. structure.Schedule.Kinds.Select(kind => chain.Schedule.KindAt(kind.FirstTime))];

    private int firstState = FirstCause;

    public SystemLifetime Solve(LifetimeOutputs outputs)
    {
        var query = solution.Request.Query;
        var times = query.When.ToTimeList();
        var lifetime = new SystemLifetime(times.Length, query.CauseCount);
        firstState = FirstCause + (outputs.HasFlag(LifetimeOutputs.Causes) ? query.CauseCount : 0);
        var initial = new double[firstState + chain[0].StateCount];
        foreach (var (state, probability) in chain.InitialDistribution(p => p.Value.ToDouble()).Index())
        {
            initial[Works(0, state) ? firstState + state : Failed] += probability;
        }

        var process = new PiecewiseCtmc(schedule, initial, RatesOf, JumpOf, solution.Memory);
        foreach (var (index, time) in outputs.HasFlag(LifetimeOutputs.Reliability) ? times.Index() : [])
        {
            var (_, p, error) = process.At(new TimePoint(time));
            lifetime.Reliability[index] =
                Approximation.WithRelativeError(DenseAlgebra.Sum(p.AsSpan(firstState)), error);
            lifetime.Unreliability[index] =
                Approximation.WithRelativeError(DenseAlgebra.Sum(p.AsSpan(Failed..firstState)), error);
        }

        if (outputs != LifetimeOutputs.Reliability)
        {
            SolveMeanAndCauses(process, lifetime);
        }

        return lifetime;
    }

    private static int[] MapModes(Schedule ofSystem, Schedule ofChain)
    {
        var modes = new int[ofSystem.ModeCount];
        ofSystem.Kinds.ForEach(kind => modes[kind.To] = ofChain.ModeAt(kind.FirstTime));
        return modes;
    }

    private static RateMatrix ToMatrix(List<(int Target, double Weight)>[] rows)
    {
        var matrix = new RateMatrix.Builder(rows.Length, rows.Sum(row => row.Count));
        foreach (var row in rows)
        {
            row.ForEach(entry => matrix.Add(entry.Target, entry.Weight));
            matrix.EndRow();
        }

        return matrix.Build();
    }

    private void SolveMeanAndCauses(PiecewiseCtmc process, SystemLifetime lifetime)
    {
        var (_, start, startError) = process.At(new TimePoint(schedule.RepeatsFrom));
        var (embedded, matrixError) = process.EmbeddedChain();
        var matrix = embedded.Where((_, target, _) => target != Meter);
        var classes = matrix.FindClasses(Enumerable.Range(0, start.Length).Where(state => start[state] > 0));
        int[] transient = [.. classes.Where(found => !found.IsClosed).SelectMany(found => found.States).Order()];
        var (visits, solverError) = new TransientStates(matrix, transient, solution.Memory).SolveLeft(start);
        double[] absorbed = [.. start];
        foreach (var state in transient)
        {
            for (var i = embedded.First[state]; i < embedded.First[state + 1]; i++)
            {
                absorbed[embedded.Targets[i]] += visits[state] * embedded.Rates[i];
            }
        }

        var error = startError + 2 * matrixError + solverError;
        lifetime.Mean = classes.Exists(found => found.IsClosed && found.States[0] >= firstState)
            ? new(double.PositiveInfinity, 0)
            : Approximation.WithRelativeError(absorbed[Meter] / MeterRate, error);
        for (var cause = FirstCause; cause < firstState; cause++)
        {
            lifetime.Causes[cause - FirstCause] = Approximation.WithRelativeError(absorbed[cause], error);
        }
    }

    private bool Works(int mode, int state) =>
        ranksIn(mode) is var (ranks, minRank) && ranks[chain[chainModes[mode]].Outputs[state]] >= minRank;

    private List<(int Target, double Weight)>[] CreateRows(int mode)
    {
        var count = firstState + chain[chainModes[mode]].StateCount;
        solution.Memory.Budget.SpendSteps(count);
        return [.. Enumerable.Range(0, count).Select(_ => new List<(int, double)>())];
    }

    private IEnumerable<(int, double)> Enter(int mode, int state, double weight, Func<int[]> causesOf)
    {
        if (Works(mode, state))
        {
            return [(firstState + state, weight)];
        }

        return firstState > FirstCause && causesOf() is [_, ..] causes
            ? causes.Select(cause => (FirstCause + cause, weight / causes.Length))
            : [(Failed, weight)];
    }

    private RateMatrix RatesOf(int mode)
    {
        var (ranks, minRank) = ranksIn(mode);
        if (rateMatrices.TryGetValue((chainModes[mode], ranks, minRank), out var known))
        {
            return known;
        }

        var own = chain[chainModes[mode]];
        var rows = CreateRows(mode);
        foreach (var state in Enumerable.Range(0, own.StateCount).Where(state => Works(mode, state)))
        {
            rows[firstState + state].Add((Meter, MeterRate));
            for (var i = own.FirstTransition[state]; i < own.FirstTransition[state + 1]; i++)
            {
                var kind = own.KindIndices[i];
                rows[firstState + state].AddRange(
                    Enter(mode, own.Targets[i], own.Rates[kind], () => solution.CausesOf(own.Kinds[kind].Owner)));
            }
        }

        return rateMatrices[(chainModes[mode], ranks, minRank)] = Reserve(ToMatrix(rows));
    }

    private RateMatrix JumpOf(int kind)
    {
        var (from, to, _, _) = schedule.Kinds[kind];
        var (ranks, minRank) = ranksIn(to);
        var key = (firstState > FirstCause ? kind : chainKinds[kind], ranks, minRank, chainModes[from]);
        if (jumpMatrices.TryGetValue(key, out var known))
        {
            return known;
        }

        var rows = CreateRows(from);
        for (var state = 0; state < firstState; state++)
        {
            rows[state].Add((state, 1));
        }

        var jumps = chainKinds[kind] < 0
            ? Enumerable.Range(0, rows.Length - firstState).Select(state => (state, state, 1.0))
            : chain.JumpsOf(chainKinds[kind]).Select(x => (x.Source, x.Target, x.Probability.Value.ToDouble()));
        foreach (var (source, target, probability) in jumps)
        {
            rows[firstState + source].AddRange(Enter(to, target, probability, () => structure.CausesOf(kind)));
        }

        return jumpMatrices[key] = Reserve(ToMatrix(rows));
    }

    // The solver of a matrix keeps a copy of its entries.
    private RateMatrix Reserve(RateMatrix matrix)
    {
        const long BytesPerEntry = 30;
        solution.Memory.ReserveBytes(BytesPerEntry * (matrix.EntryCount + matrix.StateCount));
        return matrix;
    }
}
