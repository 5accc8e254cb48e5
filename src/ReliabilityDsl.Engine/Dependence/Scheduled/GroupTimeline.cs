using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// The solution of a group under its schedule, with its interventions and derivatives. It is meant to be read at
/// ascending times. In the steady state these are times after the schedule has begun to repeat.
/// </summary>
internal sealed class GroupTimeline
{
    private readonly GroupSolution solution;
    private readonly bool isSteady;
    private readonly PiecewiseCtmc process;
    private readonly (ScheduledChain Chain, PiecewiseCtmc Process)[] held;
    private readonly Dictionary<object, Direction> directions = [];

    // Identical groups share this solution, and read it at the same times.
    private GroupPoint? latest;

    public GroupTimeline(GroupSolution solution)
    {
        this.solution = solution;
        isSteady = solution.Request.Query.When.IsSteadyState;
        Chain = new ScheduledChain(solution.Chain);
        process = CreateProcess(Chain, solution.Chain.Rates, ValueOf);
        held =
        [
            .. from whole in solution.HeldChains
               let chain = new ScheduledChain(whole)
               select (chain, CreateProcess(chain, whole.Rates, ValueOf)),
        ];
    }

    public ScheduledChain Chain { get; }

    /// <summary>The period with which all results repeat in the steady state, or null if they are constant.</summary>
    public Rational? SteadyPeriod =>
        held.Select(each => each.Process.SteadyPeriod).Aggregate(process.SteadyPeriod, Schedule.CommonPeriod);

    /// <summary>The shortest mean sojourn time in any state, also under an intervention.</summary>
    public double ShortestTime => 1 / held.Select(each => each.Chain).Append(Chain).Max(chain => chain.MaxExitRate);


    public GroupPoint At(TimePoint time)
    {
        if (latest?.Time != time)
        {
            var required = solution.Request.Query.RequiredQuantities;
            latest = new GroupPoint(solution, Read(Chain, process, time), required, isAbsorbing: null)
            {
                Timeline = this,
                Time = time,
            };
        }

        return latest!;
    }

    /// <summary>The distribution just before an instant of the schedule, over the states of the earlier mode.</summary>
    public double[] Before(Rational time) => process.Before(time);

    public OutputDistribution HeldOutput(int intervention, TimePoint time) =>
        Read(held[intervention].Chain, held[intervention].Process, time).SumByOutput(solution.Outputs.Count);

    /// <summary>The derivatives of the outputs in μ(j) of one member. Its rates are proportional to 1 / μ(j).</summary>
    public Approximation[] InMeanSojournTime(int member, int state, TimePoint time)
    {
        var alike = solution.Lumping.ClassOf[member];
        var owner = new ClockOwner(alike[0], state, -1);
        return Differentiate(owner, time, () =>
        {
            var mean = ValueOf(solution.Model.Members[member].MeanSojournTime(state));
            double Slope(TransitionKind kind) => kind.Owner == owner ? -ValueOf(kind.Rate) / mean / alike.Length : 0;
            return CreateDirection(Array.ConvertAll(solution.Chain.Kinds, Slope), _ => 0);
        });
    }

    public Approximation[] InParameter(RateDerivatives derivatives, TimePoint time) => Differentiate(
        derivatives,
        time,
        () => derivatives.Exist ? CreateDirection(derivatives.Rates, derivatives.Of) : new(double.NaN, []));

    private static double ValueOf(Quantity quantity) => quantity.Value.ToDouble();

    private ChainDistribution Read(ScheduledChain chain, PiecewiseCtmc own, TimePoint time)
    {
        var (mode, probabilities, error) = solution.Guard(() => own.At(time));
        return new ChainDistribution(chain[mode], probabilities, error);
    }

    private PiecewiseCtmc CreateProcess(ScheduledChain chain, double[] rates, Func<Quantity, double> valueOf) =>
        solution.Guard(() => chain.CreateProcess(rates, valueOf, isSteady, solution.Memory));

    private Approximation[] Differentiate(object key, TimePoint time, Func<Direction> create)
    {
        var direction = directions.GetValueOrDefault(key) ?? (directions[key] = create());
        if (direction.Latest?.Time != time)
        {
            var count = solution.Outputs.Count;
            direction.Latest = (time, ForwardDifferences.Differentiate(
                node => Read(Chain, direction.Nodes[node], time).SumByOutput(count), count, direction.Step));
        }

        return direction.Latest.Value.Slopes;
    }

    private Direction CreateDirection(double[] rateSlopes, Func<Quantity, double> slopeOf)
    {
        var whole = solution.Chain;
        var when = solution.Request.Query.When;
        var timeScale = (when.Horizon ?? Chain.Schedule.Period ?? 1).ToDouble();
        var step = ForwardDifferences.ChooseStep(
            whole.Rates.Zip(rateSlopes, (rate, slope) => (rate, slope, 1 / timeScale))
                .Concat(whole.Probabilities.Select(p => (ValueOf(p), slopeOf(p), 1.0))));
        PiecewiseCtmc Shift(int node) => CreateProcess(
            Chain,
            [.. whole.Rates.Zip(rateSlopes, (rate, slope) => rate + node * step * slope)],
            probability => ValueOf(probability) + node * step * slopeOf(probability));
        return new Direction(
            step,
            double.IsNaN(
                step) ? [] : [process, .. Enumerable.Range(1, ForwardDifferences.NodeCount - 1).Select(Shift)]);
    }

    /// <summary>The processes at the nodes of the finite differences in one direction.</summary>
    private sealed record Direction(double Step, PiecewiseCtmc[] Nodes)
    {
        public (TimePoint Time, Approximation[] Slopes)? Latest { get; set; }
    }
}
