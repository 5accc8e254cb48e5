using System.Xml;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Decides whether the saved results of formulas can be trusted. A library that writes workbooks does not compute
/// formulas. It stores 0 or nothing, and asks the spreadsheet program to compute them when the file is opened.
/// </summary>
/// <param name="AwaitsCalculation">Whether the workbook asks to be computed when it is opened.</param>
/// <param name="IsManual">Whether the workbook is computed only on request, and not even when it is saved.</param>
internal sealed record SavedFormulaResults(bool AwaitsCalculation, bool IsManual)
{
    private const string Remedy = "open the workbook in a spreadsheet program, recalculate it, and save it";

    public static TableCell NoValue { get; } = new($"its formula has no saved value; {Remedy}", CellKind.Error);

    public static TableCell Placeholder { get; } =
        new($"its formula was never computed, and the saved 0 is only a placeholder; {Remedy}", CellKind.Error);

    public static CellAnnotation Uncertain { get; } =
        new(Warning: $"the saved result of the formula may not have been computed; {Remedy}");

    /// <summary>Reads the element <c>calcPr</c>.</summary>
    public static SavedFormulaResults Read(XmlReader xml) => new(
        xml["fullCalcOnLoad"] is "1" or "true" || xml["calcCompleted"] is "0" or "false",
        xml["calcMode"] == "manual" && xml["calcOnSave"] is "0" or "false");
}
