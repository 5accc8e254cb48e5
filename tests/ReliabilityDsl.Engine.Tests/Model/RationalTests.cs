using System.Globalization;
using System.Numerics;
using FsCheck;
using FsCheck.Fluent;
using ReliabilityDsl.Testing;

namespace ReliabilityDsl.Engine.Tests.Model;

/// <summary>Tests exact rational arithmetic, parsing and formatting.</summary>
public class RationalTests
{
    // Sizes on both sides of the switch between longs and big integers.
    private static readonly Gen<BigInteger> Integers =
        from bits in Gen.Elements(0, 5, 30, 31, 32, 62, 63, 64, 90)
        from offset in Gen.Choose(-3, 3)
        from sign in Gen.Elements(-1, 1)
        select sign * ((BigInteger.One << bits) + offset);

    [Fact]
    public void Arithmetic_RandomOperands_AgreesWithBigInteger() =>
        Seeded.ForAll(Integers.Where(n => !n.IsZero).ArrayOf(4), 3000, n =>
    {
        var a = new Rational(n[0], n[1]);
        var b = new Rational(n[2], n[3]);
        Assert.Equal(new Rational(n[0] * n[3] + n[2] * n[1], n[1] * n[3]), a + b);
        Assert.Equal(new Rational(n[0] * n[2], n[1] * n[3]), a * b);
        Assert.Equal(new Rational(n[0] * n[3], n[1] * n[2]), a / b);
        Assert.Equal(a, Rational.Parse(a.ToString()));
        var (i, j) = (Rational.FromInteger(n[0]), Rational.FromInteger(n[2]));
        Assert.Equal(n[0] + n[2], (i + j).Numerator);
        Assert.Equal(n[0] * n[2], (i * j).Numerator);
        Assert.Equal((n[0] % n[2] + n[2]) % n[2], i.Mod(j).Numerator);
        Assert.Equal(a.CompareTo(b), ((IComparable)a).CompareTo(b));
        Assert.Equal((a - b).Sign, Math.Sign(a.CompareTo(b)));
        Assert.True(a.Floor().IsInteger && a.Floor() <= a && a < a.Floor() + 1);
        Assert.True((a / Rational.Gcd(a, b)).IsInteger && (b / Rational.Gcd(a, b)).IsInteger);
    });

    [Theory]
    [InlineData("0.25")]
    [InlineData("-1200.5")]
    [InlineData("1e-17")]
    [InlineData("0.0001")]
    [InlineData("1.2345678901234567e300")]
    [InlineData("100000000000000000000")]
    public void ParseDecimal_ValidText_RoundTripsAndRoundsToNearest(string text)
    {
        Assert.Equal(text, Rational.ParseDecimal(text).ToString());
        Assert.Equal(double.Parse(text, CultureInfo.InvariantCulture), Rational.ParseDecimal(text).ToDouble());
    }

    [Fact]
    public void Conversion_FromDouble_UsesShortestDecimal() => Assert.Equal<Rational>(0.3, (Rational)0.1 + 0.2);

    [Fact]
    public void ToString_NonTerminatingDecimal_PrintsFraction() =>
        Assert.Equal("-10/3", ((Rational)10 / -3).ToString());

    [Theory]
    [InlineData("")]
    [InlineData("1,5")]
    [InlineData("1/0")]
    [InlineData("1/2/3")]
    [InlineData(".-5")]
    [InlineData("NaN")]
    [InlineData("1e")]
    public void Parse_InvalidText_Throws(string text) =>
        Assert.Contains($"'{text}'", Assert.Throws<FormatException>(() => Rational.Parse(text)).Message);

    [Fact]
    public void Construction_HugeNumber_ThrowsLimitException()
    {
        Assert.Throws<LimitException>(() => ((Rational)10).Pow(10_000_000_000));
        Assert.Throws<LimitException>(() => Rational.ParseDecimal("1e-99999999999"));
    }
}
