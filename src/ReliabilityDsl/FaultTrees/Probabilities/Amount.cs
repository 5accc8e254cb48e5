namespace ReliabilityDsl.FaultTrees;

/// <summary>
/// A value as the file counts it. Files convert units by hand as often as not, so arithmetic takes numbers as they are written, only
/// the built-in laws convert, and where it cannot be told which was meant the expression is refused.
/// </summary>
/// <param name="Course">In its own unit.</param>
/// <param name="Unit">Null for a plain number.</param>
/// <param name="IsComputed">Whether the unit is only that of an operand.</param>
internal sealed record Amount(Course Course, TimeScale? Unit = null, bool IsComputed = false)
{
    /// <summary>The result of arithmetic on these.</summary>
    public static Amount From(Course result, IEnumerable<Amount> operands)
    {
        TimeScale? unit = null;
        foreach (var operand in operands)
        {
            unit ??= operand.Unit;
            if (operand.Unit is { } other && other.Span != unit!.Span)
            {
                throw new NoValueException(
                    Trouble.Units,
                    $"this mixes {unit.Name} with {other.Name}",
                    "arithmetic does not convert: give both in years or in hours; <system-mission-time> takes a unit too");
            }
        }

        return new(result, unit, IsComputed: true);
    }

    /// <summary>The times and rates of one built-in law, in hours.</summary>
    public static Course[] InHours(params (Amount Amount, int Dimension)[] arguments)
    {
        var given = Array.FindAll(arguments, argument => argument.Amount.Course is not { Law: null, Offset.IsNil: true });
        var yearly = given.Count(argument => argument.Amount.Unit?.Span == TimeScale.Year);
        foreach (var ((_, unit, isComputed), dimension) in given)
        {
            var what = dimension == TimeScale.Time ? "a time" : "a rate";
            if (unit is not null && !isComputed && unit.Dimension != dimension)
            {
                throw new NoValueException(Trouble.Units, $"{what} is given in {unit.Name}", "check the order of the arguments");
            }

            if (unit is null ? yearly > 0 : isComputed && !unit.IsHourly && yearly < given.Length)
            {
                var doubt = unit is null
                    ? "has no unit, beside an argument in years"
                    : $"is computed from {unit.Name}, so its unit is unclear";
                throw new NoValueException(Trouble.Units, $"{what} here {doubt}", "define it as a parameter with a unit");
            }
        }

        return Array.ConvertAll(arguments, argument =>
            argument.Amount.Unit is { } unit
                ? (unit with { Dimension = argument.Dimension }).ToHours(argument.Amount.Course)
                : argument.Amount.Course);
    }

    /// <summary>The same number under a declared unit, if there is one. It must not contradict an earlier declaration.</summary>
    public Amount Declared(string? name) => name is null ? this
        : TimeScale.Named(name) is var unit && (Unit is null || IsComputed || Unit == unit) ? new(Course, unit)
        : throw new NoValueException(Trouble.Units, $"this is in {Unit.Name}, but is said to be in {name}", "make the two units agree");
}
