using ReliabilityDsl.Formatting;

namespace ReliabilityDsl.Tests.Output;

/// <summary>Tests the tables for the terminal.</summary>
public class LayoutTests
{
    [Theory]
    [InlineData(0.9999999, "0.9999999")]
    [InlineData(0.99999987654, "0.99999988")]
    [InlineData(0.999999999999996, "0.999999999999996")]
    [InlineData(1.0000002, "1.0000002")]
    [InlineData(0.12345678, "0.123457")]
    [InlineData(-1.2162345e-5, "-1.21623e-5")]
    [InlineData(9.9999999e-5, "0.0001")]
    [InlineData(508333.333, "508333")]
    [InlineData(double.NaN, "undefined")]
    public void Rounded_AnyValue_HasSixDigitsAndIsNeverRoundedToOne(double value, string text) =>
        Assert.Equal(text, NumberFormat.Rounded(value));

    [Theory]
    [InlineData(0.681234, 0.00123, "0.6812 ± 0.0012")]
    [InlineData(51234.5, 321, "51234 ± 321")]
    [InlineData(1.2345e-7, 2.1e-9, "1.234e-7 ± 0.021e-7")]
    [InlineData(0.5, double.PositiveInfinity, "0.5 ± ?")]
    public void WithError_Estimate_EndsAtLastDigitOfError(double value, double error, string text) =>
        Assert.Equal(text, NumberFormat.WithError(value - value * 1e-12, error));

    [Fact]
    public void Ranking_AllTieInFirstMeasure_UsesNextMeasure()
    {
        // In a sum every transition changes the output, so each I_NB is 1.
        const string Sum = """
            component a : binary(mttf = 9, mttr = 1)
            component b : binary(mttf = 9, mttr = 1, value = 5)
            system = a + b
            """;
        var output = Rel.Run("analyze - --measures n-birnbaum,b2", Sum).Succeeds().Output;
        Assert.Contains("Ranked by the largest |I_B2|", output, StringComparison.Ordinal);
        Assert.Matches(@"\n1 +b ", output);
    }

    [Fact]
    public void Table_SevenPipes_FitsOneScreenAndShowsTies()
    {
        var lines = Rel.Run("analyze samples/reference/network-1-3.rel").Succeeds().Lines;
        Assert.InRange(lines.Length, 10, 24);
        Assert.All(lines, line => Assert.InRange(line.Length, 0, 100));
        Assert.Equal(
            ["1= e2", "1= e7", "3= e1", "3= e6", "5 e4", "6= e3", "6= e5"],
            lines.Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries))
                .Where(words => words is [_, ['e', _], ..]).Select(words => $"{words[0]} {words[1]}"));
    }

    [Theory]
    [InlineData("samples/reference/awkward.rel --system tiny", "1 - 2e-17")]
    [InlineData("samples/reference/never-repaired.rel", "(?s)first failure.*mttf.*I_BP")]
    [InlineData("samples/reference/never-repaired.rel --measures availability", "never repaired")]
    [InlineData("samples/reference/inspected.rel --at 90 --measures failure-frequency", "machine can .* a fixed time")]
    [InlineData("samples/satellite.rel --at 5,10", @"\(years\) +R ")]
    [InlineData("samples/reference/half-of-hundred.rel", "20 of 100 components shown; use --top all")]
    [InlineData(
        "samples/reference/seven-edges.rel --measures joint",
        "(?s)complements.*substitutes|substitutes.*complements")]
    [InlineData("samples/reference/pumps.rel --at 10,100 --measures mean", @"time \(hours\) +ξ\n +10 .*\n100 ")]
    [InlineData("samples/reference/pumps.rel --measures failure-frequency", "per hour")]
    public void Table_SampleModel_ContainsExplanation(string line, string pattern)
    {
        var run = Rel.Run($"analyze {line}").Succeeds();
        Assert.Matches(pattern, run.Error + run.Output);
    }

    [Fact]
    public void Table_ManyLevels_StaysShort()
    {
        const string PowersOfTwo = "for i in 0..9 { component x[i] : binary(p = 0.5, value = 2^i) }; system = sum(x)";
        var run = Rel.Run("analyze -", PowersOfTwo).Succeeds();
        Assert.Contains("1023 levels", run.Error, StringComparison.Ordinal);
        Assert.InRange(run.Lines.Length, 10, 50);
    }

    [Fact]
    public void Table_NameWithControlCharacters_ReplacesThem()
    {
        Component[] components = [Component.Binary("a\e[2J\u202Eb\n", 0.9), Component.Binary("c", 0.8)];
        var table = Model.Create(components, x => x[0] * x[1], "\a").Analyze().ToString();
        Assert.DoesNotContain(table, character => character != '\n' && TerminalText.IsControl(character));
        Assert.Contains("a\uFFFD[2J\uFFFDb\uFFFD", table, StringComparison.Ordinal);
    }
}
