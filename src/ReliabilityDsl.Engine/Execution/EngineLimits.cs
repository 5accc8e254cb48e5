namespace ReliabilityDsl;

/// <summary>The engine's stated limits, each far above real models.</summary>
internal static class EngineLimits
{
    public const int MaxComponents = 10_000_000;

    public const int MaxStates = 100_000;

    /// <summary>The bits of a numerator or denominator: about 4,900 decimal digits.</summary>
    public const int MaxNumberBits = 16_384;

    /// <summary>The distinct values of the system, or of any one part of its structure.</summary>
    public const int MaxDistinctValues = 2_000_000;

    /// <summary>The rows of one measure.</summary>
    public const long MaxRows = 50_000_000;

    /// <summary>
    /// A smaller probability counts as 0. Near the end of its range a double is slow, and stops falling when it is multiplied.
    /// </summary>
    public const double UnderflowThreshold = 1e-300;

    public static LimitException NumberTooLarge() =>
        new($"a number passes the limit of {MaxNumberBits} bits (about 4,900 digits) in its numerator or denominator");

    public static LimitException TooManyRows(string measure) =>
        new($"{measure} would pass the limit of {MaxRows} rows; name fewer levels, components or times");
}
