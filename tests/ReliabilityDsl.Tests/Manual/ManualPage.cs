using System.Globalization;
using System.Text.RegularExpressions;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Manual;

/// <summary>
/// Compares a page of the manual with the real output. With <c>REL_REWRITE_DOCS=1</c>, it updates the page instead.
/// </summary>
internal static partial class ManualPage
{
    public static string Read(string page) => File.ReadAllText(Repository.PathOf(page));

    public static void AssertText(string page, string text)
    {
        if (Environment.GetEnvironmentVariable("REL_REWRITE_DOCS") is null)
        {
            Assert.Equal(RoundLongNumbers(Read(page)), RoundLongNumbers(text));
        }
        else if (RoundLongNumbers(Read(page)) != RoundLongNumbers(text))
        {
            File.WriteAllText(Repository.PathOf(page), text);
        }
    }

    // The last bits of a double depend on the order of a sum, and so on the processor.
    private static string RoundLongNumbers(string text) => LongNumber().Replace(
        text, number =>
            double.Parse(number.Value, CultureInfo.InvariantCulture).ToString("G11", CultureInfo.InvariantCulture));

    [GeneratedRegex(@"\d+\.\d{11,}")]
    private static partial Regex LongNumber();
}
