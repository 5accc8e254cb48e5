using ReliabilityDsl.Engine.Measures;

namespace ReliabilityDsl;

// The measures of the crews and stocks that components share. Their rows name them under the key "component".
public sealed partial class Measure
{
    /// <summary>The mean fraction of a crew's members that are at work.</summary>
    public static Measure Utilisation { get; } = new(
        "utilisation",
        MeasureKeys.Crew,
        "The mean fraction of the crew's members that are at work.")
    {
        RequiredQuantities = RequiredQuantities.Resources,
        NotApplicableReason = query => query.System.Shared.Crews.Length > 0 ? null : "the model has no crew",
        SystemFormula = (system, key) => system.BusyMembers(key.Item) / system.Query.System.Shared.Crews[key.Item].Size,
    };

    /// <summary>The mean number of components that wait for a member of a crew, or for a part from a stock.</summary>
    public static Measure QueueLength { get; } = new(
        "queue-length",
        MeasureKeys.Crew | MeasureKeys.Stock,
        "The mean number of components that wait for the crew, or for a part from the stock.")
    {
        RequiredQuantities = RequiredQuantities.Resources,
        NotApplicableReason = query =>
            query.System.Shared is { Crews: [], Stocks: [] } ? "the model has no crew and no stock" : null,
        SystemFormula = (system, key) => system.QueueLength(key.Item),
    };

    private static Measure[] ResourceMeasures => [Utilisation, QueueLength];
}
