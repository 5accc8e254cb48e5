using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Computes joint importance, which is a mixed difference of ξ, at one time point. The result does not depend on
/// which member is left free, but its rounding error is proportional to that member's own effect. So if digits cancel,
/// the member with the smallest effect is left free.
/// </summary>
internal sealed class JointImportance(ExactSolution solution, int time, MemoryLease memory)
{
    // A sum that is at least this fraction of its terms keeps twelve digits.
    private const double MaxCancellation = 1e-3;

    // Another free member costs another pass, so it must gain at least one digit.
    private const double MinGain = 10;

    private readonly MixedDifferences differences = new(
        solution.Mdd,
        solution.Query,
        solution.SlotProbabilities[time],
        evaluator => ExactSolution.ComputeMeanIncrements(evaluator, solution.Mdd),
        memory);

    public double Compute(JointContrast contrast)
    {
        var members = contrast.Members;
        var free = members is [var first, _] && !differences.IsInManyPairs(first) ? 0 : members.Length - 1;
        var (sum, magnitude) = ComputeWithFree(contrast, free);
        if (Math.Abs(sum) >= MaxCancellation * magnitude)
        {
            return sum;
        }

        double OwnEffect(int member) => Math.Abs(Effect(contrast, member, solution.MeanIncrements[time]));
        var weakest = Enumerable.Range(0, members.Length).MinBy(OwnEffect);
        return OwnEffect(weakest) < OwnEffect(free) / MinGain ? ComputeWithFree(contrast, weakest).Sum : sum;
    }

    private (double Sum, double Magnitude) ComputeWithFree(JointContrast contrast, int free) =>
        differences.Compute(contrast, free, increments => Effect(contrast, free, increments));

    // ξ(state) − ξ(versus) of the member at this index in the contrast.
    private double Effect(JointContrast contrast, int member, double[][] increments)
    {
        var component = contrast.Members[member];
        var rank = solution.Query.TypeOf(component).Rank;
        return solution.Mdd.SumIncrements(
            increments[0], component, rank[contrast.Versus[member]], rank[contrast.States[member]]);
    }
}
