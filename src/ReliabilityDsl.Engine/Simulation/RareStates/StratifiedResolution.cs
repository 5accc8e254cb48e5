using ReliabilityDsl.Engine.Simulation.Estimators;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>The effect of one observation in the <see cref="Strata"/> of one time point.</summary>
/// <param name="strata">The strata.</param>
/// <param name="byStratum">The probability that one observation stands for in each stratum.</param>
internal sealed class StratifiedResolution(Strata strata, double[] byStratum) : SamplingResolution
{
    // This is the stratum for an average that concerns all levels.
    private readonly int highestWithChanges = strata.HasOneValueAboveRareLevels ? 1 : 0;

    public override bool IsRare(int level) => StratumOf(level) > 0;

    public override double OneObservation(AverageSubject subject)
    {
        var stratum = StratumOf(subject.Level);
        return stratum == 0 || subject.Component < 0
            ? byStratum[stratum]
            : Math.Min(byStratum[0], byStratum[stratum] / ProbabilityOfFailingLike(subject.Component, subject.State));
    }

    private int StratumOf(int level) => level < 0 ? highestWithChanges : strata.BelowLevel(level);

    // If the system fails with the component in this state, it also fails in states with at least this probability.
    private double ProbabilityOfFailingLike(int component, int state)
    {
        var own = strata.Distribution.Components[component];
        var type = strata.Distribution.Layout.Query.TypeOf(component);
        if (own.Ranks.Length < type.Values.Length)
        {
            // An impossible value may fail the system where no possible one does, which only plain samples show.
            return 0;
        }

        if (!own.IsMonotone)
        {
            return own.Probabilities.Min();
        }

        return own.Cumulative[state < 0 ? 0 : Array.IndexOf(own.Ranks, type.Rank[state])];
    }
}
