namespace ReliabilityDsl.Engine.Stochastic.Renewal;

/// <summary>
/// The state probabilities of a component over time, from the Markov renewal equations. The equations are solved with
/// two tolerances, and therefore on two meshes. The coarse solution gives the error estimate.
/// </summary>
internal sealed class RenewalSolution
{
    private const double FineTolerance = 1e-10, CoarseTolerance = 1e-8;

    private readonly ComponentType type;
    private readonly bool tracksPreviousState;
    private readonly RenewalSolver fine, coarse;

    /// <param name="type">The type of the component.</param>
    /// <param name="times">
    /// Ascending times. The solution extends to the last one, and at each one small probabilities keep their precision.
    /// </param>
    /// <param name="tracksPreviousState">Whether to compute the previous states of a semi-Markov process.</param>
    /// <param name="budget">The limit on time.</param>
    public RenewalSolution(ComponentType type, Rational[] times, bool tracksPreviousState, ResourceBudget budget)
    {
        this.type = type;
        this.tracksPreviousState = tracksPreviousState;
        var kernels = TransitionKernel.CreateAll(type, budget);
        fine = new RenewalSolver(new RenewalMeasures(type, kernels, tracksPreviousState, budget), FineTolerance);
        fine.Solve(times);
        coarse = new RenewalSolver(new RenewalMeasures(type, kernels, tracksPreviousState, budget), CoarseTolerance);
        coarse.Solve(times);
    }

    private StateProbabilities SteadyState =>
        field ??= SteadyStateSolver.Solve(type) with { EntryFrequency = null, Coarse = null };

    public StateProbabilities[] Evaluate(Rational[] times) =>
        Array.ConvertAll(times, time => Evaluate(fine, time) with { Coarse = EvaluateCoarse(time) });

    private StateProbabilities EvaluateCoarse(Rational time) => Evaluate(coarse, time)
        .Perturb(coarse.EstimateError(time.ToDouble()), time.IsZero ? 0 : PolynomialPiece.AbsoluteError);

    private StateProbabilities Evaluate(RenewalSolver solver, Rational time) => time.ToDouble() > solver.SteadyStateTime
        ? SteadyState
        : solver.Measures.Evaluate(time).ToStateProbabilities(type, tracksPreviousState);
}
