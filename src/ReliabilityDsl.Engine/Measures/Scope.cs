using ReliabilityDsl.Engine.Circuits;

namespace ReliabilityDsl.Engine.Measures;

/// <summary>A question set against a system and the values of its φ: all that the indices of a <see cref="Cell"/> point into.</summary>
internal sealed class Scope
{
    private bool? isNeverRepaired;

    /// <param name="system">The system.</param>
    /// <param name="question">What is asked of it.</param>
    /// <param name="values">The values of φ, rising.</param>
    public Scope(MultistateSystem system, Question question, Rational[] values)
    {
        (System, Question, Values) = (system, question, values);
        Points = question.Levels is null
            ? values
            : [.. question.Levels.Select(level => PrintedLevel.Meant(level, values)).Distinct().Order()];
        Levels = question.Levels is not null ? Points : system.IsBinary ? [1] : values[1..];
        Components = question.Components ?? [.. Enumerable.Range(0, system.Components.Length)];
    }

    public MultistateSystem System { get; }

    public Question Question { get; }

    public Rational[] Values { get; }

    /// <summary>The levels m of h and Q, rising.</summary>
    public Rational[] Levels { get; }

    /// <summary>The values of which <c>probability</c> speaks, rising.</summary>
    public Rational[] Points { get; }

    /// <summary>The components that get rows.</summary>
    public int[] Components { get; }

    public bool IsLongRun => Question.Times is null;

    /// <summary>Whether any component has times.</summary>
    public bool HasDynamics => Array.Exists(System.Components, component => component.Kind.Transitions.Length > 0);

    /// <summary>Whether components of φ fail, and none is ever repaired.</summary>
    public bool IsNeverRepaired =>
        isNeverRepaired ??= Used(kind => kind.IsLostForGood).Length > 0 && Used(kind => kind.IsEverRepaired).Length == 0;

    /// <summary>The units of all components, asked for or not: shares are of their sum.</summary>
    public Unit[] Units =>
        field ??= [.. System.Components.SelectMany((component, place) => Unit.Of(component, place, Question.CommonCause))];

    public Contrast[] Contrasts => field ??= Contrast.AllOf(this);

    public ParameterUse Parameters => field ??= new ParameterUse(System);

    /// <summary>Whether a measure is a sensitivity, which also needs the excesses of components that get no rows.</summary>
    public bool AsksSensitivity => Array.Exists(Question.Measures, measure => measure.Has(Keys.Parameter));

    /// <summary>All that the asked measures take from a <see cref="SystemView"/>.</summary>
    public Needs Needs => Question.Measures
        .Where(measure => !measure.IsLifetime(this) && measure.Objection(this) is null)
        .Aggregate(Needs.None, (needs, measure) => needs | measure.Needs);

    private Labels Labels => field ??= new Labels(this);

    /// <summary>The components of such a kind that φ names. The others of a model may serve its other systems.</summary>
    public Component[] Used(Predicate<ComponentKind> test)
    {
        // If all are alike it does not matter which φ names, and a point of a sweep is spared reading its structure.
        var all = Array.FindAll(System.Components, component => test(component.Kind));
        if (all.Length == 0 || all.Length == System.Components.Length)
        {
            return all;
        }

        var circuit = StructureCircuit.Of(System).Circuit;
        return [.. System.Components.Where((component, place) => circuit.Reads(place) && test(component.Kind))];
    }

    public ComponentKind KindOf(int component) => System.Components[component].Kind;

    /// <summary>The rows of a measure that have a meaning here, for one time or the long run.</summary>
    public List<Cell> Cells(Measure measure) => measure.Objection(this) is null ? CellListing.Of(measure, this) : [];

    /// <inheritdoc cref="Labels.Row"/>
    public Result Label(Cell cell, int moment, double value, Method method) => Labels.Row(cell, moment, value, method);
}
