namespace ReliabilityDsl.Language

open ReliabilityDsl

/// Everything that can be wrong with a model. `Wording` gives each case its code, message and remedy.
[<NoEquality; NoComparison>]
type internal Problem =
    // Text and syntax
    | NotText of cause: string
    | UnexpectedToken of expected: string list * found: string * remedy: string option
    | UnclosedQuote
    | EmptyName
    | UnclosedBlock
    | ChainedComparison
    // Names
    | UnknownName of what: string * name: string * nearest: string option
    | DeclaredTwice of what: string * name: string * firstLine: int
    | Misused of name: string * actual: string * wanted: string
    | Circular of cycle: string list
    | NotConstant of name: string
    | MeanOrRate of written: string
    | NoSystem
    | PrintsAlike of name: string * firstLine: int
    | NoSuchMember of name: string * members: string list
    // Arguments
    | UnnamedArgument of callee: string * accepted: string list
    | UnknownArgument of callee: string * name: string * accepted: string list
    | MissingArgument of callee: string * names: string list
    | WrongArguments of callee: string * usage: string
    | DecimalComma
    | MisplacedSet
    | NoOperands of callee: string
    | RankOutOfRange of rank: Rational * count: int
    // Numbers and units
    | NoTimeUnit of unit: string
    | WrongDimension of place: string * wanted: int * actual: int
    | MixedDimensions of left: int * right: int
    | NotWhole of what: string * value: Rational
    | DivisionByZero of detail: string
    | BadPower of detail: string
    | BadProbability of what: string * value: Rational
    | BadTotal of what: string * total: Rational
    | BadDistribution of cause: string
    // Component bodies
    | NoStates
    | NoValue of state: string
    | MixedForms of found: string * form: string
    | Incomplete of state: string * lacks: string
    | MixedStyles of state: string
    | TiedClocks of state: string * time: Rational
    // Networks and tables
    | UnknownNode of network: string * node: string * remedy: string option
    | SourceIsSink of node: string
    | NegativeCapacity of detail: string
    | BadTable of cause: string
    | UnknownColumn of file: string * column: string * columns: string list
    | AmbiguousColumn of file: string * column: string
    | Unsolvable of cause: string
    // Warnings
    | Unused of what: string * name: string
    | UnusedMembers of first: string * count: int
    | ConstantSystem of name: string * value: Rational
    | BackwardRange of first: Rational * last: Rational
    | UnreachableState of state: string
    | DeadEnd of node: string * nearest: string option
    | Irrelevant of system: string * first: string * count: int
    | DoubtfulTable of cause: string
    | DoubtfulComma
    // Limits
    | FileTooLarge
    | NestedTooDeeply
    | TooManyComponents
    | TooManyStates
    | TooManySteps
    | TooManyTerms
    | LimitReached of cause: string
