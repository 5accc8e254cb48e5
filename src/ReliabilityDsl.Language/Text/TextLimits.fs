/// The language's stated limits, each far above real models. Those it shares with the engine are in `Limits`.
module internal ReliabilityDsl.Language.TextLimits

[<Literal>]
let FileSize = 100_000_000

/// Brackets, blocks, powers and prefix operators inside one another. Chains such as a + b + c do not nest.
[<Literal>]
let Nesting = 1_000

/// The steps of all loops and runs of arguments together.
[<Literal>]
let LoopSteps = 5_000_000

/// The operands, states and links of the model once its loops and arrays are written out.
[<Literal>]
let Terms = 30_000_000

/// Loops are refused at once if they promise this many times a limit. Their later steps may do less, hence the margin.
[<Literal>]
let Hopeless = 20.0
