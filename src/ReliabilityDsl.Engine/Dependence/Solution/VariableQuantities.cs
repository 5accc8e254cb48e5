using ReliabilityDsl.Engine.Exact;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Sensitivities;

namespace ReliabilityDsl.Engine.Dependence;

/// <summary>
/// What the MDD says at one time point about its variables, each of which is a group or an independent component. The
/// states of a group's variable are its outputs.
/// </summary>
internal sealed class VariableQuantities(
    ExactSolution solution, int time, ParameterDerivatives? derivatives, ResourceBudget budget)
{
    /// <summary>Stands for the mean of φ where a level is expected.</summary>
    public const int MeanLevel = -1;

    private readonly Dictionary<(int Variable, int Level), double[]> differences = [];

    public SystemQuantities System { get; } = solution.QuantitiesAt(time, derivatives);

    /// <summary>Whether an independent component has a numerical solution.</summary>
    public bool IsNumerical { get; } = Array.Exists(solution.ComponentStates[time], own => own.Coarse is not null);

    /// <summary>If this is not null, the root of the MDD is a supply, from which it gives φ.</summary>
    public DemandMixture? Demand => solution.Demand;

    /// <summary>The mean of a reward on the ranks of the root.</summary>
    public double Expect(double[] reward) => Numerics.DenseAlgebra.Dot(solution.OutputDistribution[time], reward);

    /// <summary>
    /// The loss of each of the first variables, or of their members. The other variables are calendars.
    /// </summary>
    public double[] ComputeLosses(int componentCount, JointLoss[] groups) =>
        new LossAttribution(solution.Mdd, solution.SlotProbabilities[time], budget)
        {
            ComponentCount = componentCount,
            Groups = groups,
            ValueSteps = Demand?.MeanIncrements,
        }.Compute();

    public bool DependsOn(int parameter) => solution.Query.Parameters.DifferentiableParameters.Contains(parameter);

    public double ProbabilityOfChange(int variable, int from, int to) =>
        solution.Comparisons.ProbabilityOfChange(time, variable, RankOf(variable, from), RankOf(variable, to));

    public double MeanAbsoluteChange(int variable, int from, int to) =>
        solution.Comparisons.MeanAbsoluteChange(time, variable, RankOf(variable, from), RankOf(variable, to));

    public double ProbabilityOfCrossing(int variable, int from, int to, int level) =>
        solution.Comparisons.ProbabilityOfCrossing(time, variable, RankOf(variable, from), RankOf(variable, to), level);

    /// <summary>
    /// For each state v of a variable, h(v) − h(u) or ξ(v) − ξ(u), where u is its most probable state. Differences of
    /// distributions are weighted by these, so that a probability near 1 causes no loss of digits.
    /// </summary>
    public double[] DifferencesOf(int variable, int level) => differences.GetValueOrDefault((variable, level))
        ?? (differences[(variable, level)] = ComputeDifferences(variable, level));

    /// <summary>The mean of φ when some variables have other distributions over their states.</summary>
    public double MeanWith(IEnumerable<(int Variable, double[] Probabilities)> replacements)
    {
        var states = solution.ComponentStates[time].ToArray();
        foreach (var (variable, probabilities) in replacements)
        {
            states[variable] = states[variable] with { Probability = probabilities };
        }

        using var changed = new ExactSolution(solution.Mdd, solution.Query, [states], budget) { Demand = Demand };
        return Demand is null
            ? changed.QuantitiesAt(0).Mean
            : Numerics.DenseAlgebra.Dot(changed.OutputDistribution[0], Demand.Mean);
    }

    private int RankOf(int variable, int state) => solution.Query.TypeOf(variable).Rank[state];

    private double[] ComputeDifferences(int variable, int level)
    {
        var probabilities = solution.ComponentStates[time][variable].Probability;
        var usual = Array.IndexOf(probabilities, probabilities.Max());
        if (level != MeanLevel && !solution.Mdd.IsKnownMonotone)
        {
            // The increments have both signs and would cancel. The smaller tail keeps more digits.
            Func<int, double> tail = System.ConditionalUnavailability(variable, usual, level) < 0.5
                ? state => -System.ConditionalUnavailability(variable, state, level)
                : state => System.ConditionalAvailability(variable, state, level);
            return [.. probabilities.Select((_, state) => tail(state) - tail(usual))];
        }

        var increments =
            level == MeanLevel ? solution.MeanIncrements[time][0] : solution.AvailabilityIncrements[time][level];
        var firstSlot = solution.Mdd.FirstSlot[variable];
        var byRank = new double[solution.Mdd.ValuesOf(variable).Length];
        for (var rank = RankOf(variable, usual) + 1; rank < byRank.Length; rank++)
        {
            byRank[rank] = byRank[rank - 1] + increments[firstSlot + rank];
        }

        for (var rank = RankOf(variable, usual) - 1; rank >= 0; rank--)
        {
            byRank[rank] = byRank[rank + 1] - increments[firstSlot + rank + 1];
        }

        return [.. probabilities.Select((_, state) => byRank[RankOf(variable, state)])];
    }
}
