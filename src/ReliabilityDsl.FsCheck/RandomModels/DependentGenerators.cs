using FsCheck;
using FsCheck.Fluent;

namespace ReliabilityDsl.RandomModels;

/// <summary>
/// Generates models with speeds, immediate transitions, events, a crew and a stock. No speed is negative. An immediate
/// transition that another one can cause leads to a later state, so every instant ends.
/// </summary>
internal static class DependentGenerators
{
    private const int MaxMembers = 3, AbsorbingOneIn = 6;

    private static readonly Gen<string> Condition = Gen.Elements(
        "sum(c) < 1", "sum(c) < 2", "sum(c) > 1", "sum(c) == 2", "c[1] is s1", "not x", "min(c) == 0", "max(c) < 2");

    private static readonly Gen<string> Time = Gen.Frequency(
        (6, Gen.Choose(1, 5).Select(mean => $"exponential(mean = {mean})")),
        (2, Gen.Constant("exponential(mean = t)")),
        (1, Gen.Constant("gamma(shape = 2, mean = t)")));

    private static readonly Gen<string> Speed = Sometimes(Gen.OneOf(
        Condition.Select(condition => $" speed {condition}"),
        Condition.Select(condition => $" speed if {condition} then p else 2"),
        Gen.Elements(" speed 1 + sum(c)", " speed 3 / (p + sum(c))")));

    private static readonly Gen<string> Using = Gen.Frequency(
        (6, Gen.Constant("")),
        (4, Gen.Constant(" using fitters")),
        (1, Gen.Constant(" using fitters priority 1")),
        (1, Gen.Elements(" using parts", " using fitters, parts", " using parts priority 1")));

    // Whole times make steps and periodic events fall on the same instants, and keep the common period short.
    private static readonly Gen<string> CalendarSteps =
        from steps in Gen.Choose(0, 2).Zip(Gen.Choose(1, 2), (value, time) => $"{value} for {time}").ArrayOf(2)
        from last in Gen.Elements("1 for 1", "2 for 2", "1")
        select $"{{ {string.Join("; ", steps)}; {last} }}";

    public static Gen<DependentDefinition> Any { get; } = Create(Time.Select(time => $"after {time}"), Condition);

    /// <summary>
    /// The shock is periodic, and the system reads the calendar <c>demand</c>. The calendar <c>shift</c> is each speed
    /// of the first lifecycle, and can raise the alarm.
    /// </summary>
    public static Gen<DependentDefinition> Scheduled { get; } =
        from definition in Create(
            Gen.Choose(1, 3).Zip(Gen.Choose(0, 3), (period, first) => $"every {period} from {first}"),
            Gen.OneOf(Condition, Gen.Elements("shift == 1", "sum(c) < shift")))
        from shift in CalendarSteps
        from demand in CalendarSteps
        let supply = $"({definition.Structure})"
        from structure in Gen.Elements($"{supply} - demand", $"min({supply}, demand)", $"{supply} >= demand")
        select definition with
        {
            Shared = [$"calendar shift {shift}", $"calendar demand {demand}", .. definition.Shared],
            Bodies = [[.. definition.Bodies[0].Select(FollowShift)], .. definition.Bodies[1..]],
            Structure = structure,
        };

    private static BodyLine FollowShift(BodyLine line) =>
        line.Speed.Length == 0 ? line : line with { Speed = " speed shift" };

    private static Gen<DependentDefinition> Create(Gen<string> shockTiming, Gen<string> alarmCondition) =>
        from crew in Gen.Elements(1, 1, 2)
        from stock in Gen.Choose(0, 1)
        from lead in Time
        from timing in shockTiming
        from alarm in alarmCondition
        from bodies in Gen.Elements(2, 2, 3).SelectMany(CreateBody).ArrayOf(2)
        from count in Gen.Choose(2, MaxMembers)
        from members in Gen.Elements(0, 0, 1).ArrayOf(count)
        from structure in Gen.Elements(
            "sum(c)", "sum(c) + x", "min(sum(c), 2 * x)", "x * max(c)", "max(min(c), x)", "c[1] * x + sum(c)",
            "if c[1] > 0 then x else sum(c)", "abs(sum(c) - 2 * x)", "min(c) + x * max(c)")
        select new DependentDefinition(
            [
                $"crew fitters = {crew}", $"stock parts = {stock} lead {lead}", $"event shock {timing}",
                $"event alarm when {alarm}",
            ],
            bodies,
            members,
            structure);

    private static Gen<string> Sometimes(Gen<string> text) => Gen.Frequency((3, Gen.Constant("")), (1, text));

    private static Gen<BodyLine[]> CreateBody(int stateCount) =>
        from isCycle in Gen.Elements(true, true, false)
        from start in Sometimes(Gen.Elements("start s1", "start s0 probability p, s1 probability 1 - p"))
        from states in Gen.CollectToArray(Enumerable.Range(0, stateCount), i => CreateState(i, stateCount, isCycle))
        select (BodyLine[])
        [
            .. states.Select(lines => lines[0]),
            .. start.Length == 0 ? [] : new BodyLine[] { new(start, IsOptional: true) },
            .. states.SelectMany(lines => lines[1..]),
        ];

    // The first line declares the state, and the others are its transitions.
    private static Gen<BodyLine[]> CreateState(int state, int stateCount, bool isCycle) =>
        from value in state == 0 ? Gen.Elements(1, 1, 2) : Gen.Elements(0, 0, 0, 1)
        from time in Time
        from speed in Speed
        from resources in state == 0 ? Sometimes(Using) : Using
        let declaration = $"state s{state} = {value}"
        let hasOneExit = resources.Contains("parts", StringComparison.Ordinal)
        from timed in isCycle
            ? Gen.Constant<BodyLine[]>([new($"{declaration} for {time}", speed, resources)])
            : CreateTimedTransitions(state, stateCount, new BodyLine($"after {time}", speed, resources), hasOneExit)
                .Select(lines => (BodyLine[])[new(declaration), .. lines])
        from immediate in hasOneExit ? Gen.Constant<string[]>([]) : CreateImmediateTransitions(state, stateCount)
        from isAbsorbing in Gen.Choose(1, AbsorbingOneIn).Select(draw => draw == 1 && state == stateCount - 1)
        select (BodyLine[])
        [
            .. isAbsorbing ? [new BodyLine(declaration)] : timed,
            .. immediate.Where(text => text.Length > 0).Select(text => new BodyLine(text, IsOptional: true)),
        ];

    // One transition, two that compete, or two of which one is drawn.
    private static Gen<BodyLine[]> CreateTimedTransitions(int state, int stateCount, BodyLine clock, bool hasOneExit)
    {
        BodyLine To(int step, string probability, BodyLine line) =>
            line with { Text = $"s{state} -> s{(state + step) % stateCount} {probability}{line.Text}" };

        var single = Gen.Constant<BodyLine[]>([To(1, "", clock)]);
        var other = Time.Select(time => new BodyLine($"after {time}"));
        return hasOneExit || stateCount == 2 ? single : Gen.OneOf(
            single,
            other.Select(second => new[] { To(1, "", clock), To(2, "", second) }),
            Gen.OneOf(other, Gen.Constant(clock))
                .Select(second => new[] { To(1, "probability p ", clock), To(2, "probability 1 - p ", second) }));
    }

    private static Gen<string[]> CreateImmediateTransitions(int state, int stateCount)
    {
        var probability = Gen.Elements("", " probability p", " probability 1/3");
        var next = $"s{state} -> s{state + 1}";
        var later = state + 2 < stateCount
            ? Gen.Elements(next, $"s{state} -> s{state + 2}", $"{next} probability p, s{state + 2} probability 1 - p")
            : Gen.Constant(next);
        Gen<string>[] lines =
        [
            Gen.Choose(0, stateCount - 1).Zip(probability, (to, share) => $"s{state} -> s{to}{share} on shock"),
            probability.Select(share => $"{next}{share} on alarm"),
            later.Zip(Condition, (transition, condition) => $"{transition} when {condition}"),
        ];
        return Gen.CollectToArray(state + 1 < stateCount ? lines : lines[..1], Sometimes);
    }
}
