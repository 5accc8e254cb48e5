namespace ReliabilityDsl.Tests.Library;

/// <summary>Tests that a property with two public names has one value.</summary>
public class AliasTests
{
    [Fact]
    public void Query_SetByEitherName_IsEqual()
    {
        var query = new Query { MaxVectors = 3, CountsSimultaneousFailures = true };
        Assert.Equal(3, query.MostVectors);
        Assert.True(query.CommonCause);
        Assert.Equal(
            query with { MaxVectors = 5, CountsSimultaneousFailures = false },
            query with { MostVectors = 5, CommonCause = false });
    }

    [Fact]
    public void LoadOptions_ParameterValues_SetsParameters()
    {
        var options = new LoadOptions { ParameterValues = new Dictionary<string, string> { ["p"] = "1/4" } };
        var model = Model.Parse("param p = 0.5; component a : binary(p = p); system = a", options);
        Assert.Equal(0.25, model.Analyze(Measure.Availability).Single().Value);
    }
}
