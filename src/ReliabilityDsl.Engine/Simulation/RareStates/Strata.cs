namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// Divides the state vectors at one time point by their value of φ. Stratum 0 is above all rare levels, and gets plain
/// samples. Stratum k is below the k-th rare level, and not below the next one.
/// </summary>
internal sealed class Strata
{
    private readonly int[] byLevelsReached;

    /// <param name="distribution">The distribution of the state vector.</param>
    /// <param name="rareLevels">The rare levels, from the highest to the lowest. There may be none.</param>
    public Strata(StateDistribution distribution, List<RareLevel> rareLevels)
    {
        Distribution = distribution;
        RareLevels = rareLevels;
        byLevelsReached = [.. Enumerable.Range(0, distribution.Layout.LevelCount + 1)
            .Select(reached => rareLevels.Count(rare => reached <= rare.Level))];
    }

    public StateDistribution Distribution { get; }

    public List<RareLevel> RareLevels { get; }

    /// <inheritdoc cref="RareLevelPilot.CostlyLevel"/>
    public int? CostlyLevel { get; init; }

    /// <summary>Whether stratum 0 has only the highest value of φ, so that no sample is needed to know it.</summary>
    public bool HasOneValueAboveRareLevels => RareLevels is [var first, ..]
        && Distribution.Layout.Graph.Structure.Root.Bounds?.High <= Distribution.Layout.Query.Levels[first.Level];

    public int OfValue(double value) => byLevelsReached[Distribution.Layout.CountLevelsReached(value)];

    /// <summary>Returns the stratum of the values just below a level.</summary>
    public int BelowLevel(int level) => byLevelsReached[level];
}
