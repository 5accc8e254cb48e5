using ReliabilityDsl.Engine.StructureFunctions;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>A question set against a system and the values of its φ: all that the indices of a <see cref="ResultKey"/> point into.</summary>
internal sealed class ResolvedQuery
{
    private bool? isNeverRepaired;

    /// <param name="system">The system.</param>
    /// <param name="question">What is asked of it.</param>
    /// <param name="values">The values of φ, rising.</param>
    public ResolvedQuery(MultistateSystem system, AnalysisQuery question, Rational[] values)
    {
        (System, Requested, SystemValues) = (system, question, values);
        ProbabilityLevels = question.Levels is null
            ? values
            : [.. question.Levels.Select(level => RoundedLevel.Resolve(level, values)).Distinct().Order()];
        Levels = question.Levels is not null ? ProbabilityLevels : system.IsBinary ? [1] : values[1..];
        Components = question.Components ?? [.. Enumerable.Range(0, system.Components.Length)];
    }

    public MultistateSystem System { get; }

    public AnalysisQuery Requested { get; }

    public Rational[] SystemValues { get; }

    /// <summary>The levels m of h and Q, rising.</summary>
    public Rational[] Levels { get; }

    /// <summary>The values of which <c>probability</c> speaks, rising.</summary>
    public Rational[] ProbabilityLevels { get; }

    /// <summary>The components that get rows.</summary>
    public int[] Components { get; }

    public bool IsSteadyState => Requested.Times is null;

    /// <summary>Whether any component has times.</summary>
    public bool HasDynamics => Array.Exists(System.Components, component => component.Type.Transitions.Length > 0);

    /// <summary>Whether components of φ fail, and none is ever repaired.</summary>
    public bool IsNonRepairable =>
        isNeverRepaired ??= FindUsedComponents(kind => kind.IsNonRepairable).Length > 0 && FindUsedComponents(kind => kind.IsRepairable).Length == 0;

    /// <summary>The units of all components, asked for or not: shares are of their sum.</summary>
    public Subcomponent[] Subcomponents =>
        field ??= [.. System.Components.SelectMany((component, place) => Subcomponent.ListFor(component, place, Requested.CommonCause))];

    public JointContrast[] Contrasts => field ??= JointContrast.ListAll(this);

    public ParameterDependencies Parameters => field ??= new ParameterDependencies(System);

    /// <summary>Whether a measure is a sensitivity, which also needs the excesses of components that get no rows.</summary>
    public bool HasSensitivityMeasure => Array.Exists(Requested.Measures, measure => measure.HasAnyKey(MeasureKeys.Parameter));

    /// <summary>All that the asked measures take from a <see cref="SystemQuantities"/>.</summary>
    public RequiredQuantities RequiredQuantities => Requested.Measures
        .Where(measure => !measure.UsesLifetimeFormula(this) && measure.NotApplicableReason(this) is null)
        .Aggregate(RequiredQuantities.None, (needs, measure) => needs | measure.RequiredQuantities);

    private Labels Labels => field ??= new Labels(this);

    /// <summary>The components of such a kind that φ names. The others of a model may serve its other systems.</summary>
    public Component[] FindUsedComponents(Predicate<ComponentType> test)
    {
        // If all are alike it does not matter which φ names, and a point of a sweep is spared reading its structure.
        var all = Array.FindAll(System.Components, component => test(component.Type));
        if (all.Length == 0 || all.Length == System.Components.Length)
        {
            return all;
        }

        var circuit = StructureGraph.FromSystem(System).Factory;
        return [.. System.Components.Where((component, place) => circuit.UsesComponent(place) && test(component.Type))];
    }

    public ComponentType TypeOf(int component) => System.Components[component].Type;

    /// <summary>The rows of a measure that have a meaning here, for one time or the long run.</summary>
    public List<ResultKey> ListKeys(Measure measure) => measure.NotApplicableReason(this) is null ? ResultKeyListing.List(measure, this) : [];

    /// <inheritdoc cref="Labels.Row"/>
    public Result CreateResult(ResultKey cell, int moment, double value, Method method) => Labels.Row(cell, moment, value, method);
}
