using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;

namespace ReliabilityDsl.Loading;

/// <summary>
/// Finds the faults that only a system's states show: a division by zero that is reached, a negative capacity, a constant φ, an irrelevant
/// component.
/// A look is given a fixed number of steps, so that it is quick on any model and finds the same on every machine.
/// </summary>
internal sealed class CompiledSystem
{
    private const long StepsOfALook = 3_000_000;

    private readonly ModelDeclarations declarations;
    private readonly Lazy<StructureGraph> structure;
    private volatile bool isProvenTotal;
    private volatile SystemMdd? diagram;
    private volatile Stairs? stairs;

    public CompiledSystem(ModelDeclarations declarations, MultistateSystem system)
    {
        (this.declarations, System) = (declarations, system);
        (structure, isProvenTotal) = (new(() => StructureGraph.FromSystem(system)), declarations.IsFreeOfDomainErrors);
        try
        {
            // Read before the look, which would take a limit of the circuit for its own.
            var circuit = isProvenTotal ? null : Structure;
            Errors = circuit is null ? [] : Look(Hazards) ?? [];
        }
        catch (ModelException fault)
        {
            Errors = [declarations.Locate(system, fault)];
        }
        catch (LimitException limit)
        {
            Errors = [declarations.Locate(system, limit)];
        }
    }

    public MultistateSystem System { get; }

    /// <summary>What a first look found. The other members are for a system that has none.</summary>
    public Diagnostic[] Errors { get; }

    public StructureGraph Structure => structure.Value;

    public bool HasMdd => diagram is not null || stairs is not null;

    /// <summary>Takes over what is known of a system with the same φ and physical values, whatever its times and chances.</summary>
    public void ShareMdd(CompiledSystem twin) =>
        (isProvenTotal, diagram, stairs) = (isProvenTotal || twin.isProvenTotal, twin.diagram, twin.stairs);

    /// <summary>The diagram of φ, built once, after a full proof that φ always has a value.</summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public SystemMdd GetMdd(ResourceBudget budget) => diagram ??= !isProvenTotal && Hazards(budget) is [_, ..] faults
        ? throw new InvalidModelException(faults)
        : SystemMdd.Build(Structure, budget);

    /// <summary>The diagram of the <see cref="LevelQuantization"/> at the question's levels, or null if that of φ is needed or at hand.</summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public SystemMdd? GetMddOfLevels(AnalysisQuery question, ResourceBudget budget)
    {
        if (diagram is not null || !isProvenTotal || !question.NeedsOnlyItsLevels || !LevelQuantization.IsApplicable(Structure, question.Levels!))
        {
            return null;
        }

        var levels = question.Levels!;
        return (stairs = stairs is { } known && known.Levels.SequenceEqual(levels)
            ? known
            : new Stairs(levels, SystemMdd.Build(Structure.Factory, LevelQuantization.Quantize(Structure, levels), budget))).Diagram;
    }

    /// <summary>The diagram, if a look is enough to build it.</summary>
    public SystemMdd? GetMddIfSmall() => isProvenTotal ? Look(GetMdd) : null;

    /// <summary>What a look at the whole of φ adds to <see cref="Errors"/>.</summary>
    public Diagnostic[] FindWarnings() => !isProvenTotal
        ? [new(Severity.Note,
            $"the system '{System.Name}' is too large for a quick proof that it always has a value; an analysis will tell")]
        : GetMddIfSmall() is not { } small ? []
        : small.Values is [var only] ? [declarations.ConstantSystemWarning(System, only)]
        : declarations.IrrelevantComponentWarnings(System, Look(budget => Irrelevant(small, budget)) ?? []);

    private static T? Look<T>(Func<ResourceBudget, T> work)
        where T : class
    {
        try
        {
            return work(new ResourceBudget { MaxSteps = StepsOfALook });
        }
        catch (LimitException)
        {
            return null;
        }
    }

    // A component that φ does not name may serve another system, and reading warns of one that none names.
    private int[] Irrelevant(SystemMdd small, ResourceBudget budget) =>
        Array.FindAll(new CoherenceAnalysis(System.Components, small, new MemoryLease(budget)).IrrelevantComponents, Structure.Factory.UsesComponent);

    private Diagnostic[] Hazards(ResourceBudget budget)
    {
        var faults = Array.ConvertAll(DomainErrorCheck.FindReachable(Structure, budget), fault => declarations.Locate(System, fault));
        isProvenTotal = faults.Length == 0;
        return faults;
    }

    private sealed record Stairs(Rational[] Levels, SystemMdd Diagram);
}
