using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Calendars;
using ReliabilityDsl.Engine.Measures;
using static ReliabilityDsl.FaultTrees.OpenPsaUnit;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Evaluates <c>periodic-test</c>, which has 4, 5 or 11 arguments. The last is the time.</summary>
internal static class PeriodicTests
{
    public const string Tag = "periodic-test";

    private const int InstantRepairCount = 4, InstantTestCount = 5, CompleteCount = 11;

    public static bool AcceptsArgumentCount(int count) =>
        count is InstantRepairCount or InstantTestCount or CompleteCount;

    public static TimeFunction Evaluate(ValueWithUnit[] arguments, ValueDecisions decisions)
    {
        int?[] dimensions = arguments.Length switch
        {
            InstantRepairCount => [Rate, Time, Time, Time],
            InstantTestCount => [Rate, Rate, Time, Time, Time],
            _ => [Rate, Rate, Rate, Time, Time, null, Time, null, null, null, Time],
        };
        var inHours = new Queue<TimeFunction>(ValueWithUnit.ToHours(
            [.. arguments.Zip(dimensions).Where(x => x.Second is not null).Select(x => (x.First, x.Second!.Value))]));
        TimeFunction[] values =
            [.. arguments.Zip(dimensions, (x, unit) => unit is null ? x.Function : inHours.Dequeue())];
        var time = BuiltInDistributions.RequireLinearTime(values[^1], decisions);
        if (time.Curve is { } own
            && !(own.Duration is null && decisions.IsZero(own.Start) && decisions.IsZero(time.Offset)))
        {
            throw MissionTime.UnsupportedFunction("the time of a periodic test must be a multiple of the mission time");
        }

        var terms = Array.ConvertAll(values[..^1], value => value.RequireConstant());
        var curve = CreateCurve(terms, time.Curve is null ? ScalarTerm.One : time.Factor, decisions);
        if (time.Curve is not null)
        {
            return TimeFunction.FromCurve(curve);
        }

        // The value has no formula, so any change of an argument needs a new evaluation.
        Array.ForEach([.. terms, time.Offset], decisions.RecordStructural);
        return ScalarTerm.Constant(ComputeAt(curve, time.Offset.RequireNonNegative("the time", decisions).Value));
    }

    // The time of the test passes this many times as fast as the mission time.
    private static TimeCurve.Tested CreateCurve(ScalarTerm[] x, ScalarTerm speed, ValueDecisions decisions)
    {
        ScalarTerm RateOf(int index, string name) => x[index].RequireNonNegative(name, decisions) * speed;
        var first = x.Length + 1 == CompleteCount ? 3 : x.Length - 2;
        var curve = new TimeCurve.Tested(
            x[0].RequirePositive("the failure rate", decisions) * speed,
            x[first].RequirePositive("the time between tests", decisions) / speed,
            x[first + 1].RequireNonNegative("the time of the first test", decisions) / speed)
        {
            RepairRate = first > 1 ? RateOf(first - 1, "the repair rate") : null,
        };
        if (x is not [_, _, _, var interval, _, var atStart, var duration, var available, var detection, var atRestart])
        {
            return curve;
        }

        if (decisions.Compare(duration.RequirePositive("the duration of a test", decisions), interval) > 0)
        {
            throw new OpenPsaValueException(
                OpenPsaCode.OutOfRange, "a test lasts longer than the time between tests",
                "check the order of the arguments");
        }

        decisions.RecordStructural(available);
        return curve with
        {
            Phase = new TestPhase(
                duration / speed,
                RateOf(1, "the failure rate during a test"),
                atStart.RequireProbability("the probability that a test causes a failure", decisions),
                decisions.Sign(available) != 0,
                detection.RequireProbability("the probability that a test detects a failure", decisions),
                atRestart.RequireProbability("the probability of a failure at restart", decisions)),
        };
    }

    private static double ComputeAt(TimeCurve.Tested curve, Rational time)
    {
        var events = new TestEvents([]);
        var model = BasicEventModel.Create(TimeFunction.FromCurve(curve), new ValueDecisions(), events);
        var system = new MultistateSystem(Tag, [new Component(Tag, model.Type)], x => x[0], [])
        {
            Shared = events.ToSharedElements(),
        };
        var query = new AnalysisQuery([Measure.Unavailability]) { When = TimeSpecification.AtTimes(time) };
        var table = new ResultTable();
        ScheduledAnalysis.Run(query.Measures, new ResolvedQuery(system, query, [0, 1]), new ResourceBudget(), table);
        return table.Values[0];
    }
}
