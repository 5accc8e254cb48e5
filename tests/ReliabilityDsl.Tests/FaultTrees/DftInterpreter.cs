namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>
/// Runs a dynamic fault tree step by step, with no reduction, and solves the Markov chain of the whole tree. It shares
/// no code with the reader, the language or the engine.
/// </summary>
internal sealed class DftInterpreter
{
    private const char Working = 'w', Failed = 'F', FailSafe = 's', Idle = 'i', Pending = 'p', Done = 'd', Active = 'a';

    private readonly List<DftNode> nodes;
    private readonly int top;
    private readonly int[] gates;
    private readonly (int Trigger, int Event, double Probability)[] dependencies;
    private readonly Dictionary<int, HashSet<int>> modules;
    private readonly HashSet<int> alwaysActive;
    private readonly Dictionary<string, List<(string State, double Rate)>> transitions = [];

    public DftInterpreter(RandomDynamicTree tree)
    {
        nodes = tree.Nodes;
        top = tree.Top;
        int Height(int node) => 1 + nodes[node].Children.Select(Height).DefaultIfEmpty().Max();
        gates = [.. All(node => node.IsGate).OrderBy(Height)];
        dependencies =
        [
            .. from node in nodes
               where node.Type == "pdep"
               from dependent in node.Children.Skip(1)
               select (node.Children[0], dependent, node.Number),
        ];
        modules = All(node => node.Type == "wsp").SelectMany(gate => nodes[gate].Children).Distinct()
            .ToDictionary(child => child, child => Connected(child, []));
        alwaysActive = Connected(top, []);
        alwaysActive.UnionWith(All(_ => true).Except(modules.Values.SelectMany(module => module)));
    }

    /// <summary>The probability of the top event at a time, by uniformization.</summary>
    public double Unreliability(double time)
    {
        var rate = nodes.Where(node => node.Type == "be").Sum(node => node.Number) + 1;
        var current = Start();
        var weight = Math.Exp(-rate * time);
        var sum = 0.0;
        for (var step = 1; step < rate * time || weight > 1e-16; weight *= rate * time / step++)
        {
            sum += weight * current.Where(entry => entry.Key[top] == Failed).Sum(entry => entry.Value);
            var next = new Dictionary<string, double>(current);
            foreach (var (state, probability) in current.Where(entry => entry.Key[top] != Failed))
            {
                foreach (var (target, ownRate) in GetTransitions(state))
                {
                    next[state] -= probability * ownRate / rate;
                    next[target] = next.GetValueOrDefault(target) + probability * ownRate / rate;
                }
            }

            current = next;
        }

        return sum;
    }

    /// <summary>The mean time until the top event. The chain has no cycle.</summary>
    public double Mttf()
    {
        var known = new Dictionary<string, double>();
        double From(string state) => known.TryGetValue(state, out var time) ? time : known[state] = state[top] == Failed
            ? 0
            : (1 + GetTransitions(state).Sum(exit => exit.Rate * From(exit.State)))
                / GetTransitions(state).Sum(exit => exit.Rate);
        return Start().Sum(entry => entry.Value * From(entry.Key));
    }

    private IEnumerable<int> All(Func<DftNode, bool> test) =>
        Enumerable.Range(0, nodes.Count).Where(i => test(nodes[i]));

    // A spare gate belongs to a module, but the module does not go on through it.
    private HashSet<int> Connected(int node, HashSet<int> found)
    {
        if (found.Add(node) && nodes[node].Type != "wsp")
        {
            var parents = All(other => other is { IsGate: true, Type: not "wsp" } && other.Children.Contains(node));
            parents.Concat(nodes[node].Children).ToList().ForEach(next => Connected(next, found));
        }

        return found;
    }

    // A state has three letters for each element (status, activity, and the child in use), and one for each dependency.
    private int Activity(int node) => nodes.Count + node;

    private int Use(int node) => 2 * nodes.Count + node;

    private int Dependency(int index) => 3 * nodes.Count + index;

    private int ChildInUse(char[] state, int gate) => nodes[gate].Children[state[Use(gate)] - '0'];

    private Dictionary<string, double> Start()
    {
        var first = new string(Working, nodes.Count) + new string(Idle, nodes.Count) + new string('0', nodes.Count)
            + new string(Idle, dependencies.Length);
        List<(char[] State, double Probability)> starts = [(first.ToCharArray(), 1)];
        foreach (var node in All(node => node.Initial > 0))
        {
            var p = nodes[node].Initial;
            starts = [.. starts.SelectMany(start => new[]
            {
                (start.State, start.Probability * (1 - p)), (With(start.State, node, Failed), start.Probability * p),
            })];
        }

        return starts.Where(start => start.Probability > 0)
            .SelectMany(start => Settle(Propagate(start.State)!, start.Probability))
            .GroupBy(end => end.State, end => end.Weight)
            .ToDictionary(same => same.Key, same => same.Sum());
    }

    private static char[] With(char[] state, int index, char letter) =>
        [.. state[..index], letter, .. state[(index + 1)..]];

    private List<(string State, double Rate)> GetTransitions(string state) =>
        transitions.GetValueOrDefault(state) ?? (transitions[state] =
        [
            .. from node in All(node => node.Type == "be")
               let rate = nodes[node].Number * (state[Activity(node)] == Active ? 1 : nodes[node].Dormancy)
               where state[node] == Working && rate > 0
               let next = Propagate(With([.. state], node, Failed))
               where next is not null
               from end in Settle(next, rate)
               select end,
        ]);

    // The first dependent event that waits and is allowed to fail does so, until none is left.
    private IEnumerable<(string State, double Weight)> Settle(char[] state, double weight)
    {
        foreach (var (index, (_, dependent, probability)) in dependencies.Index())
        {
            var tried = With(state, Dependency(index), Done);
            if (state[Dependency(index)] == Pending && Propagate(With(tried, dependent, Failed)) is { } next)
            {
                return Settle(next, weight * probability)
                    .Concat(probability < 1 ? Settle(tried, weight * (1 - probability)) : []);
            }
        }

        return [(new string(state), weight)];
    }

    // Returns null if a restriction is broken.
    private char[]? Propagate(char[] state)
    {
        foreach (var gate in gates.Where(gate => state[gate] == Working))
        {
            state[gate] = Evaluate(state, gate);
        }

        // Activation spreads through at most as many levels as there are spare gates.
        Activate(state, alwaysActive);
        var spareGates = Array.FindAll(gates, gate => nodes[gate].Type == "wsp");
        foreach (var gate in spareGates.SelectMany(_ => spareGates))
        {
            var isInCharge = state[gate] == Working && state[Activity(gate)] == Active;
            Activate(state, isInCharge ? modules[ChildInUse(state, gate)] : []);
        }

        foreach (var (index, (trigger, dependent, _)) in dependencies.Index())
        {
            var isBlocked = nodes.Exists(node => node.Type == "seq" && node.Children.Zip(node.Children.Skip(1))
                .Any(pair => pair.Second == dependent && state[pair.First] != Failed));
            if (state[trigger] == Failed && state[Dependency(index)] == Idle)
            {
                state[Dependency(index)] = isBlocked ? Done : Pending;
            }
        }

        var isBroken = nodes.Exists(node => (node.Type == "seq" && !IsInOrder(state, node))
            || (node.Type == "mutex" && node.Children.Count(child => state[child] == Failed) > 1));
        return isBroken ? null : state;
    }

    private void Activate(char[] state, HashSet<int> module) =>
        module.ToList().ForEach(node => state[Activity(node)] = Active);

    private static bool IsInOrder(char[] state, DftNode node) =>
        node.Children.SkipWhile(child => state[child] == Failed).All(child => state[child] != Failed);

    private char Evaluate(char[] state, int gate)
    {
        var node = nodes[gate];
        var failedCount = node.Children.Count(child => state[child] == Failed);
        return node.Type switch
        {
            "vot" when failedCount >= node.Number => Failed,
            "pand" when failedCount == node.Children.Length => Failed,
            "pand" when !IsInOrder(state, node) => FailSafe,
            "por" when state[node.Children[0]] == Failed => Failed,
            "por" when failedCount > 0 => FailSafe,
            "wsp" when state[ChildInUse(state, gate)] == Failed => Claim(state, gate),
            _ => Working,
        };
    }

    private char Claim(char[] state, int gate)
    {
        var inUse = All(node => node.Type == "wsp").Select(other => ChildInUse(state, other)).ToList();
        var next = Array.FindIndex(
            nodes[gate].Children, state[Use(gate)] - '0', child => state[child] != Failed && !inUse.Contains(child));
        if (next >= 0)
        {
            state[Use(gate)] = (char)('0' + next);
        }

        return next >= 0 ? Working : Failed;
    }
}
