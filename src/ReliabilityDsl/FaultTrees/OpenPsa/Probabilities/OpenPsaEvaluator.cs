using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Evaluates Open-PSA expressions that follow the schema.</summary>
/// <param name="parameters">The value of every parameter that an expression refers to.</param>
/// <param name="missionTime">The mission time in hours.</param>
/// <param name="defineDeviate">Gives the term that stands for a deviate, or null if its mean does.</param>
/// <param name="decisions">Receives the checks and the choices that depend on parameters.</param>
/// <param name="diagnostics">Receives the warnings.</param>
internal sealed class OpenPsaEvaluator(
    Dictionary<OpenPsaDefinition, ValueWithUnit> parameters,
    TimeFunction missionTime,
    Func<OpenPsaElement, Deviate, ScalarTerm?> defineDeviate,
    ValueDecisions decisions,
    DiagnosticBag diagnostics)
{
    // Equal literals give the same object, so that events with the same probability share a component type.
    private readonly Dictionary<string, ValueWithUnit> literals = [];
    private readonly AmbiguityChecks ambiguities = new(decisions, diagnostics);

    /// <exception cref="OpenPsaValueException">The expression has no valid value.</exception>
    public ValueWithUnit Evaluate(OpenPsaElement expression)
    {
        try
        {
            var value = DeepRecursion.HasSufficientStack
                ? Compute(expression)
                : DeepRecursion.RunOnNewStack(Compute, expression);
            decisions.AddCondition(value.Function.Offset.Quantity);
            return value;
        }
        catch (OpenPsaValueException error) when (error.Element is null)
        {
            error.Element = expression;
            throw;
        }
    }

    /// <summary>Warns if the body of a parameter already converts its declared unit to hours.</summary>
    public void CheckDeclaredUnit(OpenPsaElement body, OpenPsaUnit unit)
    {
        if (body.Tag is "mul" or "div")
        {
            ambiguities.CheckDeclaredUnit(body, EvaluateArguments(body), unit);
        }
    }

    private static TimeFunction Fold(ValueWithUnit[] values, Func<TimeFunction, TimeFunction, TimeFunction> combine) =>
        values.Select(value => value.Function).Aggregate(combine);

    private static ScalarTerm[] RequireConstants(ValueWithUnit[] values) =>
        Array.ConvertAll(values, value => value.Function.RequireConstant());

    private TimeFunction ApplyWithoutUnits(string tag, ValueWithUnit[] arguments) => tag switch
    {
        "neg" => -arguments[0].Function,
        "add" => Fold(arguments, (a, b) => a + b),
        "sub" => Fold(arguments, (a, b) => a - b),
        "mul" => Fold(arguments, (a, b) => a * b),
        "div" => Fold(arguments, Divide),
        "min" or "max" when Array.Exists(arguments, argument => argument.Function.Curve is not null) =>
            Fold(arguments, (a, b) => TimeBounds.Apply(tag, a, b, decisions)),
        "mean" => Fold(arguments, (a, b) => a + b) / ScalarTerm.Constant(arguments.Length),
        "exp" => BuiltInDistributions.Exp(arguments[0].Function, decisions),
        "histogram" => RandomDeviates.GetHistogramMean(RequireConstants(arguments), decisions),
        _ when RandomDeviates.IsDeviate(tag) => RandomDeviates.GetMean(tag, RequireConstants(arguments), decisions),
        _ => OpenPsaFunctions.Apply(tag, RequireConstants(arguments)),
    };

    // The quotient may be simplified so that it does not contain the divisor.
    private TimeFunction Divide(TimeFunction dividend, TimeFunction divisor)
    {
        decisions.Sign(divisor.Offset);
        return dividend / divisor;
    }

    // The children of a <case> or a <bin> count as arguments of its parent.
    private static List<OpenPsaElement> GetArguments(OpenPsaElement expression) =>
        [.. expression.Children.SelectMany(child => child.Tag is "case" or "bin" ? child.Children : [child])];

    private ValueWithUnit Compute(OpenPsaElement expression) => expression.Tag switch
    {
        "float" or "int" => GetLiteral(expression["value"]!),
        "bool" => GetLiteral(OpenPsaSchema.ParseBoolean(expression["value"]) == true ? "1" : "0"),
        "parameter" => parameters[expression.Target!].WithDeclaredUnit(expression["unit"]),
        MissionTime.Name => GetMissionTime(expression["unit"] ?? "hours"),
        "ite" or "switch" => EvaluateConditional(GetArguments(expression)),
        _ => EvaluateOperation(expression),
    };

    private ValueWithUnit EvaluateOperation(OpenPsaElement expression)
    {
        var arguments = EvaluateArguments(expression);
        try
        {
            var result = Apply(expression.Tag, arguments);
            ambiguities.Check(expression, arguments, result);
            return RandomDeviates.IsDeviate(expression.Tag) ? MakeUncertain(expression, arguments, result) : result;
        }
        catch (OpenPsaValueException)
        {
            // In a case that is not selected, this is no error. The case may be valid for other values.
            foreach (var (function, _, _) in arguments)
            {
                decisions.RecordValue(function.Offset);
                decisions.RecordValue(function.Factor);
            }

            throw;
        }
    }

    private ValueWithUnit MakeUncertain(OpenPsaElement deviate, ValueWithUnit[] arguments, ValueWithUnit mean)
    {
        try
        {
            var distribution = RandomDeviates.GetDistribution(deviate.Tag, RequireConstants(arguments), decisions);
            return defineDeviate(deviate, distribution) is { } term ? mean with { Function = term } : mean;
        }
        catch (OpenPsaValueException error)
        {
            var message = $"{error.Message}, so an uncertainty analysis also uses the mean of this deviate";
            diagnostics.Add(deviate.Location, OpenPsaCode.PossibleMistake, message, error.Hint);
            return mean;
        }
    }

    private ValueWithUnit[] EvaluateArguments(OpenPsaElement expression) =>
        [.. GetArguments(expression).ConvertAll(Evaluate)];

    private ValueWithUnit GetLiteral(string text) =>
        literals.GetValueOrDefault(text) ?? (literals[text] = new(ScalarTerm.Constant(Rational.ParseDecimal(text))));

    private ValueWithUnit GetMissionTime(string unitName) =>
        OpenPsaUnit.FromName(unitName) is { Dimension: OpenPsaUnit.Time } unit
            ? new(unit.FromHours(missionTime), unit)
            : throw new OpenPsaValueException(
                OpenPsaCode.UnitMismatch, $"the mission time cannot be in {unitName}", "write hours or years");

    private ValueWithUnit Apply(string tag, ValueWithUnit[] arguments) => tag switch
    {
        "exponential" => new(BuiltInDistributions.Exponential(arguments, decisions)),
        "GLM" => new(BuiltInDistributions.Glm(arguments, decisions)),
        PeriodicTests.Tag => new(PeriodicTests.Evaluate(arguments, decisions)),
        "Weibull" => new(BuiltInDistributions.Weibull(arguments, decisions)),

        // The units of these arguments must agree, but the result has no unit.
        "exp" or "eq" or "df" or "lt" or "gt" or "leq" or "geq" or "and" or "or" or "not" =>
            new(ValueWithUnit.InferUnit(ApplyWithoutUnits(tag, arguments), arguments).Function),
        _ => ValueWithUnit.InferUnit(ApplyWithoutUnits(tag, arguments), arguments).WithScale(tag, arguments),
    };

    // The arguments are conditions and values in turn, and then the default value. Only the conditions that are
    // tested, and the selected value, must be valid.
    private ValueWithUnit EvaluateConditional(List<OpenPsaElement> arguments)
    {
        var conditions = new List<ScalarTerm>();
        var selected = arguments.Count - 1;
        for (var i = 0; i < arguments.Count - 1; i += 2)
        {
            conditions.Add(Evaluate(arguments[i]).Function.RequireConstant());
            if (decisions.Sign(conditions[^1]) != 0)
            {
                selected = i + 1;
                break;
            }
        }

        var value = Evaluate(arguments[selected]);
        if (conditions.TrueForAll(condition => condition.Quantity.IsConstant))
        {
            return value;
        }

        // A choice between plain numbers is kept as a conditional, so the imported model still follows its parameters.
        List<TimeFunction?> parts =
        [
            .. arguments.Select((argument, i) => i switch
            {
                _ when i == selected => value.Function,
                _ when i < selected && i % 2 == 0 => (TimeFunction)conditions[i / 2],
                _ => TryEvaluate(argument, value.Unit),
            }),
        ];
        if (parts.Exists(part => part is not { Curve: null }))
        {
            conditions.ForEach(decisions.RecordStructural);
            return value;
        }

        var conditional = parts[^1]!.Offset;
        for (var i = arguments.Count - 3; i >= 0; i -= 2)
        {
            conditional = OpenPsaFunctions.If(parts[i]!.Offset, parts[i + 1]!.Offset, conditional);
        }

        return value with { Function = conditional };
    }

    // Returns null if the expression is invalid, or if its unit has another scale than the given unit.
    private TimeFunction? TryEvaluate(OpenPsaElement expression, OpenPsaUnit? unit)
    {
        try
        {
            var value = Evaluate(expression);
            return (value.Unit?.Hours ?? ScalarTerm.One) == (unit?.Hours ?? ScalarTerm.One) ? value.Function : null;
        }
        catch (OpenPsaValueException)
        {
            return null;
        }
    }
}
