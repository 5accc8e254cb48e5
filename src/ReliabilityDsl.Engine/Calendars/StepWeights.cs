using System.Runtime.InteropServices;
using ReliabilityDsl.Engine.Dependence;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine.Calendars;

/// <summary>A weight for each mode of a schedule, and for each kind of instant.</summary>
internal sealed record ScheduleWeights(Dictionary<int, double> Modes, Dictionary<int, double> Kinds);

/// <summary>
/// The weights that integrate f(t, mode(t)) over a piece of time, where f is smooth in t for each mode. It is enough to
/// know f at the nodes of a panel: its interpolating polynomial is integrated exactly over each step. This is product
/// integration. The failures at the steps are interpolated in the same way.
/// </summary>
internal sealed class StepWeights
{
    private const int Order = Legendre.Order;

    private readonly Schedule schedule;
    private readonly Period piece;
    private readonly long first;
    private readonly Rational[] times;

    /// <param name="schedule">The instants.</param>
    /// <param name="piece">The piece of time.</param>
    /// <param name="includesEnd">Whether an instant at its end is one of its steps.</param>
    public StepWeights(Schedule schedule, Period piece, bool includesEnd)
    {
        this.schedule = schedule;
        this.piece = piece;
        first = schedule.CountUpTo(piece.From);
        times =
            [.. schedule.Between(piece.From, piece.To).Select(schedule.TimeOf).Where(t => includesEnd || t < piece.To)];
    }

    public bool HasSteps => times.Length > 0;

    private double[] Offsets => field ??= Array.ConvertAll(times, time => (time - piece.From).ToDouble());

    /// <summary>The fraction of the time in each mode, and the frequency of each kind of step.</summary>
    public ScheduleWeights Average()
    {
        var weights = new ScheduleWeights([], []);
        var length = piece.Length.ToDouble();
        for (var step = 0; step <= times.Length; step++)
        {
            var duration = (step < times.Length ? times[step] : piece.To) - (step > 0 ? times[step - 1] : piece.From);
            Add(weights.Modes, schedule.ModeAfter(first + step), duration.ToDouble() / length);
            if (step < times.Length)
            {
                Add(weights.Kinds, schedule.KindOf(first + step), 1 / length);
            }
        }

        return weights;
    }

    /// <summary>For each node of a panel, the weights of f at that node in the integral over the panel.</summary>
    public ScheduleWeights[] AtNodes(QuadraturePanel panel)
    {
        Dictionary<int, double[]> modeMoments = [], kindMoments = [];
        var step = Array.BinarySearch(Offsets, panel.From) is var found && found < 0 ? ~found : found + 1;
        for (var lower = -1.0; lower < 1; step++)
        {
            var isInside = step < Offsets.Length && Offsets[step] <= panel.To;
            var (upper, width) = isInside ? panel.Locate(Offsets[step]) : (1, 0);
            DenseAlgebra.AddScaled(
                MomentsOf(modeMoments, schedule.ModeAfter(first + step)), 0.5, Integrate(lower, upper));
            if (isInside)
            {
                DenseAlgebra.AddScaled(
                    MomentsOf(kindMoments, schedule.KindOf(first + step)), 1 / width, Legendre.Basis(upper));
            }

            lower = upper;
        }

        return [.. Enumerable.Range(0, Order).Select(node =>
        {
            // These are the Legendre coefficients of the polynomial that is 1 at this node and 0 at the others.
            var scale = panel.Node(node).Width * Legendre.Weights[node];
            double[] coefficients = [.. Legendre.BasisAtNodes[node].Select((p, k) => scale * (k + 0.5) * p)];
            Dictionary<int, double> Weigh(Dictionary<int, double[]> moments) =>
                moments.ToDictionary(entry => entry.Key, entry => DenseAlgebra.Dot(coefficients, entry.Value));
            return new ScheduleWeights(Weigh(modeMoments), Weigh(kindMoments));
        })];
    }

    private static void Add(Dictionary<int, double> weights, int key, double weight)
    {
        if (weight > 0)
        {
            CollectionsMarshal.GetValueRefOrAddDefault(weights, key, out _) += weight;
        }
    }

    private static double[] MomentsOf(Dictionary<int, double[]> moments, int key) =>
        CollectionsMarshal.GetValueRefOrAddDefault(moments, key, out _) ??= new double[Order];

    // The integral of each basis polynomial. The differences of its antiderivative follow from the recurrence, with
    // the length as a factor, so a short step loses no digits.
    private static double[] Integrate(double lower, double upper)
    {
        var atLower = Legendre.Basis(lower);
        var differences = new double[Order + 1];
        var integrals = new double[Order];
        integrals[0] = differences[1] = upper - lower;
        for (var k = 1; k < Order; k++)
        {
            var product = upper * differences[k] + differences[1] * atLower[k];
            differences[k + 1] = ((2 * k + 1) * product - k * differences[k - 1]) / (k + 1);
            integrals[k] = (differences[k + 1] - differences[k - 1]) / (2 * k + 1);
        }

        return integrals;
    }
}
