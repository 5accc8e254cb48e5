using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tests.Diagnostics;

public class DiagnosticBagTests
{
    private readonly DiagnosticBag bag = new("overflow");

    private IEnumerable<string> Codes => bag.ToArray().Select(diagnostic => diagnostic.Code);

    [Fact]
    public void Add_SameLocation_DropsRepeatsButKeepsALimit()
    {
        Add(DiagnosticSeverity.Warning, "warning");
        Add(DiagnosticSeverity.Warning, "warning");
        Add(DiagnosticSeverity.Warning, "other warning");
        Add(DiagnosticSeverity.Error, "error");
        Add(DiagnosticSeverity.Error, "later error");
        Add(DiagnosticSeverity.Warning, "later warning");
        Add(DiagnosticSeverity.Limit, "limit");
        Assert.Equal(["warning", "other warning", "error", "limit"], Codes);
        Assert.Throws<ModelLimitException>(bag.ThrowIfErrors);
    }

    [Fact]
    public void Add_TooManyWarnings_SaysSoAndStillKeepsErrors()
    {
        for (var line = 1; line <= 2 * DiagnosticBag.MaxCount; line++)
        {
            Add(DiagnosticSeverity.Warning, "warning", line);
        }

        bag.ThrowIfErrors();
        Add(DiagnosticSeverity.Error, "error", line: 500);
        Assert.Equal([.. Enumerable.Repeat("warning", DiagnosticBag.MaxCount), "overflow", "error"], Codes);
        Assert.Throws<InvalidModelException>(bag.ThrowIfErrors);
    }

    [Fact]
    public void ToArray_SeveralFiles_IsInTextOrder()
    {
        Add(DiagnosticSeverity.Error, "b9", line: 9, file: "b");
        Add(DiagnosticSeverity.Error, "a2", line: 2, file: "a");
        Add(DiagnosticSeverity.Warning, "b2", line: 2, file: "b");
        Assert.Equal(["b2", "b9", "a2"], Codes);
    }

    [Fact]
    public void Copy_LaterDiagnostic_DoesNotChangeTheOriginal()
    {
        Add(DiagnosticSeverity.Warning, "warning");
        var copy = bag.Copy();
        Add(DiagnosticSeverity.Error, "error");
        Assert.False(copy.HasErrors);
        Assert.Equal("warning", Assert.Single(copy.ToArray()).Code);
    }

    private void Add(DiagnosticSeverity severity, string code, int line = 1, string file = "model") =>
        bag.Add(new(severity, code, "message", "", new(file, line, 1, line, 2, "text".AsMemory())));
}
