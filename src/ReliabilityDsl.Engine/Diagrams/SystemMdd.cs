using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.Diagrams.Construction;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// φ as a tree of modules. A <i>variable</i> is a component's place, or the number of components plus a module's place; each is the input
/// of at most one module. A <i>slot</i> numbers one value of one variable. It depends on physical values only, not on times or
/// probabilities.
/// </summary>
internal sealed class SystemMdd
{
    private readonly Rational[][] values;

    public SystemMdd(Component[] components, Module[] modules, bool isKnownMonotone)
    {
        (ComponentCount, Modules, IsKnownMonotone) = (components.Length, modules, isKnownMonotone);
        values = [.. components.Select(component => component.Type.Values), .. modules.Select(module => module.Values)];
        FirstSlot = new int[values.Length + 1];
        for (var variable = 0; variable < values.Length; variable++)
        {
            FirstSlot[variable + 1] = FirstSlot[variable] + values[variable].Length;
        }

        IsInput = new bool[values.Length];
        foreach (var module in modules)
        {
            Array.ForEach(module.Inputs, input => IsInput[input] = true);
            EdgeCount += module.Mdd.EdgeCount;
        }
    }

    public int ComponentCount { get; }

    /// <summary>Each comes after the modules among its inputs. The last is φ.</summary>
    public Module[] Modules { get; }

    /// <summary>Whether the form of φ shows that raising a physical value never lowers it. If false, it may still be so.</summary>
    public bool IsKnownMonotone { get; }

    /// <summary>Null for a diagram that was not built from gates.</summary>
    public RampAnalysis? Ramps { get; private init; }

    /// <summary>For each variable, the slot of its lowest value; then the number of slots.</summary>
    public int[] FirstSlot { get; }

    /// <summary>For each variable, whether some module has it as an input.</summary>
    public bool[] IsInput { get; }

    public long EdgeCount { get; }

    /// <summary>The variable that is φ.</summary>
    public int RootVariable => values.Length - 1;

    /// <summary>All the values that φ can take, rising.</summary>
    public Rational[] Values => values[RootVariable];

    public int ComponentSlotCount => FirstSlot[ComponentCount];

    /// <summary>It is right only for a structure that has passed <see cref="DomainErrorCheck"/>.</summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public static SystemMdd Build(StructureGraph structure, ResourceBudget budget) => Build(structure.Factory, structure.Root, budget);

    public static SystemMdd Build(GateFactory circuit, Gate root, ResourceBudget budget) =>
        new(circuit.Components, ModuleTreeBuilder.Build(circuit, root, budget), !root.Monotonicity.HasFlag(Monotonicity.Decreasing))
        {
            Ramps = new RampAnalysis(root, circuit.Components.Length),
        };

    public Rational[] ValuesOf(int variable) => values[variable];

    /// <summary>The rank of the lowest value of φ that reaches a level; the number of values if none does.</summary>
    public int ThresholdRank(Rational level) => Array.BinarySearch(Values, level) is var place && place < 0 ? ~place : place;

    /// <summary>The rank of φ. The array has a rank for each variable: the caller sets the components', and this the modules'.</summary>
    public int Evaluate(int[] ranks)
    {
        for (var module = 0; module < Modules.Length; module++)
        {
            var ((inputs, diagram, _), node) = (Modules[module], Mdd.Root);
            while (node < diagram.FirstTerminal)
            {
                node = diagram.Child(node, diagram.LayerOf[node], ranks[inputs[diagram.LayerOf[node]]]);
            }

            ranks[ComponentCount + module] = node - diagram.FirstTerminal;
        }

        return ranks[RootVariable];
    }

    /// <summary>The sum of the steps, by slot, from one rank of a component to another; a fall if the second is lower.</summary>
    public double SumIncrements(double[] steps, int component, int from, int to)
    {
        var (first, sum) = (FirstSlot[component], 0.0);
        for (var rank = Math.Min(from, to) + 1; rank <= Math.Max(from, to); rank++)
        {
            sum += steps[first + rank];
        }

        return from <= to ? sum : -sum;
    }

    /// <summary>
    /// For each component, the rank of a value such that φ takes this one of its <see cref="Values"/>; −1 where any will do.
    /// </summary>
    public int[] FindWitness(int value)
    {
        var ranks = new int[values.Length];
        Array.Fill(ranks, -1);
        ranks[RootVariable] = value;
        return FindWitness(ranks);
    }

    /// <summary>The same for several modules: given a rank or −1 for each variable, it sets those below a module with a rank.</summary>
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
