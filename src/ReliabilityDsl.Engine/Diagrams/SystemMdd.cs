using ReliabilityDsl.Engine.Diagrams.Construction;
using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// The structure function φ as a tree of modules, each with its own MDD. It depends only on the physical values of the
/// components, and not on times or probabilities.
/// </summary>
/// <remarks>
/// The <i>variables</i> are numbered with the components first and then the modules. Each variable is an input of at
/// most one module. A <i>rank</i> is the index of a value among the ascending values of its variable. A <i>slot</i> is
/// the index of a pair (variable, rank) in an array that covers all variables.
/// </remarks>
internal sealed class SystemMdd
{
    private readonly Rational[][] values;
    private Gate? root;

    public SystemMdd(StateSpace[] variables, Module[] modules, bool isKnownMonotone)
    {
        Variables = variables;
        ComponentCount = variables.Length;
        Modules = modules;
        IsKnownMonotone = isKnownMonotone;
        values = new Rational[variables.Length + modules.Length][];
        FirstSlot = new int[values.Length + 1];
        for (var variable = 0; variable < values.Length; variable++)
        {
            values[variable] =
                variable < ComponentCount ? variables[variable].Values : modules[variable - ComponentCount].Values;
            FirstSlot[variable + 1] = FirstSlot[variable] + values[variable].Length;
        }

        IsInput = new bool[values.Length];
        foreach (var module in modules)
        {
            foreach (var input in module.Inputs)
            {
                IsInput[input] = true;
            }

            EdgeCount += module.Sum?.EdgeCount ?? module.Mdd.EdgeCount;
            ByteCount += module.Sum?.ByteCount ?? sizeof(int) * (long)module.Mdd.EdgeCount;
        }
    }

    /// <summary>The state space of each component.</summary>
    public StateSpace[] Variables { get; }

    public int ComponentCount { get; }

    /// <summary>The modules. Each comes after the modules that are its inputs, and the last one is φ.</summary>
    public Module[] Modules { get; }

    /// <summary>Whether the gates prove that φ is monotone. If this is false, φ may still be monotone.</summary>
    public bool IsKnownMonotone { get; }

    /// <summary>The components in which φ is a ramp, or null if the MDD was not built from gates.</summary>
    public RampAnalysis? Ramps { get; private init; }

    /// <summary>For each variable, the slot of its lowest value. One more entry holds the number of slots.</summary>
    public int[] FirstSlot { get; }

    /// <summary>For each variable, whether it is an input of some module.</summary>
    public bool[] IsInput { get; }

    /// <summary>The size of the MDDs. For an <see cref="ImplicitSum"/> it is an estimate.</summary>
    public long EdgeCount { get; }

    /// <summary>The memory of the edges and of the implicit sums.</summary>
    public long ByteCount { get; }

    /// <summary>The variable that is φ.</summary>
    public int RootVariable => values.Length - 1;

    /// <summary>All values that φ can take, in ascending order.</summary>
    public Rational[] Values => values[RootVariable];

    public int ComponentSlotCount => FirstSlot[ComponentCount];

    private Monotonicity[]? MonotonicityByComponent =>
        field ??= root is null ? null : MonotonicityRules.InferByComponent(root, ComponentCount);

    /// <summary>Builds the MDDs of φ. They are valid only if <see cref="DomainErrorCheck"/> finds no error.</summary>
    /// <exception cref="LimitException">The budget is exceeded.</exception>
    public static SystemMdd Build(StructureGraph structure, ResourceBudget budget) =>
        Build(structure.Factory, structure.Root, budget);

    /// <summary>Builds the MDDs of any gate over the components of the factory.</summary>
    public static SystemMdd Build(GateFactory factory, Gate root, ResourceBudget budget)
    {
        var variables = factory.Variables;
        var modules = ModuleTreeBuilder.Build(variables, root, budget);
        return new SystemMdd(variables, modules, !root.Monotonicity.HasFlag(Monotonicity.Decreasing))
        {
            root = root,
            Ramps = new RampAnalysis(root, variables.Length),
        };
    }

    /// <summary>Returns the same with no implicit sums, for an algorithm that reads <see cref="Module.Mdd"/>.</summary>
    /// <exception cref="LimitException">The budget is exceeded.</exception>
    public SystemMdd StoreNodes(ResourceBudget budget)
    {
        Module Store(Module module) => module.Sum is { } sum
            ? new Module(module.Inputs, sum.StoreNodes(budget), module.Values) { Monotonicity = module.Monotonicity }
            : module;

        return Array.TrueForAll(Modules, module => module.Sum is null)
            ? this
            : new(Variables, Array.ConvertAll(Modules, Store), IsKnownMonotone) { root = root, Ramps = Ramps };
    }

    /// <summary>
    /// Returns what the gates prove about φ as a function of one component. For example, a margin increases with each
    /// generator and decreases with the load. A constant function counts as increasing.
    /// </summary>
    public Monotonicity MonotonicityIn(int component) =>
        IsKnownMonotone || MonotonicityByComponent?[component] == Monotonicity.None
            ? Monotonicity.Increasing
            : MonotonicityByComponent?[component] ?? Monotonicity.Mixed;

    public Rational[] ValuesOf(int variable) => values[variable];

    /// <summary>Returns the lowest rank with φ ≥ level, or the number of values if there is none.</summary>
    public int ThresholdRank(Rational level) =>
        Array.BinarySearch(Values, level) is var index && index < 0 ? ~index : index;

    /// <summary>Returns the rank of φ.</summary>
    /// <param name="ranks">The ranks by variable. The caller sets those of components, and this sets the rest.</param>
    public int Evaluate(int[] ranks)
    {
        for (var module = 0; module < Modules.Length; module++)
        {
            ranks[ComponentCount + module] = Modules[module].Evaluate(ranks);
        }

        return ranks[RootVariable];
    }

    /// <summary>Returns f(to) − f(from) for two ranks of a component.</summary>
    /// <param name="increments">For each slot, f(rank) − f(rank − 1).</param>
    /// <param name="component">The index of the component.</param>
    /// <param name="from">The first rank.</param>
    /// <param name="to">The second rank, which may be lower than the first.</param>
    public double SumIncrements(double[] increments, int component, int from, int to)
    {
        var firstSlot = FirstSlot[component];
        var sum = 0.0;
        for (var rank = Math.Min(from, to) + 1; rank <= Math.Max(from, to); rank++)
        {
            sum += increments[firstSlot + rank];
        }

        return from <= to ? sum : -sum;
    }

    /// <summary>
    /// Returns ranks of the components for which φ has the given rank. An entry is −1 if any rank will do.
    /// </summary>
    public int[] FindWitness(int rankOfPhi)
    {
        var ranks = new int[values.Length];
        Array.Fill(ranks, -1);
        ranks[RootVariable] = rankOfPhi;
        return FindWitness(ranks);
    }

    /// <summary>Returns ranks of the components for which several modules have the given ranks.</summary>
    /// <param name="ranks">For each variable, its required rank or −1. The array is modified.</param>
    public int[] FindWitness(int[] ranks)
    {
        for (var variable = RootVariable; variable >= ComponentCount; variable--)
        {
            if (ranks[variable] >= 0)
            {
                var module = Modules[variable - ComponentCount];
                module.AssignPathTo(module.Mdd.FirstTerminal + ranks[variable], ranks);
            }
        }

        return ranks[..ComponentCount];
    }
}
