using System.Globalization;
using FsCheck.Fluent;
using ReliabilityDsl.Testing;
using static ReliabilityDsl.Tests.Tables.TableResult;

namespace ReliabilityDsl.Tests.Tables;

public class TableNumberTests
{
    [Theory]
    [InlineData("0,5", "0.5")]
    [InlineData("0,125", "0.125")]
    [InlineData(".5", "0.5")]
    [InlineData("+5.", "5")]
    [InlineData("1234,567", "1234.567")]
    [InlineData("1.234,5", "1234.5")]
    [InlineData("1,234.5", "1234.5")]
    [InlineData("1.234.567", "1234567")]
    [InlineData("12,34,567", "1234567")]
    [InlineData("1'234.5", "1234.5")]
    [InlineData("1’234", "1234")]
    [InlineData("1\u00A0234,5", "1234.5")]
    [InlineData("1\u202F234\u2009567", "1234567")]
    [InlineData("\u22122,5", "-2.5")]
    [InlineData("1,500E-03", "0.0015")]
    [InlineData("2.5 × 10^-3", "0.0025")]
    [InlineData("99,950 %", "0.9995")]
    [InlineData("１２．５", "12.5")]
    [InlineData("175 MW", "175")]
    [InlineData("TRUE", "1")]
    public void Number_SupportedFormat_IsRead(string cell, string value) =>
        ReadTable($"id;x\nP;{cell}", "x").AssertRows(value);

    [Theory]
    [InlineData("about 5")]
    [InlineData("5k")]
    [InlineData("10-20")]
    [InlineData("<0.1")]
    [InlineData("1/2")]
    [InlineData("1.2.2024")]
    [InlineData("1,23,4")]
    [InlineData("12 34")]
    [InlineData("08:75")]
    [InlineData("(5)")]
    [InlineData("5e")]
    [InlineData("inf")]
    public void Number_OtherText_ReportsError(string cell) =>
        AssertError(() => ReadTable($"id;x\nP;{cell}", "x"), $"row 2, column x: '{cell}' is not a number");

    [Fact]
    public void Number_HugeExponent_ReportsError() =>
        AssertError(() => ReadTable("x\n1e999999999", "x"), "too large an exponent");

    [Theory]
    [InlineData("x;y\n1,500;1\n2,25;1", "1.5 1|2.25 1")]
    [InlineData("x;y\n1,500;1\n2.25;1", "1500 1|2.25 1")]
    [InlineData("x;y\n1.500;0,5", "1500 0.5")]
    [InlineData("x;y\n1.500;0.5", "1.5 0.5")]
    [InlineData("x,y\n\"1,500\",0.5", "1500 0.5")]
    [InlineData("x,y\n1.500,1", "1.5 1")]
    [InlineData("x,y,unused\n1.500,1,\"0,5\"", "1.5 1")]
    public void AmbiguousNumber_OtherCellsShowSeparator_IsResolved(string text, string rows) =>
        ReadTable(text, "x,y").AssertRows(rows);

    [Theory]
    [InlineData("x;unused\n1.500;0,5", "1500")]
    [InlineData("x\tunused\n1.500\t1", "1.5")]
    public void AmbiguousNumber_WeakEvidence_Warns(string text, string value) =>
        ReadTable(text, "x").AssertRows(value, "'1.500' in the column x is read as");

    [Theory]
    [InlineData("x,y\n\"1,500\",8")]
    [InlineData("x;y\n1,500;8")]
    [InlineData("x;y\n1.500;8")]
    [InlineData("x\ty\n1,500\t8")]
    [InlineData("x;y\n1,500;8\n0,5;8\n0.5;8")]
    [InlineData("x;y;note\n1,500;8;1.2\n2;8;see above")]
    public void AmbiguousNumber_NoEvidence_ReportsError(string text) =>
        AssertError(() => ReadTable(text, "x,y"), "row 2, column x: '1");

    [Theory]
    [InlineData("8 h", "2 days", "row 3, column x: '2 days' is not in the column's unit, h")]
    [InlineData("2%", "0.5", "row 3, column x: '0.5' has no unit, and other cells of the column are in %")]
    [InlineData("5 MW", "5 mW", "row 3, column x: '5 mW' is not in the column's unit")]
    public void Column_MixedUnits_ReportsError(string first, string second, string message) =>
        AssertError(() => ReadTable($"x\n{first}\n{second}", "x"), message);

    [Fact]
    public void Key_IntegerWithDecimalComma_IsReadAsInteger() =>
        ReadTable("bus;x\n122,0;1\n1,10;2", "@bus").AssertRows("122|1,10");

    [Fact]
    public void RandomNumbers_AnyConvention_AreCorrectOrReportedAsAmbiguous()
    {
        (string Mark, string Group)[] conventions =
            [(".", ""), (".", ","), (",", ""), (",", "."), (",", "\u00A0"), (".", "'")];
        var number = from digits in Gen.Choose(1, 7).SelectMany(length => Gen.Choose(1, (int)Math.Pow(10, length)))
                     from places in Gen.Choose(0, 4)
                     select new decimal(digits, 0, 0, false, (byte)places);
        var files = from convention in Gen.Elements(conventions)
                    from numbers in Gen.Choose(1, 3).SelectMany(count => number.ArrayOf(count))
                    select (convention, numbers);
        Seeded.ForAll(files, 500, file =>
        {
            var (mark, group) = file.convention;
            var format = new NumberFormatInfo { NumberDecimalSeparator = mark, NumberGroupSeparator = group };
            var cells = Array.ConvertAll(file.numbers, value => value.ToString($"N{value.Scale}", format));
            var expected =
                file.numbers.Select(value => Rational.ParseDecimal(value.ToString(CultureInfo.InvariantCulture)));
            try
            {
                Assert.Equal(
                    string.Join('|', expected),
                    ReadTable("id;x" + string.Concat(cells.Select(cell => $"\nP;{cell}")), "x").Rows);
            }
            catch (ModelException error)
            {
                Assert.Contains("is ambiguous", error.Message, StringComparison.Ordinal);
                Assert.All(cells, cell => Assert.Matches(@"^([1-9]\d{0,2}[.,]\d{3}|[^.,]*)$", cell));
            }
        });
    }
}
