using ReliabilityDsl.Engine.Simulation.Dependence;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.FailureBiasing;

/// <summary>Adds the down times and the failures of weighted paths to the totals of a rare target.</summary>
internal sealed class RareRecorder(RareTotalsLayout layout, ObservedPath path)
{
    // The totals of the current replication are kept apart, for their powers, and because it may be cancelled.
    private readonly double[] current = new double[layout.TotalCount], completed = new double[layout.TotalCount];
    private readonly RareTotal[] mainTotals = layout.MainTotals;

    // The periods of the target. A time point is a period of length 0, and the steady state has the window.
    private readonly (double From, double To)[] periods = ListPeriods(layout);
    private readonly double outputScale = layout.Graph.OutputScale.ToDouble();
    private readonly double level = (layout.Levels[^1] / layout.Graph.OutputScale).ToDouble();
    private readonly double threshold = layout.Thresholds[^1];

    private bool HasWindow => layout.IsSteadyState || layout.Target.Quantity == RareQuantity.Mttf;

    /// <summary>Returns the time points or the periods of a target. It has one entry if it has neither.</summary>
    public static (double From, double To)[] ListPeriods(RareTotalsLayout layout)
    {
        var (quantity, _, first, count) = layout.Target;
        var when = quantity == RareQuantity.Mttf ? TimeSpecification.SteadyState : layout.Query.When;
        return when.Match<(double, double)[]>(
            () => [(0, 0)],
            times => [.. times[first..(first + count)].Select(time => (time.ToDouble(), time.ToDouble()))],
            all => [.. all[first..(first + count)].Select(period => (period.From.ToDouble(), period.To.ToDouble()))]);
    }

    public void BeginReplication(double windowStart, double windowEnd)
    {
        Array.Clear(current);
        periods[0] = HasWindow ? (windowStart, windowEnd) : periods[0];
    }

    public void EndReplication()
    {
        current[(int)RareHeader.Replications] = 1;
        for (var time = 0; time < periods.Length; time++)
        {
            foreach (var total in mainTotals)
            {
                var index = layout.IndexOf(total, time);
                current[index + 1] = current[index] * current[index];
                current[index + 2] = current[index] * current[index + 1];
            }
        }

        GroupTotals.AddAndClear(current, completed);
    }

    public void Collect(double[] groupSums) => GroupTotals.AddAndClear(completed, groupSums);

    public void AddUnfinished() => current[(int)RareHeader.Unfinished]++;

    /// <summary>Records the time from the last instant of a path to its next one.</summary>
    public void AddInterval(Retrial retrial)
    {
        if (layout.IsLifetime || path.Value >= threshold)
        {
            return;
        }

        // The times are by the clocks of the kernel, where rounding cannot hide a short interval.
        var now = path.Kernel.Clocks.Now;
        for (var time = 0; time < periods.Length; time++)
        {
            var (from, to) = periods[time];
            var point = to * Clock.SameInstantRatio - retrial.Origin;
            var overlap = Math.Min(path.NextTime, to - retrial.Origin) - Math.Max(now, from - retrial.Origin);
            var fraction = (from == to, HasWindow && !retrial.IsMain) switch
            {
                (true, _) => now <= point && point < path.NextTime ? 1 : 0,
                (_, true) => (path.NextTime - now) / (to - from),
                _ => overlap / (to - from),
            };
            if (fraction > 0)
            {
                AddDownState(time, retrial.Weight * fraction);
            }
        }
    }

    /// <summary>Records that the system has failed in the last instant of a path.</summary>
    public void AddFailure(Retrial retrial)
    {
        var now = retrial.Origin + path.Kernel.Clocks.Now;
        for (var time = 0; time < periods.Length; time++)
        {
            var weight = retrial.Weight * WeightOfFailure(now, periods[time], HasWindow && !retrial.IsMain);
            current[layout.IndexOf(RareTotal.Failures, time)] += weight;
            if (layout.HasCauses && weight > 0 && path.FindCauses(threshold) is var causes)
            {
                foreach (var cause in causes)
                {
                    current[layout.CauseIndex(cause, time)] += weight / causes.Count;
                }
            }
        }

        if (layout.Target.Quantity == RareQuantity.Mttf && !retrial.IsMain)
        {
            current[(int)RareHeader.Delay] += retrial.Weight * (now - retrial.DepartureTime);
        }
    }

    /// <summary>Records the end of a path, with the time of its first failure, which may be infinite.</summary>
    public void EndPath(Retrial retrial, double lifetime)
    {
        if (layout.Target.Quantity == RareQuantity.Mttf && retrial.IsMain)
        {
            var (from, to) = periods[0];
            current[(int)RareHeader.WarmupTime] += Math.Min(lifetime, from);
            current[(int)RareHeader.Survivors] += lifetime > from ? 1 : 0;
            current[(int)RareHeader.WindowTime] += Math.Clamp(lifetime, from, to) - from;
        }
    }

    private double WeightOfFailure(double now, (double From, double To) period, bool isOpenEnded)
    {
        var (from, to) = period;
        var isByEnd = now <= to * Clock.SameInstantRatio;
        var isCounted = isOpenEnded || (isByEnd && now > from * Clock.SameInstantRatio);
        return layout.Target.Quantity switch
        {
            RareQuantity.Unreliability when from == to => isByEnd ? 1 : 0,
            RareQuantity.Unreliability => Math.Clamp((to - now) / (to - from), 0, 1),
            RareQuantity.Mttf => isCounted ? 1 : 0,
            _ => isCounted && from < to ? 1 / (to - from) : 0,
        };
    }

    private void AddDownState(int time, double weight)
    {
        current[layout.IndexOf(RareTotal.Down, time)] += weight;
        current[layout.IndexOf(RareTotal.Shortfall, time)] += weight * (level - path.Value) * outputScale;
        current[layout.IndexOf(RareTotal.JustBelow, time)] += path.Value == layout.Thresholds[0] ? weight : 0;
        for (var component = 0; component < path.States.Length; component++)
        {
            var definition = layout.Model.Components[component];
            var best = definition.Type.Rank[definition.Type.BestState];
            if (definition.Type.Rank[path.States[component]] == best)
            {
                continue;
            }

            if (layout.HasDegraded)
            {
                current[layout.DegradedIndex(component, time)] += weight;
            }

            if (layout.CriticalIndex(component) is >= 0 and var index)
            {
                path.Evaluator.StageInput(definition.SystemIndex, best);
                current[index + path.States[component]] += path.Evaluator.EvaluateTrial() >= threshold ? weight : 0;
            }
        }
    }
}
