using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Numerics;
using ReliabilityDsl.Engine.Statistics;

namespace ReliabilityDsl.Engine.Simulation.Estimators;

/// <summary>The states of one component, as an <see cref="OutputTailPilot"/> needs them.</summary>
/// <param name="Probabilities">The probability of each state.</param>
/// <param name="ExitRates">For time averages, how quickly each state is left. It is null for single samples.</param>
internal sealed record StateOccurrence(double[] Probabilities, double[]? ExitRates = null);

/// <summary>
/// An importance sample of state vectors, which shows how much of an average comes from vectors that the replications
/// are not likely to observe. It depends only on the model, so a merge of shards can repeat it.
/// </summary>
/// <remarks>
/// The proposals take turns. Each moves some probability of every component to all its possible states, to its best
/// state or to its worst state. A draw is weighted against the mixture of all proposals (the balance heuristic).
/// </remarks>
internal sealed class OutputTailPilot
{
    // These limits were chosen so that the pilots of all time points are a small part of a simulation.
    private const int MaxRounds = 500, MinRounds = 10, MaxTrials = 20;
    private const long MaxSteps = 3_000_000;

    // The first proposals change about this many components. The last ones change nearly all.
    private const double FewComponents = 2, Half = 0.5, NearlyAll = 0.99;

    private readonly TimePointTotalsLayout layout;
    private readonly StateOccurrence[] components;
    private readonly int[] used;

    // By component: the rank of the value of its most probable state.
    private readonly int[] usualRanks;

    // By proposal, and then for each state of each used component. The states of a component begin at its offset.
    private readonly double[][] cumulative, logRatios;
    private readonly int[] offsets, ranks;
    private readonly List<(double Value, double Probability, double ExitRate)> draws = [];

    public OutputTailPilot(TimePointTotalsLayout layout, StateOccurrence[] components)
    {
        this.layout = layout;
        this.components = components;
        used = [.. Enumerable.Range(0, components.Length).Where(layout.Graph.Uses)];
        usualRanks = [.. components.Select((each, component) =>
            layout.Query.TypeOf(component).Rank[Array.IndexOf(each.Probabilities, each.Probabilities.Max())])];
        var few = Math.Min(FewComponents / used.Length, Half);
        (double Shift, int Direction)[] proposals =
            [(0, 0), (few, 0), (Half, 0), (Half, 1), (Half, -1), (NearlyAll, 1), (NearlyAll, -1)];
        var probabilities = Array.ConvertAll(
            proposals, each => Array.ConvertAll(used, component => Propose(component, each.Shift, each.Direction)));
        cumulative = Array.ConvertAll(probabilities, each => each.SelectMany(q => CumulativeSums.Compute(q)).ToArray());
        logRatios = Array.ConvertAll(probabilities, each => each.Zip(used, LogRatios).SelectMany(x => x).ToArray());
        ranks = [.. used.SelectMany(component => layout.Query.TypeOf(component).Rank)];
        offsets = new int[used.Length + 1];
        for (var i = 0; i < used.Length; i++)
        {
            offsets[i + 1] = offsets[i] + components[used[i]].Probabilities.Length;
        }

        Sample();
    }

    /// <summary>Returns how far the mean of a function of φ may be from what the replications show.</summary>
    /// <param name="function">The function of φ.</param>
    /// <param name="totalWeight">The number of samples, or the time that all replications observe together.</param>
    /// <param name="replicationWeight">The part of that weight which one replication has.</param>
    /// <remarks>
    /// A visit to a vector adds its deviation from the mean, times its duration. So a rare long outage stands out among
    /// short ones, although φ has the same value in both.
    /// </remarks>
    public double UnobservedMean(Func<double, double> function, double totalWeight, double replicationWeight)
    {
        var mean = draws.Sum(draw => draw.Probability * function(draw.Value)) / draws.Sum(draw => draw.Probability);
        double OfSide(int sign) => UnobservedTail.MeanExcess(draws.Select(draw =>
        {
            var rate = draw.ExitRate + 1 / replicationWeight;
            var frequency = rate * draw.Probability / draws.Count;
            return new WeightedDraw(sign * (function(draw.Value) - mean) / rate, frequency, frequency * totalWeight);
        }));
        return Math.Max(OfSide(1), OfSide(-1));
    }

    private double[] LogRatios(double[] proposal, int component) =>
        [.. proposal.Zip(components[component].Probabilities, (q, p) => Math.Log(q) - Math.Log(p))];

    private double[] Propose(int component, double shift, int direction)
    {
        var probabilities = components[component].Probabilities;
        var ownRanks = layout.Query.TypeOf(component).Rank;
        int[] scores = [.. probabilities.Select((p, state) => p > 0 ? direction * ownRanks[state] : int.MinValue)];
        var best = scores.Max();
        var share = shift / scores.AsSpan().Count(best);
        return [.. probabilities.Select((p, state) => (1 - shift) * p + (scores[state] == best ? share : 0))];
    }

    private void Sample()
    {
        var evaluator = new IncrementalEvaluator(layout.Graph, []);
        var random = new RandomStream(0, 0);
        var maxSteps = MaxSteps / layout.Query.When.Count;
        for (var round = 0; round < MinRounds || (round < MaxRounds && evaluator.Steps < maxSteps); round++)
        {
            foreach (var proposal in cumulative)
            {
                Draw(proposal, evaluator, ref random);
            }
        }
    }

    private void Draw(double[] proposal, IncrementalEvaluator evaluator, ref RandomStream random)
    {
        var logs = new double[logRatios.Length];
        var unusual = new List<(int Component, double ExitRate)>();
        for (var i = 0; i < used.Length; i++)
        {
            var component = used[i];
            var state = random.Choose(proposal.AsSpan(offsets[i]..offsets[i + 1]));
            var rank = ranks[offsets[i] + state];
            evaluator.StageInput(component, rank);
            if (rank != usualRanks[component] && components[component].ExitRates is { } rates)
            {
                unusual.Add((component, rates[state]));
            }

            for (var other = 0; other < logs.Length; other++)
            {
                logs[other] += logRatios[other][offsets[i] + state];
            }
        }

        evaluator.Commit();
        evaluator.Steps += used.Length;
        var value = evaluator.ExactValueOf(layout.Graph.Structure.Root).ToDouble();
        draws.Add((value, 1 / logs.Average(Math.Exp), ExitRate(unusual, evaluator)));
    }

    // A visit ends when a critical component returns to its usual value. If none is critical, it lasts about as long as
    // the slowest one stays. The others do not matter, however quickly they change.
    private double ExitRate(List<(int Component, double ExitRate)> unusual, IncrementalEvaluator evaluator)
    {
        bool IsCritical(int component)
        {
            evaluator.StageInput(component, usualRanks[component]);
            return evaluator.EvaluateTrial() != evaluator.Value;
        }

        var rate = unusual.Count > MaxTrials
            ? unusual.Sum(each => each.ExitRate)
            : unusual.Where(each => IsCritical(each.Component)).Sum(each => each.ExitRate);
        return rate > 0 || unusual.Count == 0 ? rate : unusual.Min(each => each.ExitRate);
    }
}
