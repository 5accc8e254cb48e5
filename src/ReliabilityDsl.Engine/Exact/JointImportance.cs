using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Mixed differences of ξ at one moment. They are the same whichever member is left free, but their rounding is not: it is a share of
/// that member's own effect. So where digits are lost, the member with the least effect is left free.
/// </summary>
internal sealed class JointImportance(ExactSolution solution, int moment, MemoryLease memory)
{
    // A sum that is at least this share of its terms has twelve digits.
    private const double Sound = 1e-3;

    private readonly MixedDifferences differences = new(
        solution.Diagram, solution.Scope, solution.SlotProbabilities[moment], held => ExactSolution.ComputeMeanIncrements(held, solution.Diagram), memory);

    public double Compute(JointContrast contrast)
    {
        var members = contrast.Members;
        var free = members is [var first, _] && !differences.IsInManyPairs(first) ? 0 : members.Length - 1;
        var (sum, size) = Leaving(contrast, free);
        if (Math.Abs(sum) >= Sound * size)
        {
            return sum;
        }

        double OwnEffect(int member) => Math.Abs(Effect(contrast, member, solution.MeanIncrements[moment]));
        var least = Enumerable.Range(0, members.Length).MinBy(OwnEffect);
        return OwnEffect(least) < OwnEffect(free) / 10 ? Leaving(contrast, least).Sum : sum;
    }

    private (double Sum, double Size) Leaving(JointContrast contrast, int free) =>
        differences.Compute(contrast, free, steps => Effect(contrast, free, steps));

    // ξ(state) − ξ(versus) of the member at this place in the contrast.
    private double Effect(JointContrast contrast, int member, double[][] steps)
    {
        var component = contrast.Members[member];
        var rank = solution.Scope.TypeOf(component).Rank;
        return solution.Diagram.SumIncrements(steps[0], component, rank[contrast.Versus[member]], rank[contrast.States[member]]);
    }
}
