using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Simulation.Evaluation;
using ReliabilityDsl.Engine.Simulation.Paths;

namespace ReliabilityDsl.Engine.Simulation;

/// <summary>The values of φ, for the scope of a simulation. They depend on the model alone, not on the seed or the machine.</summary>
/// <param name="Values">Rising.</param>
/// <param name="IsComplete">If not, they are those that a pilot sample met, and the user should be told unless the levels were named.</param>
internal sealed record SystemValues(Rational[] Values, bool IsComplete)
{
    private const long DiagramSteps = 3_000_000, DiagramBytes = 500_000_000, PilotSteps = 5_000_000;
    private const int FewGates = 40, MostPilotValues = 200, MostRounds = 2000;

    /// <summary>From the diagram where that is small, and otherwise from a pilot sample.</summary>
    public static SystemValues Find(StructureGraph circuit, CancellationToken cancellation)
    {
        // For a large circuit the pilot is the cheaper of the two, and often enough.
        var pilot = circuit.Factory.GateCount > FewGates ? FromPilotSample(circuit, cancellation) : null;
        if (pilot is { IsComplete: true })
        {
            return pilot;
        }

        try
        {
            var budget = new ResourceBudget { MaxSteps = DiagramSteps, MaxBytes = DiagramBytes, Cancellation = cancellation };
            var values = SystemMdd.Build(circuit, budget).Values;

            // Of two orders that race, one may finish before or after the other passes the limit. Only their total is always the same.
            budget.SpendSteps(0);
            return new(values, true);
        }
        catch (LimitException)
        {
            return pilot ?? FromPilotSample(circuit, cancellation);
        }
    }

    /// <summary>
    /// Walks from the best states to the worst in random order, and draws states at random, evenly and as in the long run.
    /// If it meets every value that the bounds of φ allow, it has them all.
    /// </summary>
    public static SystemValues FromPilotSample(StructureGraph circuit, CancellationToken cancellation)
    {
        var compiled = new CompiledGateGraph(circuit);
        var chains = new ProcessTable(circuit.Factory.Components, compiled.Uses);
        var (evaluator, walkers) = (new IncrementalEvaluator(compiled, []), new SimulationState(chains) { Random = new RandomStream(0, 0) });
        var (met, count, ranks) = (new HashSet<Rational>(), chains.Processes.Length, new int[chains.Processes.Length]);
        bool HasAll() => circuit.Root.Bounds is { Granularity: { } grain } bounds && (met.Count - 1) * grain == bounds.High - bounds.Low;
        int Best(int component) => chains.Processes[component].Kind.Values.Length - 1;
        int Below(int limit) => (int)(walkers.Random.Uniform() * limit);
        void Note()
        {
            evaluator.Commit();
            evaluator.Steps += 10;
            met.Add(evaluator.ExactValueOf(circuit.Root));
        }

        void Draw(Func<int, int> rank)
        {
            cancellation.ThrowIfCancellationRequested();
            for (var component = 0; component < count; component++)
            {
                walkers.StartAtRandomPhase(component);
                evaluator.StageInput(component, ranks[component] = rank(component));
            }

            evaluator.Steps += count;
            Note();
        }

        for (var round = 0; round < MostRounds && (round == 0 || evaluator.Steps < PilotSteps) && !HasAll(); round++)
        {
            Draw(_ => 0);
            Draw(walkers.RankOf);
            Draw(component => Below(Best(component) + 1));
            Draw(Best);
            var falling = Enumerable.Range(0, count).Where(component => ranks[component] > 0).ToList();
            while (falling.Count > 0 && evaluator.Steps < PilotSteps)
            {
                var place = Below(falling.Count);
                evaluator.StageInput(falling[place], --ranks[falling[place]]);
                Note();
                if (ranks[falling[place]] == 0)
                {
                    falling[place] = falling[^1];
                    falling.RemoveAt(falling.Count - 1);
                }
            }
        }

        Rational[] values = [.. met.Order()];
        var spread = Enumerable.Range(0, MostPilotValues).Select(i => values[(long)i * (values.Length - 1) / (MostPilotValues - 1)]);
        return new(values.Length <= MostPilotValues || HasAll() ? values : [.. spread], HasAll());
    }
}
