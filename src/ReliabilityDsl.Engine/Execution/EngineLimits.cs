namespace ReliabilityDsl;

/// <summary>The documented limits of the engine. Each is far beyond what a real model needs.</summary>
internal static class EngineLimits
{
    public const int MaxComponents = 10_000_000;

    public const int MaxStates = 100_000;

    /// <summary>The maximum size of a numerator or a denominator, which is about 4,900 decimal digits.</summary>
    public const int MaxNumberBits = 16_384;

    /// <summary>The maximum number of distinct values that the construction of one MDD may create.</summary>
    public const int MaxDistinctValues = 2_000_000;

    /// <summary>The maximum number of result rows of one measure.</summary>
    public const long MaxRows = 50_000_000;

    /// <summary>
    /// A probability below this value is set to 0. Arithmetic on subnormal doubles is slow, and the smallest of them
    /// do not decrease when they are multiplied by a probability above 1/2.
    /// </summary>
    public const double UnderflowThreshold = 1e-300;

    public static LimitException NumberTooLarge() =>
        new($"a number exceeds the limit of {MaxNumberBits} bits (about 4,900 digits) in its numerator or denominator");

    public static LimitException TooManyRows(string measure) =>
        new($"{measure} would exceed the limit of {MaxRows} rows; ask for fewer levels, components or times");
}
