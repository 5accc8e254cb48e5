namespace ReliabilityDsl.Symbolic

open System
open System.Numerics
open ReliabilityDsl

/// A number with an error bound, as in ball (midpoint-radius) arithmetic.
/// The true value lies within (Midpoint ± Radius) × 2^Exponent.
/// An infinite radius marks a division by zero. The midpoint is then the sign of the infinity, or 0 if it has none.
[<Struct>]
type internal Ball =
    {
        Midpoint: BigInteger
        Radius: float
        Exponent: int64
    }

/// Ball arithmetic. Each operation takes the number of bits to keep in the midpoint.
module internal Ball =
    /// Scaling any double by 2^±5000 gives 0 or infinity, so a larger shift would change nothing.
    [<Literal>]
    let private MaxDoubleShift = 5000L

    /// This right shift is far longer than a midpoint, and still fits an int.
    [<Literal>]
    let private MaxMidpointShift = 100_000L

    /// A midpoint keeps at most this many bits below the leading bit of its radius. Further bits carry no information.
    [<Literal>]
    let private MaxUncertainBits = 30L

    /// A ball is accurate if this many bits are certain: the 53 bits of a double, and a margin.
    [<Literal>]
    let private RequiredBits = 60L

    /// This is the most bits that fit an int64 with room to spare. The conversion to a double rounds them to 53.
    [<Literal>]
    let private RoundingBits = 62L

    /// This exponent is well below that of the smallest double, 2^−1074.
    [<Literal>]
    let private UnderflowExponent = -1200L

    let private bitLength (value: BigInteger) = BigInteger.Abs(value).GetBitLength()

    let private scaleB (value: float) (shift: int64) =
        Math.ScaleB(value, int (Math.Clamp(shift, -MaxDoubleShift, MaxDoubleShift)))

    /// Returns |value| × 2^shift, for a value that may be too large for a double.
    let private scaledMagnitude (value: BigInteger) (shift: int64) =
        let dropped = max 0L (bitLength value - 64L)
        scaleB (float (BigInteger.Abs value >>> int dropped)) (shift + dropped)

    let private ofInteger (value: BigInteger) =
        {
            Midpoint = value
            Radius = 0.0
            Exponent = 0L
        }

    let private isZero ball =
        ball.Midpoint.IsZero && ball.Radius = 0.0

    let private isUnbounded ball = not (Double.IsFinite ball.Radius)

    let private unbounded (sign: int) =
        { ofInteger (BigInteger sign) with
            Radius = infinity
        }

    /// Returns the sign, or 0 if the ball is too close to zero to be sure of it.
    let private certainSign ball =
        if scaledMagnitude ball.Midpoint 0L > 2.0 * ball.Radius then
            ball.Midpoint.Sign
        else
            0

    let private withExponent (exponent: int64) ball =
        let shift = ball.Exponent - exponent

        if shift >= 0L then
            {
                Midpoint = ball.Midpoint <<< int shift
                Radius = scaleB ball.Radius shift
                Exponent = exponent
            }
        else
            {
                Midpoint = ball.Midpoint >>> int (min -shift MaxMidpointShift)
                Radius = scaleB ball.Radius shift + 1.0
                Exponent = exponent
            }

    /// Returns the smallest exponent at which the midpoint fits the precision and has no useless bits.
    let private minExponent (precision: int) ball =
        let uselessBits =
            if ball.Radius > 0.0 then
                int64 (Math.ILogB ball.Radius) - MaxUncertainBits
            else
                Int64.MinValue

        ball.Exponent + max (bitLength ball.Midpoint - int64 precision) uselessBits

    let negate (ball: Ball) : Ball = { ball with Midpoint = -ball.Midpoint }

    let add (precision: int) (a: Ball) (b: Ball) : Ball =
        if isUnbounded a || isUnbounded b then
            unbounded 0
        elif isZero a then
            b
        elif isZero b then
            a
        else
            let exponent =
                max (min a.Exponent b.Exponent) (max (minExponent precision a) (minExponent precision b))

            let x = withExponent exponent a
            let y = withExponent exponent b

            {
                Midpoint = x.Midpoint + y.Midpoint
                Radius = x.Radius + y.Radius
                Exponent = exponent
            }

    /// Returns about log2(|factor| × radius), which is the number of uncertain bits in a product.
    let private uncertainBits (factor: BigInteger) (radius: float) =
        if radius > 0.0 then
            bitLength factor + int64 (Math.ILogB radius)
        else
            0L

    let multiply (precision: int) (a: Ball) (b: Ball) : Ball =
        if isUnbounded a || isUnbounded b then
            unbounded 0
        else
            let midpoint = a.Midpoint * b.Midpoint

            let uncertain =
                max (uncertainBits a.Midpoint b.Radius) (uncertainBits b.Midpoint a.Radius)

            let dropped =
                max 0L (max (bitLength midpoint - int64 precision) (uncertain - MaxUncertainBits))

            let error factor radius =
                if radius > 0.0 then
                    scaledMagnitude factor -dropped * radius
                else
                    0.0

            {
                Midpoint = midpoint >>> int dropped
                Radius =
                    error a.Midpoint b.Radius
                    + error b.Midpoint a.Radius
                    + scaleB (a.Radius * b.Radius) -dropped
                    + float (sign dropped)
                Exponent = a.Exponent + b.Exponent + dropped
            }

    /// The reciprocal of b ± r has as many certain bits as b. Its radius is at most 2r/b², as long as r ≤ b/2.
    let private reciprocal (precision: int) ball =
        let length = bitLength ball.Midpoint

        let resultBits =
            if ball.Radius > 0.0 then
                min length (int64 precision)
            else
                int64 precision

        let shift = length + resultBits
        let mantissa = scaledMagnitude ball.Midpoint -length

        {
            Midpoint = (BigInteger.One <<< int shift) / ball.Midpoint
            Radius = 1.0 + scaleB (2.0 * ball.Radius / (mantissa * mantissa)) (shift - 2L * length)
            Exponent = -shift - ball.Exponent
        }

    let divide (precision: int) (a: Ball) (b: Ball) : Ball =
        if isUnbounded a || isUnbounded b then unbounded 0
        elif certainSign b = 0 then unbounded (certainSign a)
        else multiply precision a (reciprocal precision b)

    /// Raises a ball to a positive power, by repeated squaring.
    let rec power (precision: int) (ball: Ball) (exponent: int) : Ball =
        if exponent = 1 then
            ball
        else
            let evenPower = power precision (multiply precision ball ball) (exponent / 2)

            if exponent % 2 = 0 then
                evenPower
            else
                multiply precision evenPower ball

    let ofRational (precision: int) (value: Rational) : Ball =
        if value.IsInteger then
            ofInteger value.Numerator
        else
            divide precision (ofInteger value.Numerator) (ofInteger value.Denominator)

    /// Rounds to the nearest double. A ball that cannot be distinguished from zero gives 0.
    let toFloat (ball: Ball) : float =
        if isUnbounded ball then
            float ball.Midpoint.Sign / 0.0
        elif certainSign ball = 0 then
            0.0
        else
            // The lowest bit is a sticky bit. It is set if bits were dropped, which avoids double rounding.
            let dropped = int (max 0L (bitLength ball.Midpoint - RoundingBits))
            let top = int64 (BigInteger.Abs ball.Midpoint >>> dropped) ||| int64 (sign dropped)
            float ball.Midpoint.Sign * scaleB (float top) (ball.Exponent + int64 dropped)

    /// Tells whether the radius is too small to affect the value as a double.
    let isAccurate (ball: Ball) : bool =
        let radiusUnderflows =
            scaleB ball.Radius (ball.Exponent + 2L) = 0.0
            && ball.Exponent < UnderflowExponent

        not (isUnbounded ball)
        && (scaledMagnitude ball.Midpoint -RequiredBits >= ball.Radius || radiusUnderflows)
