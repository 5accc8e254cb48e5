using ReliabilityDsl.Engine;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Works out well-written expressions. One that has no value throws a <see cref="NoValueException"/>.</summary>
/// <param name="parameters">The value of every parameter that an expression names.</param>
/// <param name="missionTime">In hours.</param>
/// <param name="choices">Told what decides a form.</param>
/// <param name="complaints">Told what has a value, but may mean another.</param>
internal sealed class Evaluation(Dictionary<OpenPsaDefinition, Amount> parameters, Course missionTime, Choices choices, Complaints complaints)
{
    // Events that have one number then share one kind of component.
    private readonly Dictionary<string, Amount> numbers = [];

    public Amount Of(OpenPsaElement expression)
    {
        try
        {
            return DeepRecursion.HasSufficientStack ? Compute(expression) : DeepRecursion.RunOnNewStack(Compute, expression);
        }
        catch (NoValueException fault) when (fault.Site is null)
        {
            fault.Site = expression;
            throw;
        }
    }

    private static Course Fold(Amount[] x, Func<Course, Course, Course> step) => x.Select(amount => amount.Course).Aggregate(step);

    private static Term[] Constants(Amount[] x) => Array.ConvertAll(x, amount => amount.Course.Constant);

    private static Course Calculate(string tag, Amount[] x) => tag switch
    {
        "neg" => -x[0].Course,
        "add" => Fold(x, (a, b) => a + b),
        "sub" => Fold(x, (a, b) => a - b),
        "mul" => Fold(x, (a, b) => a * b),
        "div" => Fold(x, (a, b) => a / b),
        "mean" => Fold(x, (a, b) => a + b) / Term.Of(x.Length),
        "exp" => BuiltIns.Exp(x[0].Course),
        _ when tag.EndsWith("-deviate", StringComparison.Ordinal) => Deviates.Mean(tag, Constants(x)),
        _ => Functions.Apply(tag, Constants(x)),
    };

    // The arguments of a case or a bin count as those of its parent.
    private static List<OpenPsaElement> Arguments(OpenPsaElement expression) =>
        [.. expression.Children.SelectMany(child => child.Tag is "case" or "bin" ? child.Children : [child])];

    private Amount Compute(OpenPsaElement expression) => expression.Tag switch
    {
        "float" or "int" => Number(expression["value"]!),
        "bool" => Number(OpenPsaSchema.ParseBoolean(expression["value"]) == true ? "1" : "0"),
        "parameter" => parameters[expression.Target!].Declared(expression["unit"]),
        MissionTime.Name => TimeScale.Named(expression["unit"] ?? "hours") is { Dimension: TimeScale.Time } unit
            ? new(unit.FromHours(missionTime), unit)
            : throw new NoValueException(Trouble.Units, $"the mission time cannot be in {expression["unit"]}", "write hours or years"),
        "ite" or "switch" => Choose(Arguments(expression)),
        "histogram" => Histogram(expression),
        _ => Apply(expression.Tag, [.. Arguments(expression).ConvertAll(Of)]),
    };

    private Amount Number(string text) => numbers.GetValueOrDefault(text) ?? (numbers[text] = new(Term.Of(Rational.ParseDecimal(text))));

    private Amount Apply(string tag, Amount[] x) => tag switch
    {
        "exponential" => new(BuiltIns.Exponential(x, choices)),
        "GLM" => new(BuiltIns.Glm(x, choices)),
        "Weibull" => new(BuiltIns.Weibull(x, choices)),
        "exp" or "eq" or "df" or "lt" or "gt" or "leq" or "geq" or "and" or "or" or "not" => new(Amount.From(Calculate(tag, x), x).Course),
        _ => Amount.From(Calculate(tag, x), x),
    };

    // Some tools take the bounds for the values, and the format's values for weights. Those are mostly far above the bounds.
    private Amount Histogram(OpenPsaElement histogram)
    {
        Amount[] x = [.. Arguments(histogram).ConvertAll(Of)];
        var (mean, lastBound) = (Deviates.OfHistogram(Constants(x)), x[^2].Course.Constant);
        if (mean.Value > lastBound.Value)
        {
            complaints.Add(
                histogram.Place,
                Trouble.Doubtful,
                $"this histogram has the mean {mean.Shown}, above its last bound: the format takes a bin's second number as its value",
                "if those numbers are weights, as in SCRAM, write the mean as a <float>");
        }

        return Amount.From(mean, x);
    }

    // Conditions and values in turn, then the value for all other cases. Only the arms up to the chosen one need have a value.
    private Amount Choose(List<OpenPsaElement> arms)
    {
        var (conditions, chosen) = (new List<Term>(), 0);
        for (; chosen < arms.Count - 1; chosen += 2)
        {
            conditions.Add(Of(arms[chosen]).Course.Constant);
            if (!conditions[^1].Value.IsZero)
            {
                break;
            }
        }

        chosen = Math.Min(chosen + 1, arms.Count - 1);
        var value = Of(arms[chosen]);
        if (conditions.TrueForAll(condition => condition.Quantity.IsConstant))
        {
            return value;
        }

        // A ladder of plain numbers stays one, so that the imported model still follows its parameters.
        List<Course?> rungs =
        [
            .. arms.Select((arm, i) => i == chosen ? value.Course : i % 2 == 0 && i < chosen ? (Course)conditions[i / 2] : Attempt(arm)),
        ];
        if (rungs.Exists(rung => rung is not { Law: null }))
        {
            conditions.ForEach(choices.Rests);
            return value;
        }

        var ladder = rungs[^1]!.Offset;
        for (var i = arms.Count - 3; i >= 0; i -= 2)
        {
            ladder = Functions.If(rungs[i]!.Offset, rungs[i + 1]!.Offset, ladder);
        }

        return value with { Course = ladder };

        Course? Attempt(OpenPsaElement arm)
        {
            try
            {
                return Of(arm) is var other && (other.Unit?.Span ?? Term.One) == (value.Unit?.Span ?? Term.One) ? other.Course : null;
            }
            catch (NoValueException)
            {
                return null;
            }
        }
    }
}
