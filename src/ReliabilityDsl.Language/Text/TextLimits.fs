/// The limits on the size of a .rel model. Each is far above the size of real models. The limits that also apply to the
/// engine are in `EngineLimits`.
module internal ReliabilityDsl.Language.TextLimits

/// The maximum size of a model file, in bytes.
[<Literal>]
let FileSize = 100_000_000

/// The maximum depth of nested brackets, blocks, powers and prefix operators. A chain such as a + b + c is not nested.
[<Literal>]
let Nesting = 1_000

/// The maximum number of iterations of all loops and generators together.
[<Literal>]
let LoopIterations = 5_000_000

/// The maximum number of operands, states and network links, after loops and arrays are expanded.
[<Literal>]
let Terms = 30_000_000

/// A loop is rejected early if its estimated work exceeds a limit by this factor. The margin allows for later
/// iterations that do less work than the current one.
[<Literal>]
let EarlyRejectionFactor = 20.0

/// A loop is extrapolated with no margin after this many iterations of equal size. It was chosen by experience.
[<Literal>]
let MinEqualIterations = 100

/// Those iterations must also have used this fraction of the limit on terms, which no real model comes near.
[<Literal>]
let SteadyFraction = 0.2

/// The maximum number of members of a crew, and of parts in a stock.
[<Literal>]
let ResourceSize = 1_000_000
