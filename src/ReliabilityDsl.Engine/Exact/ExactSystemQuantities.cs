using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Sensitivities;
using ReliabilityDsl.Engine.Stochastic;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>The quantities that define the measures, at one time point of an <see cref="ExactSolution"/>.</summary>
internal sealed class ExactSystemQuantities(ExactSolution solution, int time, MemoryLease memory)
    : SystemQuantities(solution.Query)
{
    // A probability is taken as 1 minus its complement if that is below this, so no digits cancel.
    private const double SmallComplement = 0.25;

    // A list of at most this many transitions is searched, which costs less than building a dictionary.
    private const int MaxSearchedTransitions = 8;

    private readonly SystemMdd mdd = solution.Mdd;
    private readonly int[][] stateRanks = solution.StateRanks;
    private readonly StateProbabilities[] states = solution.ComponentStates[time];
    private Dictionary<long, double>?[]? frequenciesByPair;

    private double? totalLoss;

    /// <summary>∂q(j)/∂θ at this time point, if the query asks for a sensitivity.</summary>
    public ParameterDerivatives? Derivatives { get; init; }

    public override double Mean =>
        Output.Select((probability, rank) => probability * solution.OutputValues[rank]).Sum();

    public override double TotalLoss => totalLoss ??= Losses.Sum();

    private double[] Losses =>
        field ??= new LossAttribution(mdd, solution.SlotProbabilities[time], memory.Budget).Compute();

    // For each rank, the shortfall at its value. It is the integral of the distribution function up to there.
    private double[] ShortfallAtValue => field ??= CumulativeSums.Compute(mdd.Values.Select(
        (value, rank) => rank == 0 ? 0 : LowerTail[rank] * (value - mdd.Values[rank - 1]).ToDouble()));

    private double[] Output => solution.OutputDistribution[time];

    // For each rank, the probability of the lower values, and of the others. Each tail is summed from its own end.
    private double[] LowerTail => field ??= SumLowerTails(Output);

    private double[] UpperTail => field ??= SumUpperTails(Output);

    private double[]?[] AvailabilityExcesses => field ??= new double[]?[Query.Levels.Length];

    private double[] MeanExcesses => field ??= ComputeExcesses(solution.MeanIncrements[time][0]);

    private JointImportance Joint => field ??= new JointImportance(solution, time, memory);

    public override double Probability(int level) =>
        Array.BinarySearch(mdd.Values, Query.ProbabilityLevels[level]) is >= 0 and var rank ? Output[rank] : 0;

    public override double Availability(int level) => ReadTail(UpperTail, LowerTail, solution.LevelRanks[level]);

    public override double Unavailability(int level) => ReadTail(LowerTail, UpperTail, solution.LevelRanks[level]);

    public override double Shortfall(int level) => solution.LevelRanks[level] - 1 is >= 0 and var below
        ? ShortfallAtValue[below] + Unavailability(level) * (Query.Levels[level] - mdd.Values[below]).ToDouble()
        : 0;

    public override double Loss(int component) => Losses[component];

    public override double StateProbability(int component, int state) => states[component].Probability[state];

    public override double EntryRate(int component, int state) => states[component].EntryFrequency?[state] ?? 0;

    public override double ConditionalAvailability(int component, int state, int level) =>
        Math.Min(1, solution.ConditionalAvailability[time][level][Slot(component, state)]);

    public override double ConditionalUnavailability(int component, int state, int level) =>
        Math.Min(1, solution.ConditionalUnavailability[time][level][Slot(component, state)]);

    public override double ConditionalMean(int component, int state) =>
        solution.ConditionalMean[time][0][Slot(component, state)];

    public override double AvailabilityGain(int component, int state, int versus, int level) => mdd.SumIncrements(
        solution.AvailabilityIncrements[time][level], component, Rank(component, versus), Rank(component, state));

    public override double AvailabilityExcess(int component, int state, int level)
    {
        var excesses = AvailabilityExcesses[level] ??= ComputeExcesses(solution.AvailabilityIncrements[time][level]);
        return excesses[Slot(component, state)];
    }

    public override double MeanExcess(int component, int state) => MeanExcesses[Slot(component, state)];

    public override double ChangeProbability(int component, TransitionDirection direction) =>
        AverageOverTransitions(component, direction, weighBySize: false);

    public override double ExpectedAbsoluteChange(int component, TransitionDirection direction) =>
        AverageOverTransitions(component, direction, weighBySize: true);

    public override double Sensitivity(int parameter, Func<int, int, double> excess) =>
        Derivatives!.ApplyChainRule(parameter, excess);

    public override int[]? ClosedClassOf(int component, int state) =>
        EmbeddedDtmc.StatesInSameClosedClass(Query.TypeOf(component), state);

    public override double ExceedanceProbability(int component, int state, int versus) =>
        solution.Comparisons.ProbabilityOfExceeding(time, component, Rank(component, state), Rank(component, versus));

    public override double TransitionFailureFrequency(int component, int from, int to, int level)
    {
        if (FindFrequency(component, from, to) is not { } frequency)
        {
            return 0;
        }

        // A frequency can be infinite at an instant. It still adds nothing if the transition cannot fail the system.
        var critical = solution.Comparisons.ProbabilityOfCrossing(
            time, component, Rank(component, from), Rank(component, to), level);
        return critical == 0 ? 0 : frequency * critical;
    }

    public override double MixedDifference(int contrast) => Joint.Compute(Query.Contrasts[contrast]);

    // The larger tail follows from the smaller one to the last bit, which its own long sum would not reach.
    private static double ReadTail(double[] tail, double[] complement, int rank) =>
        complement[rank] < SmallComplement ? 1 - complement[rank] : tail[rank];

    private static double[] SumLowerTails(double[] probabilities)
    {
        var tails = new double[probabilities.Length + 1];
        for (var rank = 0; rank < probabilities.Length; rank++)
        {
            tails[rank + 1] = tails[rank] + probabilities[rank];
        }

        return tails;
    }

    private static double[] SumUpperTails(double[] probabilities)
    {
        var tails = new double[probabilities.Length + 1];
        for (var rank = probabilities.Length - 1; rank >= 0; rank--)
        {
            tails[rank] = tails[rank + 1] + probabilities[rank];
        }

        return tails;
    }

    private static Dictionary<long, double> SumByPair(WeightedTransition[] transitions)
    {
        var sums = new Dictionary<long, double>(transitions.Length);
        foreach (var (from, to, frequency) in transitions)
        {
            sums[KeyIndex.Pack(from, to)] = sums.GetValueOrDefault(KeyIndex.Pack(from, to)) + frequency;
        }

        return sums;
    }

    private double? FindFrequency(int component, int from, int to)
    {
        var transitions = states[component].TransitionFrequencies;
        if (transitions.Length > MaxSearchedTransitions)
        {
            frequenciesByPair ??= new Dictionary<long, double>?[states.Length];
            var frequencies = frequenciesByPair[component] ??= SumByPair(transitions);
            return frequencies.TryGetValue(KeyIndex.Pack(from, to), out var frequency) ? frequency : null;
        }

        double? sum = null;
        foreach (var transition in transitions)
        {
            if (transition.From == from && transition.To == to)
            {
                sum = sum.GetValueOrDefault() + transition.Weight;
            }
        }

        return sum;
    }

    private int Rank(int component, int state) => stateRanks[component][state];

    private int Slot(int component, int state) => mdd.FirstSlot[component] + Rank(component, state);

    private double AverageOverTransitions(int component, TransitionDirection direction, bool weighBySize)
    {
        var own = states[component];
        var comparisons = solution.Comparisons;
        var sum = 0.0;
        foreach (var transition in direction == TransitionDirection.Next ? own.NextState : own.PreviousState)
        {
            var from = Rank(component, transition.From);
            var to = Rank(component, transition.To);
            sum += transition.Weight * (weighBySize
                ? comparisons.MeanAbsoluteChange(time, component, from, to)
                : comparisons.ProbabilityOfChange(time, component, from, to));
        }

        return sum;
    }

    // E(j) − E = Σ over the increments below j of increment × P(below it)
    //          − Σ over the increments above j of increment × P(above it).
    private double[] ComputeExcesses(double[] increments)
    {
        var probabilities = solution.SlotProbabilities[time];
        var excess = new double[increments.Length];
        for (var component = 0; component < mdd.ComponentCount; component++)
        {
            var first = mdd.FirstSlot[component];
            var last = mdd.FirstSlot[component + 1] - 1;
            var below = 0.0;
            for (var slot = first + 1; slot <= last; slot++)
            {
                below += probabilities[slot - 1];
                excess[slot] = excess[slot - 1] + increments[slot] * below;
            }

            var above = 0.0;
            var loss = 0.0;
            for (var slot = last; slot > first; slot--)
            {
                above += probabilities[slot];
                loss += increments[slot] * above;
                excess[slot - 1] -= loss;
            }
        }

        return excess;
    }
}
