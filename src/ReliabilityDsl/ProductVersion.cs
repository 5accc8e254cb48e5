namespace ReliabilityDsl;

/// <summary>The version of this release.</summary>
internal static class ProductVersion
{
    /// <summary>Such as 1.0.0.</summary>
    public static string Text => typeof(ProductVersion).Assembly.GetName().Version!.ToString(3);
}
