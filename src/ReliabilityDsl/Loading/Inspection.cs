using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Circuits;
using ReliabilityDsl.Engine.Circuits.Rewriting;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.Structural;

namespace ReliabilityDsl.Loading;

/// <summary>
/// Finds the faults that only a system's states show: a division by zero that is reached, a negative capacity, a constant φ, an irrelevant
/// component.
/// A look is given a fixed number of steps, so that it is quick on any model and finds the same on every machine.
/// </summary>
internal sealed class Inspection
{
    private const long StepsOfALook = 3_000_000;

    private readonly Declarations declarations;
    private readonly Lazy<StructureCircuit> structure;
    private volatile bool isProvenTotal;
    private volatile SystemDiagram? diagram;
    private volatile Stairs? stairs;

    public Inspection(Declarations declarations, MultistateSystem system)
    {
        (this.declarations, System) = (declarations, system);
        (structure, isProvenTotal) = (new(() => StructureCircuit.Of(system)), declarations.AlwaysHaveValues);
        try
        {
            // Read before the look, which would take a limit of the circuit for its own.
            var circuit = isProvenTotal ? null : Structure;
            Faults = circuit is null ? [] : Look(Hazards) ?? [];
        }
        catch (ModelException fault)
        {
            Faults = [declarations.Explain(system, fault)];
        }
        catch (LimitException limit)
        {
            Faults = [declarations.Explain(system, limit)];
        }
    }

    public MultistateSystem System { get; }

    /// <summary>What a first look found. The other members are for a system that has none.</summary>
    public Diagnostic[] Faults { get; }

    public StructureCircuit Structure => structure.Value;

    public bool HasDiagram => diagram is not null || stairs is not null;

    /// <summary>Takes over what is known of a system with the same φ and physical values, whatever its times and chances.</summary>
    public void ShareDiagram(Inspection twin) =>
        (isProvenTotal, diagram, stairs) = (isProvenTotal || twin.isProvenTotal, twin.diagram, twin.stairs);

    /// <summary>The diagram of φ, built once, after a full proof that φ always has a value.</summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public SystemDiagram Diagram(Budget budget) => diagram ??= !isProvenTotal && Hazards(budget) is [_, ..] faults
        ? throw new InvalidModelException(faults)
        : SystemDiagram.Of(Structure, budget);

    /// <summary>The diagram of the <see cref="Staircase"/> at the question's levels, or null if that of φ is needed or at hand.</summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public SystemDiagram? DiagramOfLevels(Question question, Budget budget)
    {
        if (diagram is not null || !isProvenTotal || !question.NeedsOnlyItsLevels || !Staircase.Serves(Structure, question.Levels!))
        {
            return null;
        }

        var levels = question.Levels!;
        return (stairs = stairs is { } known && known.Levels.SequenceEqual(levels)
            ? known
            : new Stairs(levels, SystemDiagram.Of(Structure.Circuit, Staircase.Of(Structure, levels), budget))).Diagram;
    }

    /// <summary>The diagram, if a look is enough to build it.</summary>
    public SystemDiagram? SmallDiagram() => isProvenTotal ? Look(Diagram) : null;

    /// <summary>What a look at the whole of φ adds to <see cref="Faults"/>.</summary>
    public Diagnostic[] Doubts() => !isProvenTotal
        ? [new(Severity.Note,
            $"the system '{System.Name}' is too large for a quick proof that it always has a value; an analysis will tell")]
        : SmallDiagram() is not { } small ? []
        : small.Values is [var only] ? [declarations.Constant(System, only)]
        : declarations.Irrelevant(System, Look(budget => Irrelevant(small, budget)) ?? []);

    private static T? Look<T>(Func<Budget, T> work)
        where T : class
    {
        try
        {
            return work(new Budget { MaxSteps = StepsOfALook });
        }
        catch (LimitException)
        {
            return null;
        }
    }

    // A component that φ does not name may serve another system, and reading warns of one that none names.
    private int[] Irrelevant(SystemDiagram small, Budget budget) =>
        Array.FindAll(new Coherence(System.Components, small, new Allowance(budget)).Irrelevant, Structure.Circuit.Reads);

    private Diagnostic[] Hazards(Budget budget)
    {
        var faults = Array.ConvertAll(HazardCheck.Reached(Structure, budget), fault => declarations.Explain(System, fault));
        isProvenTotal = faults.Length == 0;
        return faults;
    }

    private sealed record Stairs(Rational[] Levels, SystemDiagram Diagram);
}
