using ReliabilityDsl.Engine;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Analyses;

/// <summary>Says which drawn values made a model wrong.</summary>
internal static class DrawErrors
{
    private const int MaxNamedValues = 8;

    /// <summary>Runs work on a draw, and adds the parameters that cause an error to that error.</summary>
    public static T WithDrawInErrors<T>(DrawnValues values, Func<DrawnValues, T> work) => ErrorContext.Run(
        () => work(values),
        () => $"the analysis stopped at the draw {Describe([.. values])}",
        () => Diagnostic.Error(
            $"a draw with {Describe(FindCause(values, work))} makes the model wrong; "
            + "choose a distribution that gives only valid values"));

    /// <summary>The error for a parameter whose distribution has invalid arguments, given the earlier values.</summary>
    public static InvalidModelException ForMissingValue(
        UncertaintyStudy study, Quantity.Parameter parameter, DrawnValues earlier)
    {
        var used = new ParameterSet();
        used.Add(parameter);
        var names = study.Program.Inputs.Where(used.Contains).Select(input => input.Name).ToHashSet();
        var causes = earlier.Where(value => names.Contains(value.Key)).ToArray();
        var message = causes.Length == 0
            ? $"a draw of {parameter.Name} is too large for a number; choose a narrower distribution"
            : $"a draw with {Describe(causes)} gives {parameter.Name} no valid distribution";
        return InvalidModelException.FromMessage(message, study.Model.Source?.File);
    }

    // Leaves parameters at their means as long as the error remains: first large parts of the list, then single ones.
    private static KeyValuePair<string, Rational>[] FindCause<T>(DrawnValues values, Func<DrawnValues, T> work)
    {
        const int MaxTrials = 64;
        KeyValuePair<string, Rational>[] cause = [.. values];
        var trials = 0;
        for (var size = cause.Length / 2; size > 0; size /= 2)
        {
            for (var start = 0; start < cause.Length && cause.Length > size && trials++ < MaxTrials;)
            {
                KeyValuePair<string, Rational>[] rest = [.. cause[..start], .. cause.Skip(start + size)];
                if (Fails(rest, values.Probabilities, work))
                {
                    cause = rest;
                }
                else
                {
                    start += size;
                }
            }
        }

        return cause;
    }

    private static bool Fails<T>(
        KeyValuePair<string, Rational>[] values, CappedProbabilities probabilities, Func<DrawnValues, T> work)
    {
        var part = new DrawnValues(probabilities);
        Array.ForEach(values, value => part[value.Key] = value.Value);
        try
        {
            work(part);
            return false;
        }
        catch (Exception error) when (error is ModelException or LimitException or RequestException)
        {
            return error is InvalidModelException;
        }
    }

    private static string Describe(KeyValuePair<string, Rational>[] values)
    {
        var named = values.Take(MaxNamedValues)
            .Select(value => $"{value.Key} = {NumberFormat.Rounded(value.Value.ToDouble())}");
        var more = values.Length > MaxNamedValues ? $" and {values.Length - MaxNamedValues} more" : "";
        return string.Join(", ", named) + more;
    }
}
