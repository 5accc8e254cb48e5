using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>An <c>every</c> event of a periodic test, with its index among the events of the model.</summary>
internal sealed record TestEvent(int Index, string Name, ScalarTerm Period, ScalarTerm First);

/// <summary>The events of all periodic tests of a model. Tests with the same times share their events.</summary>
/// <param name="usedNames">The names of the model's definitions.</param>
internal sealed class TestEvents(IEnumerable<string> usedNames)
{
    private readonly Dictionary<string, TestEvent[]> byTimes = [];
    private readonly Dictionary<object, int> termIds = [];

    public List<TestEvent> All { get; } = [];

    private UniqueNames Names => field ??= new(usedNames);

    /// <summary>Returns events with one period, which occur in this order if they coincide.</summary>
    public TestEvent[] GetOrAdd(ScalarTerm period, params (string Suffix, ScalarTerm First)[] events)
    {
        var key = string.Join(' ', events.Select(each => each.First).Prepend(period).Select(Identify));
        return byTimes.GetValueOrDefault(key) ?? (byTimes[key] = Array.ConvertAll(events, each =>
        {
            var name = Names.Reserve($"test{byTimes.Count + 1}{each.Suffix}");
            All.Add(new TestEvent(All.Count, name, period, each.First));
            return All[^1];
        }));
    }

    public SharedElements ToSharedElements() =>
        All.Count == 0 ? SharedElements.None : new([], [], [.. All.Select(Create)]);

    private static SharedEvent Create(TestEvent test) =>
        new(test.Name, null, null) { Schedule = new PeriodicSchedule(test.Period.Quantity, test.First.Quantity) };

    private string Identify(ScalarTerm term)
    {
        if (term.Quantity.IsConstant)
        {
            return term.Value.ToString();
        }

        termIds.TryAdd(term.Quantity, termIds.Count);
        return term is { Operation: { } operation, Parameter: null }
            ? $"{operation}({string.Join(',', term.Operands.Select(Identify))})"
            : $"#{termIds[term.Quantity]}";
    }
}
