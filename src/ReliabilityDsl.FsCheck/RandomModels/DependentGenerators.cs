using FsCheck;
using FsCheck.Fluent;

namespace ReliabilityDsl.RandomModels;

/// <summary>
/// Generates models with speeds, immediate transitions, events, a crew and a stock. No speed is negative. An immediate
/// transition that another one can cause leads to a later state, so every instant ends.
/// </summary>
internal static class DependentGenerators
{
    private const int MaxMembers = 3;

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

    public static Gen<DependentDefinition> Any { get; } =
        from crew in Gen.Elements(1, 1, 2)
        from stock in Gen.Choose(0, 1)
        from lead in Time
        from interval in Time
        from alarm in Condition
        from bodies in Gen.Elements(2, 2, 3).SelectMany(CreateBody).ArrayOf(2)
        from count in Gen.Choose(2, MaxMembers)
        from members in Gen.Elements(0, 0, 1).ArrayOf(count)
        from structure in Gen.Elements(
            "sum(c)", "sum(c) + x", "min(sum(c), 2 * x)", "x * max(c)", "max(min(c), x)", "c[1] * x + sum(c)",
            "if c[1] > 0 then x else sum(c)", "abs(sum(c) - 2 * x)", "min(c) + x * max(c)")
        select new DependentDefinition(
            [
                $"crew fitters = {crew}", $"stock parts = {stock} lead {lead}", $"event shock after {interval}",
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
        from isLeft in Gen.Frequency((state == stateCount - 1 ? 5 : 1, Gen.Constant(true)), (state == stateCount - 1 ? 1 : 0, Gen.Constant(false)))
        from isDrawn in Gen.Elements(false, false, true)
        from others in resources.Contains("parts", StringComparison.Ordinal)
            ? Gen.Constant<string[]>([])
            : CreateOtherTransitions(state, stateCount, canCompete: !isCycle && !isDrawn)
        let declaration = $"state s{state} = {value}"
        let next = $"s{(state + 1) % stateCount}"
        let targets = isDrawn && stateCount > 2 ? $"{next} probability p, s{(state + 2) % stateCount} probability 1 - p" : next
        let timed = new BodyLine(isCycle ? $"{declaration} for {time}" : $"s{state} -> {targets} after {time}", speed, resources)
        select (BodyLine[])
        [
            .. isCycle && isLeft ? [] : new BodyLine[] { new(declaration) },
            .. isLeft ? [timed] : Array.Empty<BodyLine>(),
            .. others.Where(text => text.Length > 0).Select(text => new BodyLine(text, IsOptional: true)),
        ];

    private static Gen<string[]> CreateOtherTransitions(int state, int stateCount, bool canCompete)
    {
        var any = Gen.Choose(0, stateCount - 1).Select(target => $"s{state} -> s{target}");
        var probability = Gen.Elements("", " probability p", " probability 1/3");
        var later = state + 2 < stateCount
            ? Gen.Elements($"s{state + 1}", $"s{state + 2}", $"s{state + 1} probability p, s{state + 2} probability 1 - p")
            : Gen.Constant($"s{state + 1}");
        var none = Gen.Constant("");
        var hasLater = state + 1 < stateCount;
        Gen<string>[] lines =
        [
            Sometimes(any.Zip(probability, (transition, share) => $"{transition}{share} on shock")),
            hasLater ? Sometimes(probability.Select(share => $"s{state} -> s{state + 1}{share} on alarm")) : none,
            hasLater ? Sometimes(later.Zip(Condition, (targets, condition) => $"s{state} -> {targets} when {condition}")) : none,
            canCompete && stateCount > 2
                ? Sometimes(Time.Select(time => $"s{state} -> s{(state + 2) % stateCount} after {time}"))
                : none,
        ];
        return Gen.CollectToArray(lines, line => line);
    }
}
