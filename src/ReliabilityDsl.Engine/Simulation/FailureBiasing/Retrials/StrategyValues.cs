namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>
/// One number for each of the three strategies that choose which failure to force. The paths come from a mixture of
/// them, so a way to fail that one strategy starves is still sampled by the others (a defensive mixture).
/// </summary>
/// <param name="Guided">In proportion to the probability of the failure, times the importance after it.</param>
/// <param name="Proportional">In proportion to its probability, among those that cut sets link to the others.</param>
/// <param name="Balanced">Equally, whatever its probability is (balanced failure biasing).</param>
internal readonly record struct StrategyValues(double Guided, double Proportional, double Balanced)
{
    public double Sum => Guided + Proportional + Balanced;

    public static StrategyValues operator +(StrategyValues a, StrategyValues b) =>
        new(a.Guided + b.Guided, a.Proportional + b.Proportional, a.Balanced + b.Balanced);

    public static StrategyValues operator *(StrategyValues a, StrategyValues b) =>
        new(a.Guided * b.Guided, a.Proportional * b.Proportional, a.Balanced * b.Balanced);

    public static StrategyValues operator *(StrategyValues a, double factor) =>
        new(a.Guided * factor, a.Proportional * factor, a.Balanced * factor);

    public static StrategyValues All(double value) => new(value, value, value);
}
