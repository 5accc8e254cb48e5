using ReliabilityDsl.Engine;
using static ReliabilityDsl.FaultTrees.ScalarTerm;

namespace ReliabilityDsl.FaultTrees;

// The components of periodic tests.
internal sealed partial class BasicEventModel
{
    private const string Repair = "repair", Testing = "testing", FailedInTest = "failed_in_test";
    private const string Untested = "untested", FailedUntested = "failed_untested";

    // At exactly the time of a test, Open-PSA tools give the value before it, which is the peak of the curve. A
    // transition has already happened at its time, so those that would hide the peak come this many hours later.
    private static ScalarTerm PeakDelay => Constant(new Rational(1, 1_000_000_000));

    private static BasicEventModel CreateTested(
        TimeCurve.Tested curve, TimeFunction probability, ValueDecisions decisions, TestEvents events)
    {
        var (offset, factor, _) = probability;
        var (states, jumps) = curve.Phase is { } phase
            ? DescribeLongTest(curve, phase, decisions, events)
            : DescribeInstantTest(curve, decisions, events);
        states[0] = states[0] with { InitialProbability = factor };
        EventState[] constant = [new("lost", 0, offset, null), new(Spared, 1, One - offset - factor, null)];
        return new([.. states, .. constant.Where(state => !state.InitialProbability.IsAlwaysZero)], jumps);
    }

    private static (List<EventState>, TestJump[]) DescribeInstantTest(
        TimeCurve.Tested curve, ValueDecisions decisions, TestEvents events)
    {
        List<EventState> states =
            [new(Up, 1, Zero, ExponentialExit(Down, curve.FailureRate, decisions)), new(Down, 0, Zero, null)];
        var test = events.GetOrAdd(curve.Interval, ("", curve.FirstTest + PeakDelay))[0];
        if (curve.RepairRate is not { } rate)
        {
            return (states, [new(Down, test, (Up, One))]);
        }

        states.Add(new(Repair, 0, Zero, ExponentialExit(Up, rate, decisions)));
        return (states, [new(Down, test, (Repair, One))]);
    }

    // A component that is under repair when a test begins takes no part in that test.
    private static (List<EventState>, TestJump[]) DescribeLongTest(
        TimeCurve.Tested curve, TestPhase phase, ValueDecisions decisions, TestEvents events)
    {
        StateExit? Exit(string to, ScalarTerm rate) => ExponentialExit(to, rate, decisions);
        List<EventState> states =
        [
            new(Untested, 1, Zero, Exit(FailedUntested, curve.FailureRate)),
            new(FailedUntested, 0, Zero, null),
            new(Up, 1, Zero, Exit(Down, curve.FailureRate)),
            new(Down, 0, Zero, null),
            new(Testing, phase.IsAvailable ? 1 : 0, Zero, Exit(FailedInTest, phase.FailureRate)),
            new(FailedInTest, 0, Zero, null),
            new(Repair, 0, Zero, Exit(Up, curve.RepairRate! * (One - phase.FailureAtRestart)))
            {
                SecondExit = Exit(Down, curve.RepairRate! * phase.FailureAtRestart),
            },
        ];
        var isContinuous = TimeBounds.IsAtMost(curve.Interval, phase.Duration, decisions);
        var all = events.GetOrAdd(
            curve.Interval,
            ("_end", curve.FirstTest + phase.Duration + (isContinuous ? Zero : PeakDelay)),
            ("_first", curve.FirstTest + PeakDelay),
            ("", curve.FirstTest));
        (string, ScalarTerm)[] begin = [(Testing, One - phase.FailureAtStart), (FailedInTest, phase.FailureAtStart)];
        return (states,
        [
            new(Untested, all[1], begin),
            new(FailedUntested, all[1], (FailedInTest, One)),
            new(Up, all[2], begin),
            new(Down, all[2], (FailedInTest, One)),
            new(Testing, all[0], (Up, One)),
            new(FailedInTest, all[0], (Repair, phase.Detection), (Down, One - phase.Detection)),
        ]);
    }

    private ComponentInteractions? CreateInteractions(int transitionCount)
    {
        int IndexOf(string name) => States.FindIndex(state => state.Name == name);
        ImmediateTransition Create(TestJump jump) => new(
            IndexOf(jump.From),
            [.. jump.Targets.Select(target => (IndexOf(target.To), target.Probability.Quantity))],
            Condition: null,
            jump.Event.Index);
        return Jumps.Length == 0
            ? null
            : new([.. Enumerable.Repeat(ClockControl.Free, transitionCount)], Array.ConvertAll(Jumps, Create));
    }

    /// <summary>What an event of a periodic test does in one state.</summary>
    internal sealed class TestJump(string from, TestEvent test, params (string To, ScalarTerm Probability)[] targets)
    {
        public string From => from;

        public TestEvent Event => test;

        public (string To, ScalarTerm Probability)[] Targets { get; } =
            Array.FindAll(targets, target => !target.Probability.IsAlwaysZero);
    }
}
