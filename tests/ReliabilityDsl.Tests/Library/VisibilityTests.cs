using System.Reflection;

namespace ReliabilityDsl.Tests.Library;

/// <summary>Tests that the internal assemblies have no public API.</summary>
public class VisibilityTests
{
    // These assemblies ship in the packages, but no PublicAPI file guards them.
    [Theory]
    [InlineData("ReliabilityDsl.Language")]
    [InlineData("ReliabilityDsl.Symbolic")]
    [InlineData("ReliabilityDsl.LanguageServer")]
    public void InternalAssembly_ExportedTypes_IsEmpty(string name) =>
        Assert.Empty(Assembly.Load(name).GetExportedTypes());
}
