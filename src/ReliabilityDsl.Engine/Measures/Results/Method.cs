namespace ReliabilityDsl;

/// <summary>The method by which a value was obtained.</summary>
public enum Method
{
    /// <summary>The value is exact, except for the rounding of double precision.</summary>
    Exact,

    /// <summary>The value comes from quadrature or a numerical solver. See <see cref="Result.Error"/>.</summary>
    Numerical,

    /// <summary>The value is a Monte Carlo estimate. See <see cref="Result.StandardError"/>.</summary>
    Simulated,

    /// <summary>The value comes from a closed-form formula.</summary>
    Symbolic,
}
