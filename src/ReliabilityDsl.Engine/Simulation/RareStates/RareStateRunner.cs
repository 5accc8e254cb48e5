using ReliabilityDsl.Engine.Replications;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.RareStates;

/// <summary>
/// Runs the replications of a <see cref="RareStateExperiment"/>. Each is a plain sample of every time point. The first
/// one of a group, and then one in every <c>samplesPerBatch</c>, also runs a batch of every rare level.
/// </summary>
internal sealed class RareStateRunner(
    RareStateTotals layout, Strata[] strata, StratifiedRecorder recorder, long samplesPerBatch) : ReplicationRunner
{
    private readonly double[] totals = new double[layout.Count];
    private readonly double[] ofBatch = new double[layout.Count];
    private readonly double[] observed = new double[layout.ObservedCount];
    private readonly FailureTester?[] testers = new FailureTester?[strata.Length];
    private readonly int[][] vectors = Array.ConvertAll(strata, each => each.Distribution.CreateIntactVector());

    public override void Run(RandomStream random, CancellationToken cancellation)
    {
        recorder.Recorder.StartReplication(ref random);
        if (IndexInGroup % samplesPerBatch == 0 && !TryRunBatches(ref random, cancellation))
        {
            return;
        }

        for (var time = 0; time < strata.Length; time++)
        {
            strata[time].Distribution.Sample(vectors[time], ref random);
            recorder.Observe(time, stratum: 0, vectors[time], weight: 1);
        }

        totals[RareStateTotals.SampleCount]++;
    }

    public override void Collect(double[] groupSums)
    {
        MoveObservations(totals, RareStateTotals.PlainOffset);
        GroupTotals.AddAndClear(totals, groupSums);
    }

    private void MoveObservations(double[] target, int offset)
    {
        recorder.Recorder.MoveTotalsTo(observed);
        for (var i = 0; i < observed.Length; i++)
        {
            target[offset + i] += observed[i];
        }

        Array.Clear(observed);
    }

    // The batches of all levels count together, or not at all.
    private bool TryRunBatches(ref RandomStream random, CancellationToken cancellation)
    {
        MoveObservations(totals, RareStateTotals.PlainOffset);
        for (var time = 0; time < strata.Length; time++)
        {
            for (var stratum = 1; stratum <= strata[time].RareLevels.Count; stratum++)
            {
                RunBatch(time, stratum, ref random, cancellation);
            }
        }

        MoveObservations(ofBatch, layout.RareOffset);
        if (cancellation.IsCancellationRequested)
        {
            Array.Clear(ofBatch);
            return false;
        }

        ofBatch[RareStateTotals.BatchCount] = 1;
        GroupTotals.AddAndClear(ofBatch, totals);
        return true;
    }

    private void RunBatch(int time, int stratum, ref RandomStream random, CancellationToken cancellation)
    {
        var level = strata[time].RareLevels[stratum - 1];
        var tester = testers[time] ??= new FailureTester(strata[time].Distribution);
        tester.Level = level.Level;
        double annealed = 0, remainder = 0, ofCuts = 0;
        var vector = vectors[time];
        foreach (var (index, (schedule, particleCount)) in level.Annealings.Index())
        {
            var annealer = new Annealer(tester, schedule, particleCount);
            annealer.Start(ref random);
            while (!annealer.IsFinished && !cancellation.IsCancellationRequested)
            {
                annealer.Advance(ref random, cancellation);
            }

            var later = level.Annealings[(index + 1)..];
            foreach (var (particle, values) in cancellation.IsCancellationRequested ? [] : annealer.Particles.Index())
            {
                strata[time].Distribution.Sample(vector, ref random);
                Array.ForEach(schedule.Start.Components, component => vector[component] = values[component]);
                if (Array.Exists(later, other => tester.IsFailedByOnly(other.Schedule.Start.Components, vector)))
                {
                    continue;
                }

                var weight = annealer.WeightOf(particle);
                annealed += weight;
                if (level.Cuts.CountContainedIn(vector) == 0)
                {
                    remainder += weight;
                    recorder.Observe(time, stratum, vector, weight);
                }
            }
        }

        for (var sample = 0; sample < level.CutSampleCount && !cancellation.IsCancellationRequested; sample++)
        {
            var weight = level.Cuts.Sample(vector, ref random) / level.CutSampleCount;
            recorder.Observe(time, stratum, vector, weight);
            ofCuts += strata[time].OfValue(recorder.Recorder.Evaluator.Value) >= stratum ? weight : 0;
        }

        WeightStatistics.Add(
            ofBatch.AsSpan(layout.WeightsOffset(time, level.Level)), annealed, remainder, ofCuts, level.Probability);
    }
}
