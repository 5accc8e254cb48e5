/// The code, the message and the hint of each `Problem`. docs/reference/diagnostics.md lists the codes.
module internal ReliabilityDsl.Language.Messages

open System
open System.Globalization
open ReliabilityDsl

[<Literal>]
let FirstWarning = 70

[<Literal>]
let FirstLimit = 90

[<Literal>]
let private MaxListedItems = 12

let private formatCount (count: int) =
    count.ToString("N0", CultureInfo.InvariantCulture)

/// Formats a list as "a, b or c". The middle of a long list is replaced with "…".
let formatList (conjunction: string) (items: string list) : string =
    match List.rev items with
    | [] -> "nothing"
    | [ only ] -> only
    | last :: others when others.Length > MaxListedItems ->
        String.Join(", ", List.take MaxListedItems items) + ", …, " + last
    | last :: others -> String.Join(", ", List.rev others) + " " + conjunction + " " + last

let withArticle (noun: string) : string =
    (if "aeiou".Contains noun[0] then "an " else "a ") + noun

let didYouMean (suggestion: string option) : string option =
    suggestion |> Option.map (fun name -> $"did you mean '{name}'?")

let private suggestOrList (name: string) (intro: string) (candidates: string list) =
    didYouMean (SpellChecker.suggest name candidates)
    |> Option.defaultValue (intro + formatList "and" candidates)

let private describeDimension (power: int) =
    match power with
    | 0 -> "a plain number"
    | 1 -> "a time"
    | -1 -> "a rate"
    | _ -> "a time to the power " + power.ToString CultureInfo.InvariantCulture

let private unknownNameHint (what: string) (name: string) =
    match what with
    | "function" -> "the functions are " + String.Join(", ", List.map fst Vocabulary.functions)
    | "distribution" ->
        "the distributions are "
        + formatList "and" (List.map fst Vocabulary.distributions)
    | "distribution of a param" -> "the distributions are " + formatList "and" (Vocabulary.paramDistributions ())
    | "unit of time" -> "the units are " + formatList "and" Vocabulary.unitNames
    | "crew or stock" -> $"declare it with 'crew {name} = 1', or with 'stock {name} = 1 lead …'"
    | "crew, stock or event" -> "declare it with 'crew', 'stock' or 'event'"
    | "name" -> "declare it as a component, a param or a let"
    | _ -> $"declare it with '{what} {name}'"

let private dimensionHint (expected: int) (actual: int) =
    if expected = -actual then
        "a unit applies only to the number directly before it: 1 / 2 hours is a rate, and 0.5 hours is a time"
    else
        "give a unit to all times and rates in the expression, or to none; t / 1 hour is a plain number"

/// Returns the number of the code, the message, and the hint. The hint is empty if there is none.
let describe (problem: Problem) : int * string * string =
    match problem with
    | NotText cause -> 1, cause, "save the model as plain text, preferably in UTF-8"
    | UnexpectedToken([], found, hint) -> 2, $"did not expect {found} here", defaultArg hint ""
    | UnexpectedToken(expected, found, hint) ->
        2, $"""expected {formatList "or" expected}, but found {found}""", defaultArg hint ""
    | UnclosedQuote -> 3, "this quote is never closed", "end the name with \" on the same line"
    | EmptyName -> 4, "a name cannot be empty", "write the name between the quotes"
    | UnclosedBlock -> 5, "this '{' is never closed", "end the block with '}'"
    | ChainedComparison -> 6, "comparisons cannot be chained", "write a < b and b < c"
    | UnknownName(what, name, suggestion) ->
        7, $"unknown {what} '{name}'", defaultArg (didYouMean suggestion) (unknownNameHint what name)
    | DeclaredTwice(what, name, line) ->
        8, $"the {what} '{name}' is given twice, first on line {line}", "rename or remove one of them"
    | MisusedName(name, actual, expected) -> 9, $"'{name}' is {actual}, but {expected} is needed here", ""
    | CircularDefinition cycle ->
        10,
        $"""'{cycle.Head}' depends on itself: {String.Join(" -> ", cycle)}""",
        "change one of these definitions to break the cycle"
    | NotConstant name ->
        11,
        $"a constant is needed here, but '{name}' depends on the states of components",
        "use numbers, params and loop variables"
    | AmbiguousExponential value ->
        12,
        $"it is not clear whether {value} is the mean or the rate",
        $"write exponential(mean = {value}) or exponential(rate = {value})"
    | NoSystem -> 13, "the model has no system", "add a line such as: system = min(a, b)"
    | DuplicateResultName(name, line) ->
        14,
        $"two components or subcomponents would be named '{name}' in the results; the other is on line {line}",
        "rename one of them"
    | NoSuchMember(what, name, []) -> 15, $"there is no {what} {name}", "the array has no members"
    | NoSuchMember(what, name, members) -> 15, $"there is no {what} {name}", "the array has " + formatList "and" members
    | UnnamedArgument(callee, accepted) ->
        16,
        $"each argument of {callee} needs a name",
        $"""write name = value; the names are {formatList "and" accepted}"""
    | UnknownArgument(callee, name, accepted) ->
        17, $"{callee} has no argument '{name}'", suggestOrList name "its arguments are " accepted
    | MissingArgument(callee, names) ->
        18, $"""{callee} needs a value for {formatList "and" names}""", $"add {names.Head} = … to the arguments"
    | WrongArguments(callee, usage) -> 19, $"these arguments are not valid for {callee}", "write " + usage
    | MisplacedSet ->
        20,
        "a set is not allowed here",
        "only paths, cuts, mincut-sum, maxflow and connected take sets; remove the braces"
    | NoOperands callee -> 21, $"{callee} needs at least one value", "add a value, or check that the range is not empty"
    | RankOutOfRange(rank, count) ->
        22,
        $"k must be between 1 and the number of values, which is {count}, but k is {rank}",
        "write atleast(k, a, b, …)"
    | NoTimeUnit unit ->
        23, $"'{unit}' cannot be converted, because the model has no time unit", "add a line such as: time unit hours"
    | WrongDimension(usage, expected, actual) ->
        24,
        $"{usage} must be {describeDimension expected}, but this is {describeDimension actual}",
        dimensionHint expected actual
    | MixedDimensions(left, right) ->
        25,
        $"this mixes {describeDimension left} with {describeDimension right}",
        "only values of the same dimension can be added or compared"
    | NotAnInteger(what, value) ->
        26, $"{what} must be a whole number, but it is {value}", "round it with floor or ceil"
    | DivisionByZero detail -> 27, detail, "test the divisor first: if b != 0 then a / b else 0"
    | InvalidPower detail ->
        28,
        detail,
        "only a constant that is not negative can have a fractional exponent, and zero has no negative power"
    | ProbabilityOutOfRange(what, value) ->
        29, $"{what} must lie between 0 and 1, but it is {value}", "a probability is a fraction: 95% is 0.95"
    | InvalidProbabilitySum(what, total) ->
        30,
        $"{what} sum to {total}, but must sum to 1",
        "the sum can differ from 1 by at most 1e-9; fractions such as 1/3 are exact"
    | InvalidDistribution cause ->
        31, cause, "times, rates and shapes must be positive, and min, mode and max must be in increasing order"
    | NoStates ->
        32, "this component or lifecycle has no states", "add a line such as: state up = 1 for exponential(mean = 100)"
    | MissingPhysicalValue state -> 33, $"the state '{state}' has no physical value", $"write state {state} = 1"
    | MixedBodyForms(found, form) ->
        34,
        $"{found} is not allowed in {form}",
        "use only one of these: sojourn times ('for'), state probabilities, or transitions ('->')"
    | IncompleteState(state, "probability") -> 35, $"the state '{state}' has no probability", "add one: probability 0.1"
    | IncompleteState(state, lacks) ->
        35,
        $"the state '{state}' has no {lacks}",
        "add one: for exponential(mean = 100); only the last state can be without one"
    | MixedTransitionStyles state ->
        36,
        $"some transitions out of '{state}' have a probability, and others do not",
        "give a probability to all of them, or to none"
    | EqualFixedTimes(state, time) ->
        37,
        $"two competing transitions out of '{state}' have the same fixed time, {time}",
        "change one of the times, or give the transitions probabilities"
    | UnknownNode(network, node, hint) ->
        38, $"the node '{node}' is not on any edge of the network '{network}'", defaultArg hint ""
    | SourceIsSink node ->
        39,
        $"'{node}' is both a source and a sink, so the flow is unlimited",
        "remove it from the sources or from the sinks"
    | NegativeCapacity detail -> 40, detail, "make sure that it is zero or more, for example with max(0, …)"
    | TableError cause -> 41, cause, ""
    | UnknownColumn(file, column, columns) ->
        42, $"{file} has no column '{column}'", suggestOrList column "its columns are " columns
    | AmbiguousColumn(file, column) -> 43, $"{file} has several columns named '{column}'", "rename one in the file"
    | Unsolvable cause -> 44, cause, ""
    | DecimalComma -> 45, "the comma before this number starts a new argument", "write decimals with a point: 0.5"
    | UnknownState(owner, state, states) ->
        52, $"'{owner}' has no state '{state}'", suggestOrList state "its states are " states
    | ExcessProbability(what, total) ->
        53, $"{what} sum to {total}, but must sum to at most 1", "what they leave of 1 is the probability of staying"
    | StateTestInSystem ->
        46,
        "a system cannot depend on 'is', because it sees only the physical values of components",
        "compare the value, as in pump == 0; 'is' belongs in speeds and conditions, and in lets that only those use"
    | InvalidSize(what, minimum, size) ->
        47,
        $"{what} must be a whole number from {minimum} to {formatCount TextLimits.ResourceSize}, but it is {size}",
        "a crew needs at least one member, and a stock can start empty"
    | NegativeSpeed cause -> 48, cause, "make sure that it is zero or more, for example with max(0, …)"
    | SeveralResources(state, what) ->
        49,
        $"the state '{state}' uses more than one {what}",
        "a state has at most one crew, one stock and one priority; split it into several states"
    | StockWithOtherExit(state, stock) ->
        50,
        $"the state '{state}' waits for a part from '{stock}', so it cannot have another way out",
        "remove this transition, or wait for the part in a state of its own"
    | MisplacedClause(clause, needs) -> 51, $"'{clause}' has no effect without {needs}", $"add {needs}, or remove it"
    | OutsideDomain(detail, domain) -> 54, detail, domain
    | ChangesWithTime name ->
        59,
        $"a constant is needed here, but '{name}' changes with time",
        "a calendar can stand in a system, a condition or a storage; to vary a rate with it, give the clock a speed"
    | EmptyCalendar name ->
        55, $"the calendar '{name}' has no steps", "add a line such as: 60 for 8; if it has a loop, check that it runs"
    | StepWithoutTime ->
        60,
        "this value has no time, but it is not the last",
        "write VALUE for TIME; only the last value can hold for ever"
    | InvalidTime(what, range, time) -> 56, $"{what} must be {range}, but it is {time}", ""
    | InvalidStorage cause -> 57, cause, ""
    | NoIndexInLoop(what, name) ->
        58, $"the {what} '{name}' is in a loop, so it needs an index", $"write {name}[i], or move it out of the loop"
    | InvalidParamDistribution cause -> 61, cause, ""
    | Unused(what, name) -> 70, "the " + what + " '" + name + "' is never used", "use it, or remove it"
    | UnusedMembers(first, 1) -> 71, first + " is never used", "check the ranges"
    | UnusedMembers(first, count) ->
        71,
        first
        + " and "
        + formatCount (count - 1)
        + " more of the array's members are never used",
        "check the ranges"
    | ConstantSystem(name, value) ->
        72, "the system '" + name + "' is always " + value.ToString(), "no component can change it; check its structure"
    | BackwardRange(first, last) ->
        73, $"the range {first}..{last} is empty", $"a range goes from low to high: write {last}..{first}"
    | UnreachableState state ->
        74, "the state '" + state + "' can never be reached", "add a transition to it, or remove it"
    | DeadEnd(node, suggestion) ->
        75,
        "no flow can pass through the node '"
        + node
        + "': it has only one edge, and is not a source or a sink",
        defaultArg (didYouMean suggestion) "connect it, or remove the edge"
    | Irrelevant(system, first, count) ->
        let others =
            if count = 1 then
                " is"
            else
                " and " + formatCount (count - 1) + " more of the array's members are"

        77,
        first + others + " irrelevant to the system '" + system + "'",
        "the component appears in the system, but its state never changes the system's state; check the structure"
    | TableWarning cause -> 78, cause, ""
    | SuspiciousComma ->
        79,
        "the comma before this number starts a new argument",
        "write 1000 and 0.5 without a comma; if you mean two numbers, put a space after the comma"
    | TextNotInColumn(column, text, similar) ->
        80, $"no cell of the column '{column}' is '{text}'", $"did you mean '{similar}'?"
    | AbsentColumn(file, column) ->
        81, $"{file} has no column '{column}', so every row gets the default value", "check the name of the column"
    | FileTooLarge ->
        90, $"the model exceeds the limit of {formatCount TextLimits.FileSize} bytes", "use arrays, loops or a table"
    | NestedTooDeeply ->
        91,
        $"this exceeds the nesting limit of {formatCount TextLimits.Nesting} levels",
        "name the inner parts with let"
    | TooManyComponents ->
        92, $"this reaches the limit of {formatCount EngineLimits.MaxComponents} components", "check the ranges"
    | TooManyStates ->
        93,
        $"this component or lifecycle exceeds the limit of {formatCount EngineLimits.MaxStates} states",
        "split the component"
    | TooManyIterations ->
        94, $"this exceeds the limit of {formatCount TextLimits.LoopIterations} loop iterations", "check the ranges"
    | TooManyTerms ->
        95,
        $"with its loops and arrays expanded, the model exceeds the limit of {formatCount TextLimits.Terms} terms",
        "name the repeated parts with let, or lower a param with --set"
    | LimitReached cause -> 96, cause, ""
