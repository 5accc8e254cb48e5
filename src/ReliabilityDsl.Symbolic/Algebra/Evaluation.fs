/// Evaluates terms to full double precision, however much their subtractions cancel. It uses ball arithmetic, and
/// raises the precision until each result is accurate.
module internal ReliabilityDsl.Symbolic.Evaluation

/// The precisions to try, in bits. A value that the last one cannot distinguish from zero is about 10^−600 of its
/// operands, and is reported as zero.
let private precisions = [ 128; 512; 2048 ]

/// The time limit and cancellation are checked once for this many term ids.
[<Literal>]
let private BudgetCheckInterval = 4096

let private evaluateAt (precision: int) (roots: Term[]) =
    let graph = roots[0].Graph
    let balls: Ball[] = Array.zeroCreate graph.Count

    for term in subterms roots do
        if term.Id % BudgetCheckInterval = 0 then
            graph.Memory.Budget.SpendSteps 0L

        balls[term.Id] <-
            match term.Node with
            | Number value -> Ball.ofRational precision value
            | Symbol symbol -> Ball.ofRational precision symbol.Value
            | Add(a, b) -> Ball.add precision balls[a.Id] balls[b.Id]
            | Multiply(a, b) -> Ball.multiply precision balls[a.Id] balls[b.Id]
            | Divide(a, b) -> Ball.divide precision balls[a.Id] balls[b.Id]
            | Negate a -> Ball.negate balls[a.Id]
            | Power(a, exponent) -> Ball.power precision balls[a.Id] exponent
            | Variable a -> balls[a.Id]

    roots |> Array.map (fun root -> balls[root.Id])

/// Returns the value of each term. 0/0 gives NaN, and any other division by zero gives an infinity.
let evaluate (roots: Term[]) : float[] =
    let values = Array.zeroCreate roots.Length
    let mutable pending = Array.init roots.Length id

    for precision in precisions do
        if pending.Length > 0 then
            let balls = pending |> Array.map (Array.get roots) |> evaluateAt precision
            Array.iter2 (fun index ball -> values[index] <- Ball.toFloat ball) pending balls

            pending <-
                Array.zip pending balls
                |> Array.filter (snd >> Ball.isAccurate >> not)
                |> Array.map fst

    values
