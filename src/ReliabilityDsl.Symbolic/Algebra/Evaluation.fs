/// The values of terms to the last digit, however much their subtractions cancel: ball arithmetic at rising precision.
module internal ReliabilityDsl.Symbolic.Evaluation

open System
open System.Numerics
open ReliabilityDsl

/// The true value lies within (Middle ± Radius) × 2^Scale.
/// An infinite radius says nothing, and Middle is then the sign of a pole.
[<Struct>]
type private Ball =
    {
        Middle: BigInteger
        Radius: float
        Scale: int64
    }

// At the last, what cannot be told from zero is some 10^-600 of the terms that it came from, and counts as zero.
let private precisions = [ 128; 512; 2048 ]

let private bits (value: BigInteger) = BigInteger.Abs(value).GetBitLength()

let private scaled (value: float) (by: int64) =
    Math.ScaleB(value, int (Math.Clamp(by, -5000L, 5000L)))

/// |value| × 2^by, for a value that may be too large for a double.
let private size (value: BigInteger) (by: int64) =
    let excess = max 0L (bits value - 64L)
    scaled (float (BigInteger.Abs value >>> int excess)) (by + excess)

let private exact (value: BigInteger) =
    {
        Middle = value
        Radius = 0.0
        Scale = 0L
    }

let private isZero ball = ball.Middle.IsZero && ball.Radius = 0.0

let private isUnbounded ball = not (Double.IsFinite ball.Radius)

let private pole (sign: int) =
    { exact (BigInteger sign) with
        Radius = infinity
    }

let private signOf ball =
    if size ball.Middle 0L > 2.0 * ball.Radius then
        ball.Middle.Sign
    else
        0

let private atScale (scale: int64) ball =
    let by = ball.Scale - scale

    if by >= 0L then
        {
            Middle = ball.Middle <<< int by
            Radius = scaled ball.Radius by
            Scale = scale
        }
    else
        {
            Middle = ball.Middle >>> int (min -by 100_000L)
            Radius = scaled ball.Radius by + 1.0
            Scale = scale
        }

/// The least scale at which the middle fits the precision and the radius is small.
let private finest (precision: int) ball =
    let blur =
        if ball.Radius > 0.0 then
            int64 (Math.ILogB ball.Radius) - 30L
        else
            Int64.MinValue

    ball.Scale + max (bits ball.Middle - int64 precision) blur

let private plus precision a b =
    if isUnbounded a || isUnbounded b then
        pole 0
    elif isZero a then
        b
    elif isZero b then
        a
    else
        let scale =
            max (min a.Scale b.Scale) (max (finest precision a) (finest precision b))

        let x, y = atScale scale a, atScale scale b

        {
            Middle = x.Middle + y.Middle
            Radius = x.Radius + y.Radius
            Scale = scale
        }

/// The number of bits below the middle that its error leaves in doubt, as a logarithm: that of |other| × radius.
let private spread (other: BigInteger) (radius: float) =
    if radius > 0.0 then
        bits other + int64 (Math.ILogB radius)
    else
        0L

let private times (precision: int) a b =
    if isUnbounded a || isUnbounded b then
        pole 0
    else
        let middle = a.Middle * b.Middle
        let doubt = max (spread a.Middle b.Radius) (spread b.Middle a.Radius)
        let cut = max 0L (max (bits middle - int64 precision) (doubt - 30L))

        let error other radius =
            if radius > 0.0 then size other -cut * radius else 0.0

        {
            Middle = middle >>> int cut
            Radius =
                error a.Middle b.Radius
                + error b.Middle a.Radius
                + scaled (a.Radius * b.Radius) -cut
                + float (sign cut)
            Scale = a.Scale + b.Scale + cut
        }

let private quotient (precision: int) a b =
    if isUnbounded a || isUnbounded b then
        pole 0
    elif signOf b = 0 then
        pole (signOf a)
    else
        // 1/b is known to as many bits as b is; its radius is at most 2 r/b² while r ≤ b/2.
        let length = bits b.Middle

        let shift =
            length
            + (if b.Radius > 0.0 then
                   min length (int64 precision)
               else
                   int64 precision)

        let leading = size b.Middle -length

        let reciprocal =
            {
                Middle = (BigInteger.One <<< int shift) / b.Middle
                Radius = 1.0 + scaled (2.0 * b.Radius / (leading * leading)) (shift - 2L * length)
                Scale = -shift - b.Scale
            }

        times precision a reciprocal

let rec private raised precision ball exponent =
    if exponent = 1 then
        ball
    else
        let half = raised precision (times precision ball ball) (exponent / 2)
        if exponent % 2 = 0 then half else times precision half ball

let private ofRational precision (value: Rational) =
    if value.IsInteger then
        exact value.Numerator
    else
        quotient precision (exact value.Numerator) (exact value.Denominator)

let private toFloat ball =
    if isUnbounded ball then
        float ball.Middle.Sign / 0.0
    elif signOf ball = 0 then
        0.0
    else
        // Round to nearest on 62 bits, with the last of them set if anything was cut off.
        let excess = int (max 0L (bits ball.Middle - 62L))
        let top = int64 (BigInteger.Abs ball.Middle >>> excess) ||| int64 (sign excess)
        float ball.Middle.Sign * scaled (float top) (ball.Scale + int64 excess)

let private isSettled ball =
    not (isUnbounded ball)
    && (size ball.Middle -60L >= ball.Radius
        || scaled ball.Radius (ball.Scale + 2L) = 0.0 && ball.Scale < -1200L)

let private enclose (precision: int) (roots: Term[]) =
    let graph = roots[0].Graph
    let balls: Ball[] = Array.zeroCreate graph.Count

    for term in cone (fun _ -> false) roots do
        if term.Id % 4096 = 0 then
            graph.Memory.Budget.SpendSteps 0L

        balls[term.Id] <-
            match term.Shape with
            | Number value -> ofRational precision value
            | Symbol given -> ofRational precision given.Value
            | Add(a, b) -> plus precision balls[a.Id] balls[b.Id]
            | Multiply(a, b) -> times precision balls[a.Id] balls[b.Id]
            | Divide(a, b) -> quotient precision balls[a.Id] balls[b.Id]
            | Negate a ->
                { balls[a.Id] with
                    Middle = -balls[a.Id].Middle
                }
            | Power(a, exponent) -> raised precision balls[a.Id] exponent
            | Variable a -> balls[a.Id]

    roots |> Array.map (fun root -> balls[root.Id])

/// NaN for 0/0, and an infinity for anything else over zero.
let values (roots: Term[]) : float[] =
    let results = Array.zeroCreate roots.Length
    let mutable unsettled = Array.init roots.Length id

    for precision in precisions do
        if unsettled.Length > 0 then
            let balls = unsettled |> Array.map (Array.get roots) |> enclose precision
            Array.iter2 (fun place ball -> results[place] <- toFloat ball) unsettled balls

            unsettled <-
                Array.zip unsettled balls
                |> Array.filter (snd >> isSettled >> not)
                |> Array.map fst

    results
