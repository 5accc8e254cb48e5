using System.Reflection;

namespace ReliabilityDsl.Tests.Library;

public class VisibilityTests
{
    // These ship in the packages, but have no list of public symbols to keep them from promising any.
    [Theory]
    [InlineData("ReliabilityDsl.Language")]
    [InlineData("ReliabilityDsl.Symbolic")]
    [InlineData("ReliabilityDsl.LanguageServer")]
    public void An_inner_assembly_has_no_public_type(string name) => Assert.Empty(Assembly.Load(name).GetExportedTypes());
}
