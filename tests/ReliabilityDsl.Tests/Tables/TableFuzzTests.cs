using System.Text;
using FsCheck.Fluent;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

/// <summary>For any damaged file, a reader must return a table, a model error or a limit error.</summary>
public class TableFuzzTests
{
    private const string Edges = "@source,@target,capacity";

    private const string Csv =
        "Links\n\nsource;target;capacity;note\n;;MW;\nA;B;1.500,5;\"a\nb\"\n# off\nB;C;2e3;x\nTotal;;3.500,5;\n* note";

    private static readonly string Sheet = Xlsx.Sheet(
        $"source|target|capacity\nA|B|5\n~B| t=\"s\"><v>0</v>|{Xlsx.Percent}><f>1</f><v>7</v>\nC||9",
        "<mergeCells><mergeCell ref=\"B3:B4\"/></mergeCells>");

    private static readonly string[] Pieces =
    [
        "\"", ",", ";", "\t", "\n", "\r", "\0", " ", "#", "%", "[", "]", "<", ">", "/>", "&", "-", ".", "e",
        "9999999999",
        "1e999", "sep=", "()", "\uFEFF", "\u200B", "\u2028", "é", "Total", "/h", "edge [",
        "graph [", "<data key=\"c\">", "<edge>", "<default>", "<!--", "a 1 ", "source",
    ];

    [Theory]
    [InlineData("data.csv", Csv)]
    [InlineData("net.gml", GraphFileTests.Gml)]
    [InlineData("net.graphml", GraphFileTests.GraphMl)]
    [InlineData("net.max", GraphFileTests.Dimacs)]
    public void Read_DamagedText_NeverCrashes(string file, string text) =>
        AssertNoCrash(file, Encoding.UTF8.GetBytes(text), bytes => bytes, 1500);

    [Fact]
    public void Read_DamagedArchive_NeverCrashes() =>
        AssertNoCrash("book.xlsx", Xlsx.Workbook(("Data", Sheet)), bytes => bytes, 300);

    [Fact]
    public void Read_DamagedSheetXml_NeverCrashes() =>
        AssertNoCrash(
            "book.xlsx",
            Encoding.UTF8.GetBytes(Sheet),
            bytes => Xlsx.Workbook(("Data", Encoding.UTF8.GetString(bytes))),
            500);

    private static void AssertNoCrash(string file, byte[] valid, Func<byte[], byte[]> pack, int cases)
    {
        Assert.NotEmpty(ReadTable(pack(valid), Edges, file).Rows);
        Seeded.ForAll(Gen.Choose(0, int.MaxValue - 1), cases, seed =>
        {
            var failure = Record.Exception(() => ReadTable(pack(Damaged(valid, new Random(seed))), Edges, file));
            Assert.True(failure is null or ModelException or LimitException, failure?.ToString());
            Assert.StartsWith(file, failure?.Message ?? file, StringComparison.Ordinal);
        });
    }

    private static byte[] RandomPiece(Random random) => Encoding.UTF8.GetBytes(Pieces[random.Next(Pieces.Length)]);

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
                _ => [.. bytes[..start], .. RandomPiece(random), .. bytes[start..]],
            };
        }

        return bytes;
    }
}
