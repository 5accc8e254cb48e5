using System.Globalization;
using MathNet.Numerics;
using ReliabilityDsl.Engine.Numerics;

namespace ReliabilityDsl.Engine;

/// <summary>
/// A family of distributions of an uncertain parameter, with one set of arguments. It defines the range of the
/// arguments, the mean, and the quantile function, which turns a uniform number into a draw.
/// </summary>
internal sealed class ParameterFamily
{
    private readonly Func<Quantity[], Quantity?> mean;
    private readonly Func<double[], double, double> quantile;

    private ParameterFamily(
        string name, string[] argumentNames, Func<Quantity[], Quantity?> mean, Func<double[], double, double> quantile)
    {
        Name = name;
        ArgumentNames = argumentNames;
        this.mean = mean;
        this.quantile = quantile;
    }

    /// <summary>Every form that can follow <c>~</c> in a model, in the order in which an editor offers them.</summary>
    public static ParameterFamily[] All { get; } =
    [
        new("lognormal", ["median", "factor"], x => x[0] * LognormalDistribution.MeanOverMedian(x[1]), (x, p) =>
            x[0] * Math.Exp(LognormalDistribution.SigmaOf(x[1]) * Quantiles.Normal(p))),
        new("lognormal", ["mean", "factor"], x => x[0], (x, p) =>
            LognormalWithMean(x[0], LognormalDistribution.SigmaOf(x[1]), p)),
        new("lognormal", ["mean", "sd"], x => x[0], (x, p) =>
            LognormalWithMean(x[0], Math.Sqrt(SpecialFunctions.Log1p(Math.Pow(x[1] / x[0], 2))), p)),
        new("lognormal", ["mu", "sigma"], x => RealFunction.Exp.TryApply(x[0] + x[1] * x[1] / (Rational)2), (x, p) =>
            Math.Exp(x[0] + x[1] * Quantiles.Normal(p))),
        new("normal", ["mean", "sd"], x => x[0], (x, p) => x[0] + x[1] * Quantiles.Normal(p)),
        new("beta", ["alpha", "beta"], x => x[0] / (x[0] + x[1]), (x, p) => Quantiles.Beta(x[0], x[1], p)),
        new("gamma", ["shape", "scale"], x => x[0] * x[1], (x, p) => x[1] * Quantiles.Gamma(x[0], p)),
        new("gamma", ["shape", "rate"], x => x[0] / x[1], (x, p) => Quantiles.Gamma(x[0], p) / x[1]),
        new("gamma", ["shape", "mean"], x => x[1], (x, p) => x[1] / x[0] * Quantiles.Gamma(x[0], p)),
        new("uniform", ["min", "max"], x => (x[0] + x[1]) / (Rational)2, (x, p) => x[0] + (x[1] - x[0]) * p),
        new("triangular", ["min", "mode", "max"], x => (x[0] + x[1] + x[2]) / (Rational)3, (x, p) =>
            Quantiles.Triangular(x[0], x[1], x[2], p)),
        new("exponential", ["mean"], x => x[0], (x, p) => x[0] * Quantiles.Exponential(p)),
        new("exponential", ["rate"], x => QuantityMath.One / x[0], (x, p) => Quantiles.Exponential(p) / x[0]),
        new("weibull", ["shape", "scale"], WeibullMean, (x, p) => x[1] * Math.Pow(Quantiles.Exponential(p), 1 / x[0])),
        new("weibull", ["shape", "mean"], x => x[1], (x, p) =>
            x[1] / SpecialFunctions.Gamma(1 + 1 / x[0]) * Math.Pow(Quantiles.Exponential(p), 1 / x[0])),
        new("fixed", ["time"], x => x[0], (x, _) => x[0]),
    ];

    /// <summary>The names of the families in <see cref="All"/>.</summary>
    public static string[] Names => field ??= [.. All.Select(family => family.Name).Distinct()];

    public string Name { get; }

    public string[] ArgumentNames { get; }

    /// <summary>Whether the only argument is written without its name, as in <c>fixed(8)</c>.</summary>
    public bool HasUnnamedArgument => Name == "fixed";

    /// <summary>The sets of argument names that the family with this name accepts.</summary>
    public static string[][] GetArgumentForms(string name) =>
        [.. All.Where(family => family.Name == name).Select(family => family.ArgumentNames)];

    /// <summary>The form with these argument names, in any order, or null.</summary>
    public static ParameterFamily? Find(string name, string[] argumentNames) => Array.Find(All, family =>
        family.Name == name
        && family.ArgumentNames.Length == argumentNames.Length
        && Array.TrueForAll(family.ArgumentNames, argumentNames.Contains));

    /// <summary>The power of the parameter's own unit in the unit of an argument: 1, −1 or 0.</summary>
    public static int GetUnitExponent(string argumentName) => argumentName switch
    {
        "rate" => -1,
        "factor" or "mu" or "sigma" or "alpha" or "beta" or "shape" or "weight" => 0,
        _ => 1,
    };

    /// <summary>
    /// The distribution that takes each of some values with a probability in proportion to its weight. The arguments
    /// are a weight and a value for each. An Open-PSA histogram is one, with the widths of its bins as the weights.
    /// </summary>
    public static ParameterFamily Histogram(int binCount) => new(
        "histogram",
        [.. Enumerable.Range(0, 2 * binCount).Select(index => index % 2 == 0 ? "weight" : "value")],
        x => Sum(x.Chunk(2).Select(bin => bin[0] * bin[1])) / Sum(x.Chunk(2).Select(bin => bin[0])),
        HistogramQuantile);

    /// <exception cref="ModelException">The mean is too large for a double.</exception>
    public Quantity GetMean(Quantity[] arguments) =>
        mean(arguments) is { } result && double.IsFinite(result.Value.ToDouble())
            ? result
            : throw new ModelException("these arguments make the mean too large", ArgumentNames[0]);

    /// <summary>The value that a draw is below with probability p, for valid arguments and 0 &lt; p &lt; 1.</summary>
    public double Quantile(double[] arguments, double p) => quantile(arguments, p);

    /// <summary>The error for the first argument that is out of range, or null. A spread of zero is valid.</summary>
    public ModelException? Check(double[] arguments)
    {
        for (var i = 0; i < arguments.Length; i++)
        {
            if (FindViolatedRange(arguments, i) is { } range)
            {
                var value = arguments[i].ToString("G6", CultureInfo.InvariantCulture);
                return new ModelException($"{ArgumentNames[i]} must be {range}, but it is {value}", ArgumentNames[i]);
            }
        }

        return null;
    }

    private static Quantity Sum(IEnumerable<Quantity> terms) => terms.Aggregate((sum, term) => sum + term);

    private static double LognormalWithMean(double mean, double sigma, double p) =>
        mean * Math.Exp(sigma * (Quantiles.Normal(p) - sigma / 2));

    private static Quantity? WeibullMean(Quantity[] x) =>
        RealFunction.Gamma.TryApply(QuantityMath.One + QuantityMath.One / x[0]) is { } factor ? x[1] * factor : null;

    private static double HistogramQuantile(double[] bins, double p)
    {
        var remaining = 0.0;
        for (var i = 0; i < bins.Length; i += 2)
        {
            remaining += p * bins[i];
        }

        var bin = 0;
        for (; bin + 2 < bins.Length && remaining > bins[bin]; bin += 2)
        {
            remaining -= bins[bin];
        }

        return bins[bin + 1];
    }

    private string? FindViolatedRange(double[] x, int index) => ArgumentNames[index] switch
    {
        _ when !double.IsFinite(x[index]) => "a finite number",
        "mu" or "min" or "time" or "value" => null,
        "mean" when Name == "normal" => null,
        "sd" or "sigma" => x[index] >= 0 ? null : "zero or more",
        "factor" => x[index] >= 1 ? null : "1 or more",
        "max" => x[index] >= x[0] ? null : "at least min",
        "mode" => x[2] < x[0] || (x[1] >= x[0] && x[1] <= x[2]) ? null : "between min and max",
        _ => x[index] > 0 ? null : "above zero",
    };
}
