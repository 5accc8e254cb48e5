using ReliabilityDsl.Engine.Simulation.Estimators;
using ReliabilityDsl.Engine.Simulation.StateSampling;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>Adds the weighted state vectors of all <see cref="Strata"/> to the totals of one thread.</summary>
/// <remarks>
/// The importance of a component depends on the states of the others. A vector in which it is critical is rare whether
/// it works or not, but only the failed one is sampled often. So the states of the others are recorded from just one of
/// the strata that the component can lead to: the one that samples them most often (the maximum heuristic of multiple
/// importance sampling). The weight is divided by the probability that the component leads there, and the totals are
/// averaged over all its states.
/// </remarks>
/// <param name="layout">The layout of the totals.</param>
/// <param name="strata">The strata of each time point.</param>
/// <param name="samplers">The states of the components, by time point and component.</param>
/// <param name="plainDensity">The number of plain samples for each batch of the rare levels.</param>
internal sealed class StratifiedRecorder(
    TimePointTotalsLayout layout, Strata[] strata, ComponentStateSampler[][] samplers, double plainDensity)
{
    // This is a rough estimate of the cost of recording one value of a component in one of its positions.
    private const int StepsPerValue = 3;

    private readonly double[] values = new double[layout.Components.Max(offsets => offsets.Type.Values.Length)];
    private readonly double[] stratumProbabilities = new double[strata.Max(each => each.RareLevels.Count) + 1];
    private int timeIndex;

    public ObservationRecorder Recorder => field ??= new(layout, strata.Length)
    {
        TransitionFrequency = (component, pair) => samplers[timeIndex][component].TransitionFrequencies[pair],
    };

    /// <summary>Records a vector, if it lies in the stratum that it was sampled for.</summary>
    public void Observe(int time, int stratum, int[] vector, double weight)
    {
        var recorder = Recorder;
        var components = strata[time].Distribution.Components;
        timeIndex = time;
        recorder.SelectTimePoint(time);
        for (var component = 0; component < vector.Length; component++)
        {
            recorder.StageInput(component, components[component].Ranks[vector[component]]);
        }

        recorder.Evaluator.Steps += vector.Length;
        var value = recorder.Evaluator.Commit();
        if (strata[time].OfValue(value) != stratum)
        {
            return;
        }

        recorder.AddSystemValue(value, weight);
        recorder.Conditionals.StartObservation();
        foreach (var component in layout.ConditionedComponents)
        {
            var rank = components[component].Ranks[vector[component]];
            var state = Array.IndexOf(layout.Components[component].Type.Rank, rank);
            if (recorder.Conditionals.Evaluate(component, new(state, state, state), values))
            {
                AddComponent(component, stratum, weight);
            }
        }
    }

    private void AddComponent(int component, int stratum, double weight)
    {
        var own = strata[timeIndex].Distribution.Components[component];
        var weightOfOthers = ChooseStratum(own) == stratum ? weight / stratumProbabilities[stratum] : 0;
        if (weightOfOthers > 0)
        {
            foreach (var (position, probability) in samplers[timeIndex][component].AllPositions)
            {
                Recorder.AddConditionalValues(component, position, values, weightOfOthers * probability);
                Recorder.Evaluator.Steps += StepsPerValue * own.Ranks.Length;
            }
        }

        if (layout.ReweightingOffset >= 0)
        {
            AddReweighting(component, own, weight, weightOfOthers);
        }
    }

    private int ChooseStratum(ValueDistribution own)
    {
        Array.Clear(stratumProbabilities);
        var best = 0;
        var bestDensity = 0.0;
        for (var index = 0; index < own.Ranks.Length; index++)
        {
            var stratum = strata[timeIndex].OfValue(values[own.Ranks[index]]);
            stratumProbabilities[stratum] += own.Probabilities[index];
            var density = stratumProbabilities[stratum]
                * (stratum == 0 ? plainDensity : strata[timeIndex].RareLevels[stratum - 1].Density);
            if (density > bestDensity)
            {
                best = stratum;
                bestDensity = density;
            }
        }

        return best;
    }

    // At the levels where the component is critical, this replaces the vector's part in the unavailability by the part
    // that it has in the component's totals. Their difference is then exactly 0 where the system cannot fail.
    private void AddReweighting(int component, ValueDistribution own, double weight, double weightOfOthers)
    {
        var highest = double.NegativeInfinity;
        foreach (var value in values.AsSpan(0, layout.Components[component].Type.Values.Length))
        {
            highest = Math.Max(highest, value);
        }

        var offset = timeIndex * layout.TotalCount + layout.ReweightingOffset + component * layout.LevelCount;
        var reached = layout.CountLevelsReached(highest);
        void AddFrom(double value, double part)
        {
            for (var level = layout.CountLevelsReached(value); level < reached; level++)
            {
                Recorder.Totals[offset + level] += part;
            }
        }

        AddFrom(Recorder.Evaluator.Value, -weight);
        for (var index = 0; index < own.Ranks.Length; index++)
        {
            AddFrom(values[own.Ranks[index]], weightOfOthers * own.Probabilities[index]);
        }
    }
}
