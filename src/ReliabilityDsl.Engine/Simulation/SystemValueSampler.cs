using ReliabilityDsl.Engine.Evaluation;
using ReliabilityDsl.Engine.Simulation.SamplePaths;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>
/// Searches for the values of φ with a pilot sample. Each round evaluates the worst state vector, one from the steady
/// state, and a uniformly random one. It then degrades the components from the best state vector, in random order.
/// </summary>
internal sealed class SystemValueSampler
{
    // These limits were chosen so that the search is a small part of a simulation.
    private const long MaxSteps = 5_000_000;
    private const int MaxRounds = 2000;
    private const int MaxReportedValues = 200;
    private const int StepsPerValue = 10;

    private readonly Gate root;
    private readonly CancellationToken cancellation;
    private readonly ProcessTable table;
    private readonly SimulationState state;
    private readonly IncrementalEvaluator evaluator;
    private readonly int[] ranks;
    private readonly StateSpace[] variables;
    private readonly HashSet<Rational> found = [];

    public SystemValueSampler(MultistateSystem system, CancellationToken cancellation)
    {
        var structure = StructureGraph.FromSystem(system);
        var graph = new CompiledGateGraph(structure);
        root = structure.Root;
        variables = system.Variables;
        this.cancellation = cancellation;
        table = new ProcessTable(system.Components, graph.Uses);
        state = new SimulationState(table) { Random = new RandomStream(0, 0) };
        evaluator = new IncrementalEvaluator(graph, []);
        ranks = new int[table.ComponentCount];
    }

    /// <summary>Whether every value that the bounds and the granularity of φ allow has been found.</summary>
    private bool IsComplete =>
        root.Bounds is { Granularity: { } step } bounds && (found.Count - 1) * step == bounds.High - bounds.Low;

    public SystemValues Sample()
    {
        for (var round = 0; round < MaxRounds && (round == 0 || evaluator.Steps < MaxSteps) && !IsComplete; round++)
        {
            EvaluateStateVector(_ => 0);
            EvaluateStateVector(state.RankOf);
            EvaluateStateVector(component => RandomBelow(BestRankOf(component) + 1));
            EvaluateStateVector(BestRankOf);
            DegradeInRandomOrder();
        }

        Rational[] values = [.. found.Order()];
        if (values.Length <= MaxReportedValues || IsComplete)
        {
            return new(values, IsComplete);
        }

        var evenlySpaced = Enumerable.Range(0, MaxReportedValues)
            .Select(i => values[(long)i * (values.Length - 1) / (MaxReportedValues - 1)]);
        return new([.. evenlySpaced], IsComplete: false);
    }

    private int BestRankOf(int component) => table.Processes[component].Type.Values.Length - 1;

    private int RandomBelow(int limit) => (int)(state.Random.Uniform() * limit);

    private void EvaluateStateVector(Func<int, int> rankOfComponent)
    {
        cancellation.ThrowIfCancellationRequested();
        for (var component = 0; component < ranks.Length; component++)
        {
            state.StartInSteadyState(component);
            ranks[component] = rankOfComponent(component);
            evaluator.StageInput(component, ranks[component]);
        }

        for (var variable = ranks.Length; variable < variables.Length; variable++)
        {
            evaluator.StageInput(variable, RandomBelow(variables[variable].Values.Length));
        }

        evaluator.Steps += ranks.Length;
        CommitAndRecord();
    }

    private void DegradeInRandomOrder()
    {
        var candidates = Enumerable.Range(0, ranks.Length).Where(component => ranks[component] > 0).ToList();
        while (candidates.Count > 0 && evaluator.Steps < MaxSteps)
        {
            var index = RandomBelow(candidates.Count);
            var component = candidates[index];
            evaluator.StageInput(component, --ranks[component]);
            CommitAndRecord();
            if (ranks[component] == 0)
            {
                candidates[index] = candidates[^1];
                candidates.RemoveAt(candidates.Count - 1);
            }
        }
    }

    private void CommitAndRecord()
    {
        evaluator.Commit();
        evaluator.Steps += StepsPerValue;
        found.Add(evaluator.ExactValueOf(root));
    }
}
