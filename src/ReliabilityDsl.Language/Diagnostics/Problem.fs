namespace ReliabilityDsl.Language

open ReliabilityDsl

/// An error or a warning about a .rel model. `Messages` gives each case its code, message and hint.
[<NoEquality; NoComparison>]
type internal Problem =
    // Text and syntax
    | NotText of cause: string
    | UnexpectedToken of expected: string list * found: string * hint: string option
    | UnclosedQuote
    | EmptyName
    | UnclosedBlock
    | ChainedComparison
    // Names
    | UnknownName of what: string * name: string * suggestion: string option
    | DeclaredTwice of what: string * name: string * firstLine: int
    | MisusedName of name: string * actual: string * expected: string
    | CircularDefinition of cycle: string list
    | NotConstant of name: string
    | AmbiguousExponential of written: string
    | NoSystem
    | DuplicateResultName of name: string * firstLine: int
    | NoSuchMember of what: string * name: string * members: string list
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
    | WrongDimension of usage: string * expected: int * actual: int
    | MixedDimensions of left: int * right: int
    | NotAnInteger of what: string * value: Rational
    | DivisionByZero of detail: string
    | InvalidPower of detail: string
    | OutsideDomain of detail: string * domain: string
    | ProbabilityOutOfRange of what: string * value: Rational
    | InvalidProbabilitySum of what: string * total: Rational
    | InvalidDistribution of cause: string
    // Component bodies
    | NoStates
    | MissingPhysicalValue of state: string
    | MixedBodyForms of found: string * form: string
    | IncompleteState of state: string * lacks: string
    | MixedTransitionStyles of state: string
    | EqualFixedTimes of state: string * time: Rational
    // Dependence
    | UnknownState of owner: string * state: string * states: string list
    | StateTestInSystem
    | InvalidSize of what: string * minimum: int * size: Rational
    | NegativeSpeed of cause: string
    | SeveralResources of state: string * what: string
    | StockWithOtherExit of state: string * stock: string
    | MisplacedClause of clause: string * needs: string
    | ExcessProbability of what: string * total: Rational
    // Calendars, storages and uncertain params
    | ChangesWithTime of name: string
    | EmptyCalendar of name: string
    | StepWithoutTime
    | InvalidTime of what: string * range: string * time: Rational
    | InvalidStorage of cause: string
    | NoIndexInLoop of what: string * name: string
    | InvalidParamDistribution of cause: string
    // Networks and tables
    | UnknownNode of network: string * node: string * hint: string option
    | SourceIsSink of node: string
    | NegativeCapacity of detail: string
    | TableError of cause: string
    | UnknownColumn of file: string * column: string * columns: string list
    | AmbiguousColumn of file: string * column: string
    | Unsolvable of cause: string
    // Warnings
    | Unused of what: string * name: string
    | UnusedMembers of first: string * count: int
    | ConstantSystem of name: string * value: Rational
    | BackwardRange of first: Rational * last: Rational
    | UnreachableState of state: string
    | DeadEnd of node: string * suggestion: string option
    | Irrelevant of system: string * first: string * count: int
    | TableWarning of cause: string
    | SuspiciousComma
    | TextNotInColumn of column: string * text: string * similar: string
    | AbsentColumn of file: string * column: string
    // Limits
    | FileTooLarge
    | NestedTooDeeply
    | TooManyComponents
    | TooManyStates
    | TooManyIterations
    | TooManyTerms
    | LimitReached of cause: string
