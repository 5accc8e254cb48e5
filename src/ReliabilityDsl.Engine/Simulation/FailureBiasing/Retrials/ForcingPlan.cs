using ReliabilityDsl.Engine.Simulation.EventKernel;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>How failures are forced for one target. It depends only on the model, and threads share it.</summary>
/// <param name="Model">The components.</param>
/// <param name="States">Their rare states.</param>
/// <param name="Guide">The importance function.</param>
/// <param name="Window">The time in which the main path starts retrials.</param>
/// <param name="Threshold">The system has failed if φ is below this.</param>
internal sealed record ForcingPlan(
    KernelModel Model, StateRarity States, CutSetGuide Guide, ForcingWindow Window, double Threshold)
{
    /// <summary>Beyond the <see cref="Order"/>, each depth gets this fraction of the retrials before it.</summary>
    public const double TailRatio = 0.3;

    /// <summary>By depth: the retrials that a path starts during one of its recovery times.</summary>
    public double[] Factors { get; init; } = [];

    /// <summary>The average importance of the states of a main path, or 0 if it is not known.</summary>
    public double MeanImportance { get; init; }

    public bool HasLongRepairs { get; } = Array.Exists(States.Profiles, each => each.IsLongRepair.Contains(true));

    /// <summary>The components that have a failure whose hazard rate falls with age.</summary>
    public int[] WithInfantMortality { get; } =
        [.. from each in States.Profiles.Index() where each.Item.HasInfantMortality.Contains(true) select each.Index];

    /// <summary>The depth up to which retrials stay as frequent. Cut sets know no delays and no stocks.</summary>
    public int Order { get; } = Guide.Order
        + (Array.TrueForAll(Model.Components, each => each.IsIndependent) ? 0 : 1)
        + Model.Resources.Where((_, index) => States.StockRates[index] > 0).Select(each => each.Size).Append(0).Max();

    /// <summary>Whether each candidate is tried, because it may complete a cut set that the guide lacks.</summary>
    public bool LooksAhead { get; } =
        !Guide.IsExhaustive || !Array.TrueForAll(Model.Components, each => each.IsIndependent);

    /// <summary>The shares of the strategies, by experience. The guide knows nothing of speeds.</summary>
    public StrategyValues Mixture { get; } =
        Guide.IsExhaustive && Model.Clocks.All(clock => clock.Speed == KernelClock.None)
            ? new(0.6, 0.15, 0.25)
            : new(0.2, 0.55, 0.25);

    /// <summary>The shortest time that rounding must not hide.</summary>
    public double ShortestTime { get; } = Model.Clocks.Select(clock => clock.Time.Mean).Append(States.Horizon).Min();

    /// <summary>
    /// Whether the retrials of a path take its place for the rest of its life, and not only until their own failure has
    /// ended. A repaired component that soon fails again is then sampled, and not left to a rare chance on the path.
    /// </summary>
    public bool IsReplacedAtFailure(Retrial path) => !path.IsMain && WithInfantMortality.Length > 0;

    public double FactorAt(int depth) => depth < Factors.Length ? Factors[depth] : DefaultFactorAt(depth);

    public double DefaultFactorAt(int depth) => depth < Order ? 1 : TailRatio;
}
