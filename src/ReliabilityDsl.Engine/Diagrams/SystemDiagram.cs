using ReliabilityDsl.Engine.Circuits;
using ReliabilityDsl.Engine.Diagrams.Building;

namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>
/// φ as a tree of modules. A <i>variable</i> is a component's place, or the number of components plus a module's place; each is the input
/// of at most one module. A <i>slot</i> numbers one value of one variable. It depends on physical values only, not on times or
/// probabilities.
/// </summary>
internal sealed class SystemDiagram
{
    private readonly Rational[][] values;

    public SystemDiagram(Component[] components, Module[] modules, bool isKnownMonotone)
    {
        (ComponentCount, Modules, IsKnownMonotone) = (components.Length, modules, isKnownMonotone);
        values = [.. components.Select(component => component.Kind.Values), .. modules.Select(module => module.Values)];
        FirstSlot = new int[values.Length + 1];
        for (var variable = 0; variable < values.Length; variable++)
        {
            FirstSlot[variable + 1] = FirstSlot[variable] + values[variable].Length;
        }

        IsInput = new bool[values.Length];
        foreach (var module in modules)
        {
            Array.ForEach(module.Inputs, input => IsInput[input] = true);
            EdgeCount += module.Diagram.EdgeCount;
        }
    }

    public int ComponentCount { get; }

    /// <summary>Each comes after the modules among its inputs. The last is φ.</summary>
    public Module[] Modules { get; }

    /// <summary>Whether the form of φ shows that raising a physical value never lowers it. If false, it may still be so.</summary>
    public bool IsKnownMonotone { get; }

    /// <summary>Null for a diagram that was not built from gates.</summary>
    public Ramps? Ramps { get; private init; }

    /// <summary>For each variable, the slot of its lowest value; then the number of slots.</summary>
    public int[] FirstSlot { get; }

    /// <summary>For each variable, whether some module has it as an input.</summary>
    public bool[] IsInput { get; }

    public long EdgeCount { get; }

    /// <summary>The variable that is φ.</summary>
    public int Root => values.Length - 1;

    /// <summary>All the values that φ can take, rising.</summary>
    public Rational[] Values => values[Root];

    public int ComponentSlots => FirstSlot[ComponentCount];

    /// <summary>It is right only for a structure that has passed <see cref="HazardCheck"/>.</summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public static SystemDiagram Of(StructureCircuit structure, Budget budget) => Of(structure.Circuit, structure.Root, budget);

    public static SystemDiagram Of(Circuit circuit, Gate root, Budget budget) =>
        new(circuit.Components, ModuleTree.Build(circuit, root, budget), !root.Trend.HasFlag(Trend.Falling))
        {
            Ramps = new Ramps(root, circuit.Components.Length),
        };

    public Rational[] ValuesOf(int variable) => values[variable];

    /// <summary>The rank of the lowest value of φ that reaches a level; the number of values if none does.</summary>
    public int Threshold(Rational level) => Array.BinarySearch(Values, level) is var place && place < 0 ? ~place : place;

    /// <summary>The rank of φ. The array has a rank for each variable: the caller sets the components', and this the modules'.</summary>
    public int Evaluate(int[] ranks)
    {
        for (var module = 0; module < Modules.Length; module++)
        {
            var ((inputs, diagram, _), node) = (Modules[module], Diagram.Root);
            while (node < diagram.FirstTerminal)
            {
                node = diagram.Child(node, diagram.LayerOf[node], ranks[inputs[diagram.LayerOf[node]]]);
            }

            ranks[ComponentCount + module] = node - diagram.FirstTerminal;
        }

        return ranks[Root];
    }

    /// <summary>The sum of the steps, by slot, from one rank of a component to another; a fall if the second is lower.</summary>
    public double Rise(double[] steps, int component, int from, int to)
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
    public int[] Witness(int value)
    {
        var ranks = new int[values.Length];
        Array.Fill(ranks, -1);
        ranks[Root] = value;
        return Witness(ranks);
    }

    /// <summary>The same for several modules: given a rank or −1 for each variable, it sets those below a module with a rank.</summary>
    public int[] Witness(int[] ranks)
    {
        for (var variable = Root; variable >= ComponentCount; variable--)
        {
            if (ranks[variable] >= 0)
            {
                var module = Modules[variable - ComponentCount];
                module.Approach(module.Diagram.FirstTerminal + ranks[variable], ranks);
            }
        }

        return ranks[..ComponentCount];
    }
}
