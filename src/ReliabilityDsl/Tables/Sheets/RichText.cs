using System.Text;
using System.Xml;

namespace ReliabilityDsl.Tables;

/// <summary>
/// Finds numbers in a workbook whose meaning depends on the style of some characters. As plain text, 10 with a raised 5
/// would be 105.
/// </summary>
internal static class RichText
{
    private const string Plain = "0123456789+-";
    private const string Raised = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";

    /// <summary>Reads a string element to its end. Returns null if its plain text has the same meaning.</summary>
    public static TableCell? Read(XmlReader xml)
    {
        var text = new StringBuilder();
        var hasStyle = false;
        var hasOtherStyle = false;
        string? style = null;
        var depth = xml.Depth;
        for (var isOpen = !xml.IsEmptyElement; isOpen && xml.Read(); isOpen = xml.Depth > depth)
        {
            switch (xml.NodeType)
            {
                case XmlNodeType.Element when xml.LocalName == "r":
                    style = null;
                    break;
                case XmlNodeType.Element when xml.LocalName == "vertAlign" && xml["val"] != "baseline":
                    style = xml["val"];
                    break;
                case XmlNodeType.Element when xml.LocalName == "strike" && xml["val"] is not ("0" or "false"):
                    style = xml.LocalName;
                    break;
                case XmlNodeType.Text or XmlNodeType.SignificantWhitespace:
                    var isRaised = style == "superscript";
                    text.Append(isRaised ? Translate(TableCell.NormalizeSymbols(xml.Value), Plain, Raised) : xml.Value);
                    hasStyle |= style is not null;
                    hasOtherStyle |= style is not null && (!isRaised || xml.Value.Any(char.IsLetter));
                    break;
            }
        }

        return hasStyle ? ToCell(TableCell.FromText(text.ToString()), hasOtherStyle) : null;
    }

    /// <summary>Returns whether a character is a superscript digit or sign.</summary>
    public static bool IsRaised(char character) => Raised.Contains(character, StringComparison.Ordinal);

    /// <summary>Replaces superscript digits and signs by ordinary ones.</summary>
    public static string Lower(string text) => Translate(text, Raised, Plain);

    // A name such as "Flow (m3/h)" stays as it is in the CSV file of the sheet.
    private static TableCell? ToCell(TableCell cell, bool hasOtherStyle)
    {
        var plain = TableCell.FromText(Lower(cell.Text));
        if (hasOtherStyle && plain.IsNumber)
        {
            return new(
                $"a part of {plain.Quoted} is raised, lowered or struck out; type the number again", CellKind.Error);
        }

        return plain.IsNumber || cell.IsNumber ? cell : null;
    }

    private static string Translate(string text, string from, string to) => string.Concat(text.Select(
        character => from.IndexOf(character, StringComparison.Ordinal) is >= 0 and var index ? to[index] : character));
}
