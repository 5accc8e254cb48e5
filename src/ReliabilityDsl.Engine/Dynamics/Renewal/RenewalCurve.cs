namespace ReliabilityDsl.Engine.Dynamics.Renewal;

/// <summary>
/// A component's curve from the Markov renewal equations. They are solved twice, to different tolerances and so on different meshes,
/// and the coarser solution is the rough estimate.
/// </summary>
internal sealed class RenewalCurve
{
    private readonly Func<Rational, Occupancy> fine, rough;

    /// <param name="kind">The component.</param>
    /// <param name="times">Rising. The curve reaches the last, and at each of them small probabilities keep their digits.</param>
    /// <param name="recallsEntry">Whether the previous states of a process are wanted.</param>
    /// <param name="budget">For time.</param>
    public RenewalCurve(ComponentKind kind, Rational[] times, bool recallsEntry, Budget budget)
    {
        var kernels = ExitKernel.Of(kind, budget);
        (fine, rough) = (Solve(1e-10, isRough: false), Solve(1e-8, isRough: true));

        Func<Rational, Occupancy> Solve(double tolerance, bool isRough)
        {
            var history = new EntryHistory(kind, kernels, recallsEntry, budget);
            var solver = new RenewalSolver(history, tolerance);
            var end = solver.Solve(times);
            var settled = double.IsFinite(end) ? LongRun.Of(kind) with { EntryRate = null, Rough = null } : null;
            return time =>
            {
                var occupancy = time.ToDouble() > end ? settled! : history.At(time).ToOccupancy(kind, recallsEntry);
                return isRough ? occupancy.Blurred(solver.Error(time.ToDouble()), time.IsZero ? 0 : 100 * Piece.Negligible) : occupancy;
            };
        }
    }

    public Occupancy[] At(Rational[] times) => Array.ConvertAll(times, time => fine(time) with { Rough = rough(time) });
}
