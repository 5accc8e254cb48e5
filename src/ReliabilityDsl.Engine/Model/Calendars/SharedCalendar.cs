namespace ReliabilityDsl.Engine;

/// <summary>
/// A deterministic step function of time. It starts at time 0, and each step holds from its start up to, but not
/// including, its end. Neighbouring steps can have equal values.
/// </summary>
internal sealed class SharedCalendar
{
    /// <param name="name">The name under which results are reported.</param>
    /// <param name="values">The value of each step.</param>
    /// <param name="durations">The length of each step. If the last step has none, it holds for ever.</param>
    /// <exception cref="ModelException">There is no step, or a length is not above zero.</exception>
    public SharedCalendar(string name, Quantity[] values, Quantity[] durations)
    {
        if (values.Length == 0)
        {
            throw new ModelException($"the calendar {name} has no steps");
        }

        if (Array.Find(durations, duration => duration.Value.Sign <= 0) is { } invalid)
        {
            throw new ModelException($"a step of {name} has the length {invalid.Value}, but it must be above zero");
        }

        Name = name;
        Values = values;
        Durations = durations;
        var time = Rational.Zero;
        Ends = Array.ConvertAll(durations, duration => time = (time + duration.Value).WithinLimit());
    }

    public string Name { get; }

    /// <summary>The value of each step. Their parameters are structural unless only speeds read them.</summary>
    public Quantity[] Values { get; }

    /// <summary>The length of each step, except a last one that holds for ever.</summary>
    public Quantity[] Durations { get; }

    /// <summary>The time at which each of the <see cref="Durations"/> ends, in the first period.</summary>
    public Rational[] Ends { get; }

    /// <summary>The time after which it repeats, or null if the last value holds for ever.</summary>
    public Rational? Period => Durations.Length == Values.Length ? Ends[^1] : null;

    /// <summary>Its variable in φ: one state for each distinct value, in ascending order.</summary>
    public StateSpace Space => field ??= new(
        [.. Values.Select(value => value.Value).Distinct().Order().Select(value => new State($"{value}", value, []))]);

    /// <summary>For each step, the index of its value in the <see cref="Space"/>.</summary>
    public int[] Ranks => field ??= Array.ConvertAll(Values, value => Array.BinarySearch(Space.Values, value.Value));

    /// <summary>Its values and lengths that depend on parameters.</summary>
    public Quantity[] Formulas => field ??= [.. Values.Concat(Durations).Where(quantity => !quantity.IsConstant)];

    /// <summary>The step that holds at a time of zero or more. At the end of a step, that is the next step.</summary>
    public int StepAt(Rational time)
    {
        var found = Array.BinarySearch(Ends, Period is { } period ? Phi.Mod(time, period) : time);
        return found >= 0 ? found + 1 : ~found;
    }

    /// <summary>The same with each quantity replaced. It is the same object if none of them changes.</summary>
    /// <exception cref="ModelException">A length is then not above zero.</exception>
    public SharedCalendar Map(Func<Quantity, Quantity> map) => Array.TrueForAll(Formulas, old => map(old) == old)
        ? this
        : new(Name, Array.ConvertAll(Values, map.Invoke), Array.ConvertAll(Durations, map.Invoke));
}
