using ReliabilityDsl.Engine.Evaluation;

namespace ReliabilityDsl.Engine.Simulation.EventKernel;

/// <summary>The content of a storage on one sample path. It is linear between two changes of the inflow.</summary>
internal sealed class StorageContent(KernelStorage storage)
{
    private readonly double flowScale = storage.Inflow.OutputScale.ToDouble();

    // The content at the last change of the inflow and its time, with their random parts (see RunningClock).
    private double content, since, randomContent, randomSince;

    /// <summary>Evaluates the net inflow. The caller stages its inputs before <see cref="Update"/>.</summary>
    public IncrementalEvaluator Evaluator { get; } = new(storage.Inflow, []);

    /// <summary>The supply less the demand, within the limit on the rate.</summary>
    public double Inflow { get; private set; }

    /// <summary>The time at which it runs empty if the inflow stays the same.</summary>
    public double EmptyTime => Inflow < 0 ? since - content / Inflow : double.PositiveInfinity;

    /// <summary>The random part of a finite <see cref="EmptyTime"/>.</summary>
    public double RandomEmptyTime => randomSince - randomContent / Inflow;

    public double ContentAt(double time) => Math.Clamp(content + Inflow * (time - since), 0, storage.Capacity);

    public void Start()
    {
        Inflow = 0;
        Set(storage.Start, time: 0);
    }

    /// <summary>Removes what rounding has left at the <see cref="EmptyTime"/>.</summary>
    public void RunEmpty(double time) => Set(0, time);

    /// <summary>Takes the inflow that the staged inputs give, from the current instant on.</summary>
    public void Update(double now, double randomNow)
    {
        var inflow = flowScale * Evaluator.Commit();
        if (inflow == Inflow)
        {
            return;
        }

        content = ContentAt(now);
        var isAtBound = content == 0 || content == storage.Capacity;
        randomContent = isAtBound ? 0 : randomContent + Inflow * (randomNow - randomSince);
        since = now;
        randomSince = randomNow;
        Inflow = inflow;
    }

    private void Set(double amount, double time)
    {
        content = amount;
        since = time;
        randomContent = 0;
        randomSince = 0;
    }
}
