namespace ReliabilityDsl.Engine.Tests.Model;

public class RealFunctionTests
{
    [Fact]
    public void EveryFunction_OnNewArguments_AgreesInQuantitiesDoublesAndDerivatives()
    {
        const double Step = 1e-6;
        Quantity exponent = new Rational(3, 2);
        foreach (var function in RealFunction.Elementary.Append(RealFunction.ExponentialCdf))
        {
            Quantity[] Arguments(Rational x) => function == RealFunction.Power
                ? [new Quantity.Parameter("x", x), exponent]
                : [new Quantity.Parameter("x", x)];

            var call = function.TryApply(Arguments(new Rational(1, 4)))!.WithOperands(Arguments(new Rational(3, 4)))!;
            double At(double x) => call.Evaluate(function == RealFunction.Power ? [x, 1.5] : [x]);
            Assert.Equal(At(0.75), call.Value.ToDouble(), 1e-15);
            var slope = (At(0.75 + Step) - At(0.75 - Step)) / (2 * Step);
            Assert.Equal(slope, call.PartialDerivatives()[0]!.Value.ToDouble(), 1e-8);
        }
    }

    [Fact]
    public void Logarithm_OutsideItsDomain_HasNoValue()
    {
        var call = RealFunction.Log.TryApply(new Quantity.Parameter("x", Rational.One))!;
        Assert.Null(call.WithOperands([Rational.Zero]));
        Assert.False(double.IsFinite(call.Evaluate([-1])));
    }
}
