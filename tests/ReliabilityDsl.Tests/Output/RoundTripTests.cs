using System.Globalization;
using ReliabilityDsl.Formatting;
using ReliabilityDsl.Output;

namespace ReliabilityDsl.Tests.Output;

/// <summary>Compares the numbers in JSON and CSV with the shortest round-trip form of .NET.</summary>
public class RoundTripTests
{
    [Fact]
    public void AppendNumber_RandomAndBorderlineNumbers_EqualsTheFormOfDotNet()
    {
        var random = new Random(17);
        List<double> numbers = [double.NaN, double.PositiveInfinity, double.MaxValue, double.Epsilon, 0, -3];
        for (var i = 0; i < 50_000; i++)
        {
            numbers.Add(BitConverter.Int64BitsToDouble(random.NextInt64(1, long.MaxValue)));
            numbers.Add((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-8, 18)));
            numbers.Add(Math.ScaleB(random.Next(1, 1 << random.Next(1, 30)), random.Next(-60, 40)));
            numbers.Add(Parse($"{random.Next(1, 1000)}e{random.Next(-30, 20)}"));
        }

        for (var exponent = -320; exponent < 20; exponent++)
        {
            foreach (var power in (double[])[Parse($"1e{exponent}"), Math.ScaleB(1, 3 * exponent)])
            {
                numbers.AddRange(Math.BitDecrement(power), power, Math.BitIncrement(power));
            }
        }

        // There are enough rows for several threads.
        using var writer = new StringWriter(CultureInfo.InvariantCulture);
        ParallelRowWriter.Write(writer, numbers.Count, (buffer, start, end) =>
        {
            foreach (var number in numbers[start..end])
            {
                buffer.AppendNumber(number);
                buffer.Append('\n');
            }
        });
        Assert.Equal(numbers.Select(NumberFormat.RoundTrip), writer.ToString().Split('\n')[..^1]);
    }

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
