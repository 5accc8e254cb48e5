using System.Globalization;
using System.Text.Json;
using Microsoft.VisualBasic.FileIO;
using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Tests.Output;

public class FormatTests
{
    [Theory]
    [InlineData(16_384)]
    [InlineData(16_385)]
    [InlineData(40_960)]
    public void Many_rows_come_once_each_and_in_order(int count)
    {
        const string Model = "component a : binary(p = 0.9); system = a";
        var (line, levels) = ($"analyze - --measures probability --levels 1:{count}:1 --format", Enumerable.Range(1, count));
        Assert.Equal(levels, Rel.Run($"{line} json", Model).Rows.Select(row => row.GetProperty("level").GetInt32()));
        Assert.Equal(levels.Select(level => $"{level}"), Rel.Run($"{line} csv", Model).Lines[1..].Select(row => row.Split(',')[5]));
    }

    [Theory]
    [InlineData("analyze samples/reference/pumps.rel --measures mean,b1,cm,rrw,joint")]
    [InlineData("analyze samples/reference/erlang-wear.rel --at 0,1/3")]
    [InlineData("verify samples/reference/bridge-210.rel --runs 64 --horizon 500")]
    public void Csv_has_the_rows_of_json(string line)
    {
        static string Text(JsonElement value) =>
            value.ValueKind is JsonValueKind.String or JsonValueKind.Null ? value.ToString() : value.GetRawText();

        var (json, csv) = (Rel.Run($"{line} --format json").Succeeds().Rows, ReadCsv(Rel.Run($"{line} --format csv").Output));
        Assert.Equal(
            json.Select(
                row => row.EnumerateObject().Select(entry => (entry.Name, Text(entry.Value))).Where(entry => entry.Item2.Length > 0)),
            csv.Skip(1).Select(row => csv[0].Zip(row).Where(entry => entry.Second.Length > 0)));
    }

    [Theory]
    [InlineData("=1+2", "'=1+2")]
    [InlineData("+A", "'+A")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-1.5", "-1.5")]
    [InlineData("a, \"b\";\n=c\\\e", "a, \"b\";\n=c\\\e")]
    public void A_name_stays_text_in_a_spreadsheet_and_itself_in_json(string name, string cell)
    {
        var analysis = Model.Create([Component.Binary(name, 0.9)], x => 1 - x[0]).Analyze(Measure.Birnbaum);
        var row = ReadCsv(Written(analysis.WriteCsv))[1];
        Assert.Equal(cell, row[1]);
        Assert.Contains("-1", row);
        Assert.Equal(name,
            JsonDocument.Parse(Written(analysis.WriteJson)).RootElement.GetProperty("results")[0].GetProperty("component").GetString());
    }

    [Fact]
    public void Infinite_is_text_and_undefined_is_null()
    {
        var rows = Rel.Run("analyze - --measures rrw --levels 0,1 --format json", "component a : binary(p = 0.9); system = a").Rows;
        Assert.Equal(["null", "\"Infinity\""], rows.Select(row => row.GetProperty("value").GetRawText()));
    }

    [Theory]
    [InlineData(0.1 + 0.2)]
    [InlineData(5e-324)]
    [InlineData(-1.7976931348623157e308)]
    [InlineData(2147483648.0)]
    [InlineData(-3)]
    public void Numbers_round_trip(double number) =>
        Assert.Equal(number, JsonDocument.Parse(Written(writer => NumberFormat.WriteRoundTrip(writer, number))).RootElement.GetDouble());

    [Fact]
    public void No_output_depends_on_the_locale()
    {
        static string All()
        {
            var analysis = Model.Parse("component a, b : binary(mttf = 1234.5, mttr = 0.01); system = min(a, b) - 0.5").Analyze();
            return analysis + Written(analysis.WriteCsv) + Written(analysis.WriteJson);
        }

        var (usual, before, odd) = (All(), CultureInfo.CurrentCulture, (CultureInfo)CultureInfo.InvariantCulture.Clone());
        (odd.NumberFormat.NumberDecimalSeparator, odd.NumberFormat.NegativeSign, CultureInfo.CurrentCulture) = (",", "−", odd);
        var local = All();
        CultureInfo.CurrentCulture = before;
        Assert.Equal(usual, local);
    }

    private static string Written(Action<TextWriter> write)
    {
        using var writer = new StringWriter(CultureInfo.CurrentCulture);
        write(writer);
        return writer.ToString();
    }

    private static List<string[]> ReadCsv(string text)
    {
        using var parser = new TextFieldParser(new StringReader(text)) { Delimiters = [","], TrimWhiteSpace = false };
        var rows = new List<string[]>();
        while (parser.ReadFields() is { } row)
        {
            rows.Add(row);
        }

        return rows;
    }
}
