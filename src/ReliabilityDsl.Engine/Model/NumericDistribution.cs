using MathNet.Numerics;

namespace ReliabilityDsl.Engine;

internal enum DistributionFamily
{
    Exponential,
    Weibull,
    Gamma,
    Lognormal,
    Uniform,
    Triangular,
    Fixed,
}

/// <summary>A distribution in its standard parameters, however it was written.</summary>
internal abstract record NumericDistribution
{
    public abstract double Mean { get; }

    internal sealed record Exponential(double Scale) : NumericDistribution
    {
        public override double Mean => Scale;
    }

    internal sealed record Weibull(double Shape, double Scale) : NumericDistribution
    {
        public override double Mean => Scale * SpecialFunctions.Gamma(1 + 1 / Shape);
    }

    internal sealed record Gamma(double Shape, double Scale) : NumericDistribution
    {
        public override double Mean => Shape * Scale;
    }

    internal sealed record Lognormal(double Mu, double Sigma) : NumericDistribution
    {
        public override double Mean => Math.Exp(Mu + Sigma * Sigma / 2);
    }

    internal sealed record Uniform(double Min, double Max) : NumericDistribution
    {
        public override double Mean => (Min + Max) / 2;
    }

    internal sealed record Triangular(double Min, double Mode, double Max) : NumericDistribution
    {
        public override double Mean => (Min + Mode + Max) / 3;
    }

    internal sealed record Fixed(double Time) : NumericDistribution
    {
        public override double Mean => Time;
    }
}
