using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// Splits the lost output among independent components by their Shapley values, with Owen's integral (1972). Let every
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

    private readonly double[] valueSteps =
        [0, .. mdd.Values.Skip(1).Select((value, lower) => (value - mdd.Values[lower]).ToDouble())];

    /// <summary>Returns the loss of each component.</summary>
    public double[] Compute()
    {
        var degraded = Enumerable.Range(0, mdd.ComponentCount)
            .Where(component => mdd.IsInput[component])
            .Select(DegradedProbability)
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
        var losses = new PiecewiseQuadrature(mdd.ComponentCount, tolerance, budget).Integrate(panels, 1, Evaluate)[0];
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
            var evaluator = new MddEvaluator(mdd, batch.Length, point => MixWithBest(batch[point].Offset), memory);
            foreach (var increments in evaluator.Increments(1, (_, rank) => valueSteps[rank]))
            {
                receive(ComputeGains(increments[0]));
            }
        }
    }

    private double[] MixWithBest(double ownWeight)
    {
        var mixture = Array.ConvertAll(slotProbabilities, probability => ownWeight * probability);
        for (var component = 0; component < mdd.ComponentCount; component++)
        {
            mixture[BestSlot(component)] += 1 - ownWeight;
        }

        return mixture;
    }

    // ξ(best) − ξ = Σ over the component's increments of increment × P(below it).
    private Approximation[] ComputeGains(double[] increments)
    {
        var gains = new Approximation[mdd.ComponentCount];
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

        return gains;
    }
}
