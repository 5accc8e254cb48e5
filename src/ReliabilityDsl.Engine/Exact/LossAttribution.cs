using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Splits the lost output among the components by their Shapley values, with Owen's integral (1972). Let every
/// other component have its own distribution with probability s, and otherwise its best value. The loss of a component
/// is then the integral of ξ(best) − ξ over s from 0 to 1.
/// </summary>
/// <remarks>
/// The integrand is a polynomial in s, of a degree below the number of components. It is a sum of the increments of ξ,
/// so nothing is subtracted, and a very small loss keeps its digits.
/// </remarks>
internal sealed class LossAttribution(SystemMdd mdd, double[] slotProbabilities, ResourceBudget budget)
{
    // This bounds the error of interpolating the polynomial. That of a Gauss rule is about its square.
    private const double Tolerance = 1e-7;

    // With d degraded components on average, the integrand can fall like exp(−d s). The first panel is short enough to
    // show that, and each later one ends this many times further out.
    private const double DegradedInFirstPanel = 8, PanelRatio = 8;

    /// <summary>The number of components. Any later variables keep their distributions.</summary>
    public int ComponentCount { get; init; } = mdd.ComponentCount;

    /// <summary>The variables that stand for dependent components, whose joint distribution is mixed.</summary>
    public JointLoss[] Groups { get; init; } = [];

    /// <summary>For each rank of the root, the increase of φ from the rank before. Null sets the default.</summary>
    [System.Diagnostics.CodeAnalysis.AllowNull]
    public double[] ValueSteps
    {
        get => field ??= [0, .. mdd.Values.Skip(1).Select((value, lower) => (value - mdd.Values[lower]).ToDouble())];
        init;
    }

    /// <summary>Returns the loss of each component.</summary>
    public double[] Compute()
    {
        var degraded = Enumerable.Range(0, ComponentCount)
            .Except(Groups.Select(group => group.Variable))
            .Where(component => mdd.IsInput[component])
            .Select(DegradedProbability)
            .Concat(Groups.SelectMany(x => Enumerable.Repeat(x.MeanDegraded / x.MemberCount, x.MemberCount)))
            .Where(probability => probability > 0)
            .ToList();

        // One Gauss rule is exact up to a degree of twice its order, minus 1.
        var isOneRuleExact = degraded.Count <= 2 * Legendre.Order;
        var end = isOneRuleExact ? 1 : Math.Min(1, DegradedInFirstPanel / degraded.Sum());
        List<QuadraturePanel> panels = [new(0, 0, 0, end)];
        for (; end < 1; end *= PanelRatio)
        {
            panels.Add(new QuadraturePanel(0, 0, end, Math.Min(1, end * PanelRatio)));
        }

        var tolerance = isOneRuleExact ? double.PositiveInfinity : Tolerance;
        var losses = new PiecewiseQuadrature(ComponentCount, tolerance, budget).Integrate(panels, 1, Evaluate)[0];
        return Array.ConvertAll(losses, loss => loss.Value);
    }

    private int BestSlot(int component) => mdd.FirstSlot[component + 1] - 1;

    private double DegradedProbability(int component) =>
        DenseAlgebra.Sum(slotProbabilities.AsSpan(mdd.FirstSlot[component]..BestSlot(component)));

    private void Evaluate((int Piece, double Offset)[] points, Action<Approximation[]> receive)
    {
        foreach (var batch in points.Chunk(Legendre.Order))
        {
            using var memory = new MemoryLease(budget);
            var joint = Array.ConvertAll(batch, point => Array.ConvertAll(Groups, group => group.Mix(point.Offset)));
            var evaluator = new MddEvaluator(mdd, batch.Length, i => MixWithBest(batch[i].Offset, joint[i]), memory);
            foreach (var (increments, mixtures) in evaluator.Increments(1, (_, rank) => ValueSteps[rank]).Zip(joint))
            {
                receive(ComputeGains(increments[0], mixtures));
            }
        }
    }

    private double[] MixWithBest(double ownWeight, JointMixture[] joint)
    {
        var mixture = Array.ConvertAll(slotProbabilities, probability => ownWeight * probability);
        for (var component = 0; component < ComponentCount; component++)
        {
            mixture[BestSlot(component)] += 1 - ownWeight;
        }

        foreach (var (group, own) in Groups.Zip(joint))
        {
            own.Probabilities.CopyTo(mixture, mdd.FirstSlot[group.Variable]);
        }

        slotProbabilities.AsSpan(mdd.FirstSlot[ComponentCount]).CopyTo(mixture.AsSpan(mdd.FirstSlot[ComponentCount]));
        return mixture;
    }

    // ξ(best) − ξ = Σ over the component's increments of increment × P(below it).
    private Approximation[] ComputeGains(double[] increments, JointMixture[] joint)
    {
        var gains = new Approximation[ComponentCount];
        for (var component = 0; component < gains.Length; component++)
        {
            double below = 0, gain = 0;
            for (var slot = mdd.FirstSlot[component] + 1; slot <= BestSlot(component); slot++)
            {
                below += slotProbabilities[slot - 1];
                gain += increments[slot] * below;
            }

            gains[component] = new Approximation(gain, 0);
        }

        foreach (var (group, own) in Groups.Zip(joint))
        {
            gains[group.Variable] = default;
            foreach (var (component, from, to, probability) in own.Restorations)
            {
                gains[component] +=
                    new Approximation(probability * mdd.SumIncrements(increments, group.Variable, from, to), 0);
            }
        }

        return gains;
    }
}
