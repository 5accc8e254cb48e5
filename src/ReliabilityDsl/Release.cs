namespace ReliabilityDsl;

internal static class Release
{
    /// <summary>Such as 1.0.0.</summary>
    public static string Version => typeof(Release).Assembly.GetName().Version!.ToString(3);
}
