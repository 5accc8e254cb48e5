namespace ReliabilityDsl.Engine.Diagrams;

/// <summary>The constants of the multiplicative hash functions in the tables of the MDD code.</summary>
internal static class HashConstants
{
    /// <summary>2^64 divided by the golden ratio, as in Fibonacci hashing.</summary>
    public const ulong GoldenRatio = 0x9E3779B97F4A7C15;

    /// <summary>A second large odd multiplier, for hashes that mix twice.</summary>
    public const ulong SecondMultiplier = 0xD1B54A32D192ED03;

    /// <summary>The rotation between two words of a sequence. It brings the well-mixed high bits down.</summary>
    public const int Rotation = 29;
}
