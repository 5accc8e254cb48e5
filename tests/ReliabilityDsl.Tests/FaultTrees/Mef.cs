using System.Globalization;
using ReliabilityDsl.FaultTrees;

namespace ReliabilityDsl.Tests.FaultTrees;

/// <summary>Writes small models in the Open-PSA Model Exchange Format (MEF), and checks their results.</summary>
internal static class Mef
{
    public const string Now = "<system-mission-time/>";

    /// <summary>Writes a fault tree with one definition on each line, starting on line 2.</summary>
    public static string Tree(params string[] definitions) =>
        $"<opsa-mef><define-fault-tree name='FT'>\n{string.Join('\n', definitions)}\n</define-fault-tree></opsa-mef>";

    /// <summary>Writes a tree whose top event is the basic event <c>a</c>.</summary>
    public static string Single(string probability, params string[] others) =>
        Tree([Gate("top", Event("a")), Basic("a", probability), .. others]);

    public static string Gate(string name, string formula) => $"<define-gate name='{name}'>{formula}</define-gate>";

    public static string Basic(string name, object probability) =>
        $"<define-basic-event name='{name}'>{Argument(probability)}</define-basic-event>";

    public static string Parameter(string name, object value, string? unit = null) =>
        $"<define-parameter name='{name}'{(unit is null ? "" : $" unit='{unit}'")}>"
        + $"{Argument(value)}</define-parameter>";

    public static string House(string name, bool holds) =>
        $"<define-house-event name='{name}'>{Constant(holds)}</define-house-event>";

    public static string Constant(bool holds) => $"<constant value='{(holds ? "true" : "false")}'/>";

    public static string Event(string name) => $"<event name='{name}'/>";

    public static string Named(string parameter) => $"<parameter name='{parameter}'/>";

    /// <summary>Writes an element. The tag may include attributes. Each argument is XML or a number.</summary>
    public static string Op(string tag, params object[] arguments) =>
        $"<{tag}>{string.Concat(arguments.Select(Argument))}</{tag.Split(' ')[0]}>";

    public static Model Load(string xml, params (string Name, string Value)[] settings) =>
        Model.Parse(xml, new LoadOptions { Set = settings.ToDictionary() });

    public static Model[] TreeAndImport(Model tree) => [tree, Model.Parse(OpenPsaImporter.ToRelText(tree))];

    public static double TopEvent(Model model, double? time = null) =>
        model.Analyze(new Query(Measure.Unavailability) { Levels = [1], Times = time is { } at ? [at] : [] })[0].Value;

    public static void AssertTopEvent(double expected, string xml, double? time = null, double tolerance = 1e-12) =>
        Assert.All(
            TreeAndImport(Load(xml)), model => Assert.Equal(expected, TopEvent(model, time), tolerance * expected));

    public static IReadOnlyList<Diagnostic> Errors(string xml) =>
        Assert.Throws<InvalidModelException>(() => Load(xml)).Diagnostics;

    public static void AssertError(string xml, string code, string phrase)
    {
        var error = Assert.Single(Errors(xml), found => found.Severity == Severity.Error);
        Assert.Equal(code, error.Code);
        Assert.Contains(phrase, $"{error.Message}\n{error.Hint}", StringComparison.Ordinal);
    }

    private static string Argument(object value) =>
        value as string ?? string.Create(CultureInfo.InvariantCulture, $"<float value='{value}'/>");
}
