using System.Text;
using FsCheck.Fluent;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Tests.Tables;

/// <summary>Whatever is done to a file, a reader gives a table or one of its two refusals.</summary>
public class FuzzTests
{
    private const string Edges = "@source,@target,capacity";

    private const string Csv =
        "Links\n\nsource;target;capacity;note\n;;MW;\nA;B;1.500,5;\"a\nb\"\n# off\nB;C;2e3;x\nTotal;;3.500,5;\n* note";

    private static readonly string Sheet = Xlsx.Sheet(
        $"source|target|capacity\nA|B|5\n~B| t=\"s\"><v>0</v>|{Xlsx.Percent}><f>1</f><v>7</v>\nC||9",
        "<mergeCells><mergeCell ref=\"B3:B4\"/></mergeCells>");

    private static readonly string[] Pieces =
    [
        "\"", ",", ";", "\t", "\n", "\r", "\0", " ", "#", "%", "[", "]", "<", ">", "/>", "&", "-", ".", "e", "9999999999",
        "1e999", "sep=", "()", "\uFEFF", "\u200B", "\u2028", "é", "Total", "/h", "edge [",
        "graph [", "<data key=\"c\">", "<edge>", "<default>", "<!--", "a 1 ", "source",
    ];

    [Theory]
    [InlineData("data.csv", Csv)]
    [InlineData("net.gml", GraphTests.Gml)]
    [InlineData("net.graphml", GraphTests.GraphMl)]
    [InlineData("net.max", GraphTests.Dimacs)]
    public void No_text_makes_a_reader_crash(string file, string text) =>
        Survives(file, Encoding.UTF8.GetBytes(text), bytes => bytes, 1500);

    [Fact]
    public void No_archive_makes_the_workbook_reader_crash() => Survives("book.xlsx", Xlsx.Of(("Data", Sheet)), bytes => bytes, 300);

    [Fact]
    public void No_sheet_makes_the_workbook_reader_crash() =>
        Survives("book.xlsx", Encoding.UTF8.GetBytes(Sheet), bytes => Xlsx.Of(("Data", Encoding.UTF8.GetString(bytes))), 500);

    private static void Survives(string file, byte[] sound, Func<byte[], byte[]> pack, int cases)
    {
        Assert.NotEmpty(Reading.Of(pack(sound), Edges, file).Rows);
        Seeded.ForAll(Gen.Choose(0, int.MaxValue - 1), cases, seed =>
        {
            var failure = Record.Exception(() => Reading.Of(pack(Damaged(sound, new Random(seed))), Edges, file));
            Assert.True(failure is null or ModelException or LimitException, failure?.ToString());
            Assert.StartsWith(file, failure?.Message ?? file, StringComparison.Ordinal);
        });
    }

    private static byte[] Damaged(byte[] bytes, Random random)
    {
        for (var edits = random.Next(1, 5); edits > 0; edits--)
        {
            var start = random.Next(bytes.Length + 1);
            var end = Math.Min(bytes.Length, start + random.Next(12));
            bytes = random.Next(12) switch
            {
                0 => bytes[..start],
                < 3 => [.. bytes[..start], .. bytes[end..]],
                < 5 => [.. bytes[..end], .. bytes[start..]],
                < 7 => [.. bytes[..start], (byte)random.Next(256), .. bytes[Math.Min(start + 1, bytes.Length)..]],
                _ => [.. bytes[..start], .. Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]), .. bytes[start..]],
            };
        }

        return bytes;
    }
}
