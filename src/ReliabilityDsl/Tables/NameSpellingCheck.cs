using System.Text;
using System.Text.RegularExpressions;
using ReliabilityDsl.Engine.Diagnostics;

namespace ReliabilityDsl.Tables;

/// <summary>Warns about names in a table that look the same but differ, or that were decoded wrongly.</summary>
internal static partial class NameSpellingCheck
{
    // Cyrillic and Greek letters, and the micro sign, with the letters that look the same.
    private const string LookAlikes = "АВЕКМНОРСТХІаеорсухіΑΒΕΖΗΙΚΜΝΟΡΤΥΧοµ";
    private const string Originals = "ABEKMHOPCTXIaeopcyxiABEZHIKMNOPTYXoμ";

    public static void Run(IEnumerable<TableCell> names, DiagnosticBag warnings)
    {
        TableCell[] distinct = [.. names.Where(cell => !cell.IsMissing).DistinctBy(cell => cell.Text)];
        if (Array.FindIndex(distinct, IsGarbled) is >= 0 and var index)
        {
            warnings.AddTableWarning(
                $"{distinct[index].Quoted} seems to be in an unknown encoding; "
                + "check the names, and save the file as UTF-8");
        }

        // "Bus A" and "bus a." are different nodes, so a network that has both is disconnected there.
        var firstSpellings = new Dictionary<string, TableCell>(StringComparer.OrdinalIgnoreCase);
        foreach (var cell in distinct)
        {
            var key = Simplify(cell.Text);
            if (!firstSpellings.TryAdd(key, cell))
            {
                warnings.AddTableWarning(
                    $"{firstSpellings[key].Quoted} and {cell.Quoted} count as two names; "
                    + "if they mean the same, spell them in the same way");
                return;
            }
        }
    }

    private static bool IsGarbled(TableCell cell) => !Ascii.IsValid(cell.Text) && GarbledText().IsMatch(cell.Text);

    private static string Simplify(string name)
    {
        var text = TableCell.NormalizeSymbols(name)
            .TrimEnd('.', ',', ';', ':', '*')
            .Trim('"', '“', '”', '„')
            .Replace(" ", "", StringComparison.Ordinal);
        return Ascii.IsValid(text) ? text : string.Concat(text.Select(ReplaceLookAlike));
    }

    private static char ReplaceLookAlike(char letter) =>
        LookAlikes.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var index ? Originals[index] : letter;

    // These are a lost character, UTF-8 that was read as Windows-1252, another alphabet that was read in that way, and
    // a symbol in place of a letter.
    [GeneratedRegex(@"[\uFFFD\u0080-\u009F]|[ÂÃ][\u00A1-\u00BF]|[\u00A1-\u00FF]{4}|[£¥¹³¿¾¼¯±¶¬¦¤ˆ‡†‚ƒ]\p{L}")]
    private static partial Regex GarbledText();
}
