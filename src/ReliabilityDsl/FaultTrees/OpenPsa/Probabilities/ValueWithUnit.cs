namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// The value of an Open-PSA expression, in the unit that the file uses. Many files contain their own conversion
/// factors. So arithmetic uses numbers as they are written, only the built-in distributions convert units, and an
/// ambiguous expression is an error.
/// </summary>
/// <param name="Function">The value in its own unit, as a function of the mission time.</param>
/// <param name="Unit">The unit, or null for a plain number.</param>
/// <param name="IsUnitInferred">Whether the unit is not declared, but only comes from an operand.</param>
internal sealed record ValueWithUnit(TimeFunction Function, OpenPsaUnit? Unit = null, bool IsUnitInferred = false)
{
    /// <summary>The product of the plain numbers by which the file has multiplied a value with a unit.</summary>
    public ScalarTerm Scale { get; private init; } = ScalarTerm.One;

    /// <summary>Gives the result of an arithmetic operation the unit of its operands, which must agree.</summary>
    public static ValueWithUnit InferUnit(TimeFunction result, IEnumerable<ValueWithUnit> operands)
    {
        OpenPsaUnit? unit = null;
        foreach (var operand in operands)
        {
            unit ??= operand.Unit;
            if (operand.Unit is { } other && other.Hours != unit!.Hours)
            {
                throw new OpenPsaValueException(
                    OpenPsaCode.UnitMismatch,
                    $"this expression mixes {unit.Name} with {other.Name}",
                    "arithmetic does not convert units, so give both in years or both in hours; "
                    + "<system-mission-time> also accepts a unit");
            }
        }

        return new(result, unit, IsUnitInferred: true);
    }

    /// <summary>Converts the times and rates of one built-in distribution to hours.</summary>
    public static TimeFunction[] ToHours(params (ValueWithUnit Value, int Dimension)[] arguments)
    {
        // Zero is the same in every unit.
        var nonZero = Array.FindAll(
            arguments, argument => argument.Value.Function is not { Curve: null, Offset.IsAlwaysZero: true });
        var countInYears = nonZero.Count(argument => argument.Value.Unit?.Hours == OpenPsaUnit.HoursPerYear);
        foreach (var (value, dimension) in nonZero)
        {
            value.CheckArgumentUnit(dimension, anyInYears: countInYears > 0, countInYears == nonZero.Length);
        }

        return Array.ConvertAll(arguments, argument => argument.Value.Unit is { } unit
            ? (unit with { Dimension = argument.Dimension }).ToHours(argument.Value.Function)
            : argument.Value.Function);
    }

    /// <summary>Returns the same number with a declared unit, which must agree with an earlier declaration.</summary>
    public ValueWithUnit WithDeclaredUnit(string? name)
    {
        if (name is null)
        {
            return this;
        }

        var unit = OpenPsaUnit.FromName(name);
        if (Unit is not null && !IsUnitInferred && Unit != unit)
        {
            var message = $"this value is in {Unit.Name}, but is declared to be in {name}";
            throw new OpenPsaValueException(OpenPsaCode.UnitMismatch, message, "make the two units agree");
        }

        return new(Function, unit);
    }

    /// <summary>Returns this result of an operation, with the <see cref="Scale"/> that its operands give it.</summary>
    public ValueWithUnit WithScale(string operation, ValueWithUnit[] operands)
    {
        if (Unit is null)
        {
            return this;
        }

        if (operation is not ("mul" or "div"))
        {
            return this with { Scale = Array.Find(operands, other => other.Scale != ScalarTerm.One)?.Scale ?? Scale };
        }

        var scale = ScalarTerm.One;
        foreach (var (index, operand) in operands.Index())
        {
            var factor = operand is { Unit: null, Function.Curve: null } ? operand.Function.Offset : operand.Scale;
            scale = operation == "div" && index > 0 && !factor.Value.IsZero ? scale / factor : scale * factor;
        }

        return this with { Scale = scale };
    }

    private void CheckArgumentUnit(int dimension, bool anyInYears, bool allInYears)
    {
        const string DeclareUnit = "define it as a parameter with a unit";
        OpenPsaValueException Mismatch(string predicate, string hint) => new(
            OpenPsaCode.UnitMismatch, $"a {(dimension == OpenPsaUnit.Time ? "time" : "rate")} {predicate}", hint);

        if (Unit is not null && !IsUnitInferred && Unit.Dimension != dimension)
        {
            throw Mismatch($"is given in {Unit.Name}", "check the order of the arguments");
        }

        if (Unit is null && anyInYears)
        {
            throw Mismatch("here has no unit, but another argument is in years", DeclareUnit);
        }

        if (Unit is { IsHourly: false } && IsUnitInferred && !allInYears)
        {
            throw Mismatch($"here is computed from {Unit.Name}, so its unit is ambiguous", DeclareUnit);
        }
    }
}
