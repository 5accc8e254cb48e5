using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Simulation.Estimation;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation.Experiments;

/// <summary>
/// Natvig's gain. A minimal repair lets a component live on until its cumulative hazard has grown by another exponential variate, and
/// S(t) (−ln S(t)) is the chance that t falls in that extra life. The gain is the part of it in which the component would be critical.
/// </summary>
internal sealed class MinimalRepairEstimator(
    LifetimeTotalsLayout layout, ProcessTable chains, SimulationState walkers, IncrementalEvaluator evaluator, List<(int Place, double Share)> gains)
{
    private readonly double[] marks = new LevelThresholds(layout.Compiled, layout.Scope.Levels).Thresholds;
    private readonly bool rising = layout.Compiled.Structure.Root.Monotonicity == Monotonicity.Increasing;
    private readonly List<ExtraLife> lives = [];

    /// <summary>Whether there may be more to gain once every level has failed.</summary>
    public bool MayGain => lives.Count > 0 || !rising;

    /// <summary>A component that is down from the start has no life to repair.</summary>
    public void Start() => lives.Clear();

    public void Fail(int component, int state, double time)
    {
        var stage = chains.States[chains.Processes[component].FirstStage + state];
        var limit = chains.CumulativeHazard(stage, time) + walkers.Random.Exponential();
        if (limit is > 0 and < Clock.Certain)
        {
            lives.Add(new ExtraLife(component, stage, limit));
        }
    }

    /// <summary>Records a span in which no component moves.</summary>
    public void Pass(double from, double to)
    {
        if (marks.Length == 0 || (rising && evaluator.Value >= marks[^1]))
        {
            return;
        }

        for (var i = lives.Count - 1; i >= 0; i--)
        {
            var life = lives[i];
            evaluator.StageInput(life.Component, 1);
            var (repaired, over) = (evaluator.EvaluateTrial(), false);
            if (repaired != evaluator.Value)
            {
                var end = End(life, from, to);
                over = end < to;
                for (var level = 0; level < marks.Length; level++)
                {
                    if (repaired >= marks[level] != evaluator.Value >= marks[level])
                    {
                        gains.Add((layout.Gain(life.Component, level), Math.Sign(repaired - evaluator.Value) * (end - from)));
                    }
                }
            }

            if (over || (rising && repaired < marks[0]))
            {
                lives[i] = lives[^1];
                lives.RemoveAt(lives.Count - 1);
            }
        }
    }

    // Where in the span the extra life ends, by bisection on the bits of the time, which sort as it does.
    private double End(ExtraLife life, double from, double to)
    {
        bool Lasts(double time) => chains.CumulativeHazard(life.Stage, Math.Min(time, 1e300)) < life.Limit;
        if (Lasts(to) || !Lasts(from))
        {
            return Lasts(from) ? to : from;
        }

        var (low, high) = (BitConverter.DoubleToInt64Bits(from), BitConverter.DoubleToInt64Bits(to));
        while (high - low > 1L << 30)
        {
            var middle = low + (high - low) / 2;
            (low, high) = Lasts(BitConverter.Int64BitsToDouble(middle)) ? (middle, high) : (low, middle);
            evaluator.Steps += 5;
        }

        return BitConverter.Int64BitsToDouble(low + (high - low) / 2);
    }

    private readonly record struct ExtraLife(int Component, OutgoingTransitions Stage, double Limit);
}
