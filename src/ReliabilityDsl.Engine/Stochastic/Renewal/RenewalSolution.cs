namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// A component's curve from the Markov renewal equations. They are solved twice, to different tolerances and so on different meshes,
/// and the coarser solution is the rough estimate.
/// </summary>
internal sealed class RenewalSolution
{
    private readonly Func<Rational, StateProbabilities> fine, rough;

    /// <param name="kind">The component.</param>
    /// <param name="times">Rising. The curve reaches the last, and at each of them small probabilities keep their digits.</param>
    /// <param name="recallsEntry">Whether the previous states of a process are wanted.</param>
    /// <param name="budget">For time.</param>
    public RenewalSolution(ComponentType kind, Rational[] times, bool recallsEntry, ResourceBudget budget)
    {
        var kernels = TransitionKernel.Of(kind, budget);
        (fine, rough) = (Solve(1e-10, isRough: false), Solve(1e-8, isRough: true));

        Func<Rational, StateProbabilities> Solve(double tolerance, bool isRough)
        {
            var history = new RenewalMeasures(kind, kernels, recallsEntry, budget);
            var solver = new RenewalSolver(history, tolerance);
            var end = solver.Solve(times);
            var settled = double.IsFinite(end) ? SteadyStateSolver.Solve(kind) with { EntryFrequency = null, Coarse = null } : null;
            return time =>
            {
                var occupancy = time.ToDouble() > end ? settled! : history.At(time).ToOccupancy(kind, recallsEntry);
                return isRough ? occupancy.Perturb(solver.Error(time.ToDouble()), time.IsZero ? 0 : 100 * PolynomialPiece.Negligible) : occupancy;
            };
        }
    }

    public StateProbabilities[] At(Rational[] times) => Array.ConvertAll(times, time => fine(time) with { Coarse = rough(time) });
}
