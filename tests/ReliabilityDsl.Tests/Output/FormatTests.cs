using System.Globalization;
using System.Text.Json;
using Microsoft.VisualBasic.FileIO;

namespace ReliabilityDsl.Tests.Output;

/// <summary>Tests the JSON and CSV output.</summary>
public class FormatTests
{
    private const string OneComponent = "component a : binary(p = 0.9); system = a";

    [Theory]
    [InlineData(16_384)]
    [InlineData(16_385)]
    [InlineData(40_960)]
    public void Write_ManyRows_WritesEachOnceInOrder(int count)
    {
        var command = $"analyze - --measures probability --levels 1:{count}:1 --format";
        var levels = Enumerable.Range(1, count);
        var jsonRows = Rel.Run($"{command} json", OneComponent).Rows;
        var csvRows = Rel.Run($"{command} csv", OneComponent).Lines[1..];
        Assert.Equal(levels, jsonRows.Select(row => row.GetProperty("level").GetInt32()));
        Assert.Equal(levels.Select(level => $"{level}"), csvRows.Select(row => row.Split(',')[5]));
    }

    [Theory]
    [InlineData("analyze samples/reference/pumps.rel --measures mean,b1,cm,rrw,joint")]
    [InlineData("analyze samples/reference/erlang-wear.rel --at 0,1/3")]
    [InlineData("verify samples/reference/bridge-210.rel --runs 64 --horizon 500")]
    public void Csv_AnyCommand_HasSameRowsAsJson(string line)
    {
        static string Text(JsonElement value) =>
            value.ValueKind is JsonValueKind.String or JsonValueKind.Null ? value.ToString() : value.GetRawText();

        var json = Rel.Run($"{line} --format json").Succeeds().Rows;
        var csv = ReadCsv(Rel.Run($"{line} --format csv").Output);
        Assert.Equal(
            json.Select(row => row.EnumerateObject()
                .Select(entry => (entry.Name, Text(entry.Value)))
                .Where(entry => entry.Item2.Length > 0)),
            csv.Skip(1).Select(row => csv[0].Zip(row).Where(entry => entry.Second.Length > 0)));
    }

    [Theory]
    [InlineData("=1+2", "'=1+2")]
    [InlineData("+A", "'+A")]
    [InlineData("-2+3", "'-2+3")]
    [InlineData(" @SUM(A1)", "' @SUM(A1)")]
    [InlineData("-1.5", "-1.5")]
    [InlineData("é\e[2J\u009B\u202E", "é\uFFFD[2J\uFFFD\uFFFD")]
    [InlineData("a, \"b\";\n=c\\\e", "a, \"b\";\n=c\\\uFFFD")]
    public void Name_WithSpecialCharacters_IsTextInCsvAndUnchangedInJson(string name, string cell)
    {
        var analysis = Model.Create([Component.Binary(name, 0.9)], x => 1 - x[0]).Analyze(Measure.Birnbaum);
        var row = ReadCsv(Written(analysis.WriteCsv))[1];
        Assert.Equal(cell, row[1]);
        Assert.Contains("-1", row);
        using var json = JsonDocument.Parse(Written(analysis.WriteJson));
        Assert.Equal(name, json.RootElement.GetProperty("results")[0].GetProperty("component").GetString());
    }

    [Fact]
    public void Json_NonFiniteValues_AreNullAndString()
    {
        var rows = Rel.Run("analyze - --measures rrw --levels 0,1 --format json", OneComponent).Rows;
        Assert.Equal(["null", "\"Infinity\""], rows.Select(row => row.GetProperty("value").GetRawText()));
    }

    [Fact]
    public void Output_OtherCulture_IsUnchanged()
    {
        static string WriteAllFormats()
        {
            var model = Model.Parse("component a, b : binary(mttf = 1234.5, mttr = 0.01); system = min(a, b) - 0.5");
            var analysis = model.Analyze();
            return analysis + Written(analysis.WriteCsv) + Written(analysis.WriteJson);
        }

        var expected = WriteAllFormats();
        var originalCulture = CultureInfo.CurrentCulture;
        var otherCulture = (CultureInfo)CultureInfo.InvariantCulture.Clone();
        otherCulture.NumberFormat.NumberDecimalSeparator = ",";
        otherCulture.NumberFormat.NegativeSign = "−";
        CultureInfo.CurrentCulture = otherCulture;
        var actual = WriteAllFormats();
        CultureInfo.CurrentCulture = originalCulture;
        Assert.Equal(expected, actual);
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
