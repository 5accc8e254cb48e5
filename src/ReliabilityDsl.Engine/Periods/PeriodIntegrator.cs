using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Periods;

/// <summary>Averages functions of time over the periods of a query.</summary>
internal sealed class PeriodIntegrator
{
    /// <summary>This bounds the error of interpolating a curve. That of its integral is usually far smaller.</summary>
    public const double Tolerance = 1e-9;

    // One call of a solver gets about this many pairs of a time and a component, but at least the minimum of times.
    private const int SolutionsPerCall = 200_000, MinTimesPerCall = 64;

    private readonly PeriodPartition partition;
    private readonly PeriodMesh mesh;
    private readonly ResourceBudget budget;
    private readonly int timesPerCall;

    public PeriodIntegrator(ResolvedQuery query, TimePointSolver solver, ResourceBudget budget)
    {
        this.budget = budget;
        partition = new PeriodPartition(query.When.Periods);
        var kinks = solver.ListKinks(partition.Boundaries[^1]);
        mesh = new PeriodMesh(partition, kinks, solver.DynamicTypes);
        Instants = Array.FindAll(kinks, partition.Covers);
        timesPerCall = TimesPerCall(query.System);
    }

    /// <summary>Passes the values of all functions at some of these ascending times, with the time index.</summary>
    public delegate void Curves(Rational[] times, Action<int, Approximation[]> receive);

    // The times in the periods at which a transition may have a point mass.
    private Rational[] Instants { get; }

    /// <summary>Returns the number of times that a solver should get in one call.</summary>
    public static int TimesPerCall(MultistateSystem system) =>
        Math.Max(MinTimesPerCall, SolutionsPerCall / (system.Components.Length + 1));

    /// <summary>Turns the integrals by interval and function into the averages by period and function.</summary>
    public static Approximation[][] ToAverages(PeriodPartition partition, Approximation[][] integrals) =>
        Array.ConvertAll(partition.IntervalsOfPeriod, intervals =>
        {
            var sums = new Approximation[integrals[0].Length];
            Array.ForEach(integrals[intervals], part => Approximation.AddTo(sums, part));
            var length = (partition.Boundaries[intervals.End] - partition.Boundaries[intervals.Start]).ToDouble();
            return Array.ConvertAll(sums, sum => new Approximation(sum.Value / length, sum.Error / length));
        });

    /// <summary>Returns the averages by period and function.</summary>
    /// <param name="functionCount">The number of functions.</param>
    /// <param name="curves">Gives the values at every time, in order.</param>
    /// <param name="pointMasses">Gives what exact instants add to the integrals, if anything.</param>
    public Approximation[][] Average(int functionCount, Curves curves, Curves? pointMasses = null)
    {
        // The instants come first, because they are cheap and may show that there is no exact method.
        var atInstants = new Approximation[partition.IntervalCount][];
        foreach (var times in pointMasses is null ? [] : Instants.Chunk(timesPerCall))
        {
            pointMasses!(times, (timeIndex, masses) => Approximation.AddTo(
                atInstants[partition.IntervalOf(times[timeIndex])] ??= new Approximation[functionCount], masses));
        }

        void Evaluate((int Piece, double Offset)[] points, Action<Approximation[]> receive)
        {
            foreach (var times in points.Select(point => mesh.Starts[point.Piece] + point.Offset).Chunk(timesPerCall))
            {
                curves(times, (_, values) => receive(values));
            }
        }

        var integrals = new PiecewiseQuadrature(functionCount, Tolerance, budget)
            .Integrate(mesh.Panels, partition.IntervalCount, Evaluate);
        for (var interval = 0; interval < integrals.Length; interval++)
        {
            if (atInstants[interval] is { } masses)
            {
                Approximation.AddTo(integrals[interval], masses);
            }
        }

        return ToAverages(partition, integrals);
    }
}
