using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagrams;
using ReliabilityDsl.Engine.Measures;
using ReliabilityDsl.Engine.StructuralAnalysis;
using ReliabilityDsl.Engine.StructureFunctions;
using ReliabilityDsl.Engine.StructureFunctions.Rewriting;

namespace ReliabilityDsl.Loading;

/// <summary>
/// A system with its gate graph and its cached MDDs. It also finds the problems that only the system's states show:
/// a division by zero, a negative capacity, a constant φ, or an irrelevant component.
/// </summary>
internal sealed class CompiledSystem
{
    // A quick check counts steps and not seconds, so that it finds the same on every machine.
    private const long QuickCheckSteps = 3_000_000;

    private readonly ModelDeclarations declarations;
    private readonly Lazy<StructureGraph> structure;
    private volatile bool isFreeOfDomainErrors;
    private volatile SystemMdd? mdd;
    private volatile QuantizedMdd? quantized;

    /// <param name="declarations">The model.</param>
    /// <param name="system">One of its systems.</param>
    /// <param name="sameStructure">A system without errors that differs only in its times and probabilities.</param>
    public CompiledSystem(ModelDeclarations declarations, MultistateSystem system, CompiledSystem? sameStructure = null)
    {
        this.declarations = declarations;
        System = system;
        structure = new(() => StructureGraph.FromSystem(system));
        isFreeOfDomainErrors = declarations.IsFreeOfDomainErrors;
        if (sameStructure is not null)
        {
            ShareMdd(sameStructure);
        }

        Errors = isFreeOfDomainErrors || sameStructure is not null ? [] : FindErrorsQuickly();
    }

    public MultistateSystem System { get; }

    /// <summary>The errors that a quick check found. The other members are only for a system that has none.</summary>
    public Diagnostic[] Errors { get; }

    public StructureGraph Structure => structure.Value;

    /// <summary>The names of the calendars and storages that φ reads.</summary>
    public string[] OtherInputs =>
    [
        .. Enumerable.Range(System.Components.Length, System.VariableCount - System.Components.Length)
            .Where(Structure.Factory.UsesComponent)
            .Select(variable => System.VariableNames[variable]),
    ];

    public bool HasMdd => mdd is not null || quantized is not null;

    /// <summary>Reuses the MDDs of a system that has the same φ and the same physical values.</summary>
    public void ShareMdd(CompiledSystem other)
    {
        isFreeOfDomainErrors |= other.isFreeOfDomainErrors;
        mdd = other.mdd;
        quantized = other.quantized;
    }

    /// <summary>The MDD of φ. It is built once, after a full proof that φ has a value in all states.</summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public SystemMdd GetMdd(ResourceBudget budget)
    {
        if (mdd is null && !isFreeOfDomainErrors && FindDomainErrors(budget) is [_, ..] errors)
        {
            throw new InvalidModelException(errors);
        }

        return mdd ??= SystemMdd.Build(Structure, budget);
    }

    /// <summary>
    /// The MDD that the exact method needs, and the values of φ. If φ compares a supply with a calendar, that is the
    /// MDD of the supply, and there may be too many values to list.
    /// </summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public (SystemMdd Mdd, Rational[] Values, bool IsComplete) GetMddAndValues(ResourceBudget budget)
    {
        if (System.Shared is { Calendars: [] } or { Storages: not [] })
        {
            var whole = GetMdd(budget);
            return (whole, whole.Values, true);
        }

        return !isFreeOfDomainErrors && FindDomainErrors(budget) is [_, ..] errors
            ? throw new InvalidModelException(errors)
            : Engine.Calendars.ScheduledStructure.FindValues(System, budget);
    }

    /// <summary>
    /// The MDD whose only variables are the components, with all nodes stored. φ must have no
    /// <see cref="OtherInputs"/>.
    /// </summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public SystemMdd GetMddOfComponents(ResourceBudget budget)
    {
        var complete = GetMdd(budget);
        if (System.VariableCount == System.Components.Length)
        {
            return complete.StoreNodes(budget);
        }

        var plain = new MultistateSystem(System.Name, System.Components, System.Structure, System.Parameters);
        return SystemMdd.Build(StructureGraph.FromSystem(plain), budget).StoreNodes(budget);
    }

    /// <summary>
    /// The MDD of φ rounded down to the query's levels (<see cref="LevelQuantization"/>). It is null if the query
    /// needs the full MDD, or if that is already built.
    /// </summary>
    /// <exception cref="LimitException">The budget ran out.</exception>
    public SystemMdd? GetMddOfLevels(AnalysisQuery query, ResourceBudget budget)
    {
        if (mdd is not null
            || !isFreeOfDomainErrors
            || System.Shared.IsScheduled
            || query is not { NeedsOnlyItsLevels: true, Levels: { } levels }
            || !LevelQuantization.IsApplicable(Structure, levels))
        {
            return null;
        }

        if (quantized is { } cached && cached.Levels.SequenceEqual(levels))
        {
            return cached.Mdd;
        }

        var built = SystemMdd.Build(Structure.Factory, LevelQuantization.Quantize(Structure, levels), budget);
        quantized = new QuantizedMdd(levels, built);
        return built;
    }

    /// <summary>The MDD that an exact analysis has taken these values of φ from, or null if it is not cached.</summary>
    public SystemMdd? FindMdd(Rational[] systemValues) =>
        Array.Find([mdd, quantized?.Mdd], cached => cached?.Values == systemValues);


    /// <summary>The warnings and notes from a quick check of the whole of φ.</summary>
    public Diagnostic[] FindWarnings()
    {
        if (!isFreeOfDomainErrors)
        {
            var message = $"the system '{System.Name}' is too large for a quick check that it has a value in all "
                + "states; an analysis checks that in full";
            return [new(Severity.Note, message)];
        }

        return TryQuickly(budget => GetMddAndValues(budget).Values) switch
        {
            null => [],
            [var only] => [declarations.ConstantSystemWarning(System, only)],
            _ when OtherInputs.Length > 0 => [],
            _ => declarations.IrrelevantComponentWarnings(System, TryQuickly(FindIrrelevantComponents) ?? []),
        };
    }

    private static T? TryQuickly<T>(Func<ResourceBudget, T> work)
        where T : class
    {
        try
        {
            return work(new ResourceBudget { MaxSteps = QuickCheckSteps });
        }
        catch (LimitException)
        {
            return null;
        }
    }

    private Diagnostic[] FindErrorsQuickly()
    {
        try
        {
            // The gate graph is read first, because a quick check would hide a limit that reading reaches.
            _ = Structure;
            return TryQuickly(FindDomainErrors) ?? [];
        }
        catch (ModelException error)
        {
            return [declarations.Locate(System, error)];
        }
        catch (LimitException limit)
        {
            return [declarations.Locate(System, limit)];
        }
    }

    // A component that φ does not name may belong to another system. The reader warns if no system names it.
    private int[] FindIrrelevantComponents(ResourceBudget budget)
    {
        var coherence = new CoherenceAnalysis(System.Components, GetMddOfComponents(budget), new MemoryLease(budget));
        return Array.FindAll(coherence.IrrelevantComponents, Structure.Factory.UsesComponent);
    }

    private Diagnostic[] FindDomainErrors(ResourceBudget budget)
    {
        var errors = DomainErrorCheck.FindReachable(System, budget);
        isFreeOfDomainErrors = errors.Length == 0;
        return Array.ConvertAll(errors, error => declarations.Locate(System, error));
    }

    private sealed record QuantizedMdd(Rational[] Levels, SystemMdd Mdd);
}
