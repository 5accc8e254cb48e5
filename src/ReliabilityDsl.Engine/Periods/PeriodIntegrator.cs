using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Periods;

/// <summary>Averages functions of time over the periods of a query.</summary>
internal sealed class PeriodIntegrator
{
    // This bounds the error of interpolating a curve. That of its integral is usually far smaller.
    private const double Tolerance = 1e-9;

    // One call of a solver gets about this many pairs of a time and a component, but at least the minimum of times.
    private const int SolutionsPerCall = 200_000, MinTimesPerCall = 64;

    private readonly Period[] periods;
    private readonly PeriodPartition partition;
    private readonly PeriodMesh mesh;
    private readonly ResourceBudget budget;
    private readonly int timesPerCall;

    public PeriodIntegrator(ResolvedQuery query, TimePointSolver solver, ResourceBudget budget)
    {
        this.budget = budget;
        periods = query.When.Periods;
        partition = new PeriodPartition(periods);
        var kinks = solver.ListKinks(partition.Boundaries[^1]);
        mesh = new PeriodMesh(partition, kinks, solver.DynamicTypes);
        Instants = Array.FindAll(kinks, time => time.Sign > 0 && partition.IsInPeriod[partition.IntervalOf(time)]);
        timesPerCall = Math.Max(MinTimesPerCall, SolutionsPerCall / (query.System.Components.Length + 1));
    }

    /// <summary>Passes the values of all functions at some of these ascending times, with the time index.</summary>
    public delegate void Curves(Rational[] times, Action<int, Approximation[]> receive);

    // The times in the periods at which a transition may have a point mass.
    private Rational[] Instants { get; }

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
            pointMasses!(times, (timeIndex, masses) =>
                Add(atInstants[partition.IntervalOf(times[timeIndex])] ??= new Approximation[functionCount], masses));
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
        Approximation[] AverageOver(Period period, Range intervals)
        {
            var sums = new Approximation[functionCount];
            foreach (var part in integrals[intervals].Concat(atInstants[intervals].OfType<Approximation[]>()))
            {
                Add(sums, part);
            }

            var length = period.Length.ToDouble();
            return Array.ConvertAll(sums, sum => new Approximation(sum.Value / length, sum.Error / length));
        }

        return [.. periods.Zip(partition.IntervalsOfPeriod, AverageOver)];
    }

    private static void Add(Approximation[] sums, Approximation[] terms)
    {
        for (var i = 0; i < sums.Length; i++)
        {
            sums[i] += terms[i];
        }
    }
}
