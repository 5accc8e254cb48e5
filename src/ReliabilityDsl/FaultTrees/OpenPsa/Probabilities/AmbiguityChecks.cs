using System.Numerics;
using ReliabilityDsl.Engine.Diagnostics;
using static ReliabilityDsl.FaultTrees.ScalarTerm;

namespace ReliabilityDsl.FaultTrees;

/// <summary>Reports the expressions that their author, or another tool, may understand in another way.</summary>
internal sealed class AmbiguityChecks(ValueDecisions decisions, DiagnosticBag diagnostics)
{
    private const string DeclareUnit = "remove the factor, or define the result as a parameter with its new unit";

    /// <summary>A factor this close to a conversion factor counts as one. It covers years of 365 to 366 days.</summary>
    private static readonly ScalarTerm FactorTolerance = Constant(new Rational(201, 200));

    /// <summary>A factor beyond this, or its inverse, may convert a unit. The smallest such factor is 24.</summary>
    private static readonly ScalarTerm MaxPlainFactor = Constant(20);

    /// <summary>A larger σ of a logarithm is unusual: it means an error factor above 26.</summary>
    private static readonly ScalarTerm MaxUsualSigma = Constant(2);

    /// <exception cref="OpenPsaValueException">A unit would be converted twice.</exception>
    public void Check(OpenPsaElement expression, ValueWithUnit[] arguments, ValueWithUnit result)
    {
        ScalarTerm[] GetConstants() => Array.ConvertAll(arguments, argument => argument.Function.Offset);

        var isBounded = result.Function.Curve?.Duration is not null;
        if (expression.Tag == "GLM" && isBounded && !decisions.IsZero(GetConstants()[2]))
        {
            Warn(
                expression,
                "the time of this repairable event has an upper bound, so it is modelled as a non-repairable event "
                + "with the same probability at every time",
                "probabilities at a time are right, but reliability and frequencies do not include its repairs");
        }

        switch (expression.Tag)
        {
            case "exponential" or "GLM" or "Weibull" or PeriodicTests.Tag
                when Array.Exists(arguments, argument => argument.Unit is { IsHourly: false }):
                Array.ForEach(arguments, argument => CheckScale(expression, argument));
                break;
            case "histogram":
                CheckHistogram(expression, GetConstants(), result.Function.Offset);
                break;
            case "mod":
                CheckModulo(expression, GetConstants(), result.Function.Offset);
                break;
            case "lognormal-deviate" when GetConstants() is [var mu, var sigma]:
                CheckLognormal(expression, mu, sigma);
                break;
        }
    }

    /// <summary>Checks a product or a quotient that defines a parameter whose unit is not based on hours.</summary>
    public void CheckDeclaredUnit(OpenPsaElement body, ValueWithUnit[] operands, OpenPsaUnit unit)
    {
        var toHours = unit.ToHours(One).Offset;
        var factors = body.Tag == "div" ? operands[1..] : operands;
        var conversion = body.Tag == "div" ? One / toHours : toHours;
        if (Array.Exists(factors, factor => factor.Unit is null && IsNear(factor.Function.Offset, conversion)))
        {
            var message = $"this value seems to be converted to hours already, but its unit is {unit.Name}, "
                + "so it is converted again";
            Warn(body, message, "remove the factor, or give the parameter the unit hours or hours-1");
        }
    }

    private static BigInteger Truncate(Rational value) => BigInteger.Divide(value.Numerator, value.Denominator);

    private bool IsNear(ScalarTerm value, ScalarTerm target) =>
        decisions.Compare(value, target * FactorTolerance) < 0
        && decisions.Compare(value, target / FactorTolerance) > 0;

    // The distribution converts its arguments to hours, so a conversion by the file would be a second one.
    private void CheckScale(OpenPsaElement distribution, ValueWithUnit argument)
    {
        if (argument.Unit is not { } unit || argument.Scale == One || decisions.Sign(argument.Scale) <= 0)
        {
            return;
        }

        var factor = decisions.Compare(argument.Scale, One) < 0 ? One / argument.Scale : argument.Scale;
        var isConversion = IsNear(factor, OpenPsaUnit.HoursPerYear) || IsNear(factor, OpenPsaUnit.FitHours);
        var subject = $"an argument is computed from {unit.Name} with a factor that";
        if (isConversion && unit.IsHourly)
        {
            var message = $"{subject} converts its unit, and <{distribution.Tag}> would convert it again";
            throw new OpenPsaValueException(OpenPsaCode.UnitMismatch, message, DeclareUnit);
        }

        if (isConversion || (unit.IsHourly && decisions.Compare(factor, MaxPlainFactor) > 0))
        {
            Warn(distribution, $"{subject} may convert its unit, but it is still read in {unit.Name}", DeclareUnit);
        }
    }

    // SCRAM reads the second number of a bin as the weight of a uniform distribution over that bin.
    private void CheckHistogram(OpenPsaElement histogram, ScalarTerm[] arguments, ScalarTerm mean)
    {
        Array.ForEach(arguments, decisions.RecordValue);
        var weightedSum = Zero;
        var totalWeight = Zero;
        var lowerBound = arguments[0];
        for (var i = 1; i < arguments.Length; i += 2)
        {
            weightedSum += arguments[i + 1] * (lowerBound + arguments[i]) / Constant(2);
            totalWeight += arguments[i + 1];
            lowerBound = arguments[i];
        }

        if (totalWeight.Value.Sign > 0 && weightedSum / totalWeight is var other && other.Value != mean.Value)
        {
            Warn(
                histogram,
                $"the mean of this histogram is {mean.DisplayValue}, because in Open-PSA the second number of a bin is "
                + $"its value; SCRAM reads it as a weight, and gets {other.DisplayValue}",
                "write the mean that you intend as a <float>");
        }
    }

    // SCRAM drops the fractions of both arguments, and its result has the sign of the dividend.
    private void CheckModulo(OpenPsaElement modulo, ScalarTerm[] arguments, ScalarTerm result)
    {
        Array.ForEach(arguments, decisions.RecordValue);
        var divisor = Truncate(arguments[1].Value);
        if (divisor.IsZero
            || !result.Value.IsInteger
            || Truncate(arguments[0].Value) % divisor != result.Value.Numerator)
        {
            Warn(
                modulo,
                $"this <mod> is {result.DisplayValue}, but tools differ for fractions and negative numbers; "
                + "SCRAM uses whole numbers, and the sign of the dividend",
                "write a − b × floor(a / b), which means the same in every tool");
        }
    }

    private void CheckLognormal(OpenPsaElement deviate, ScalarTerm mu, ScalarTerm sigma)
    {
        var couldBeErrorFactor = decisions.Sign(mu) > 0 && decisions.Compare(sigma, One) >= 0;
        if (couldBeErrorFactor && (decisions.Compare(mu, One) < 0 || decisions.Compare(sigma, MaxUsualSigma) > 0))
        {
            Warn(
                deviate,
                "two arguments are read as μ and σ of the logarithm, but these look like a mean and an error factor",
                "for a mean and an error factor, add the confidence level, such as 0.95");
        }
    }

    private void Warn(OpenPsaElement expression, string message, string hint) =>
        diagnostics.Add(expression.Location, OpenPsaCode.PossibleMistake, message, hint);
}
