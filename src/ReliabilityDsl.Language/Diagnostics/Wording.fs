/// The code, message and remedy of each problem.
module internal ReliabilityDsl.Language.Wording

open System
open System.Globalization
open ReliabilityDsl

[<Literal>]
let FirstWarning = 70

[<Literal>]
let FirstLimit = 90

[<Literal>]
let private MostListed = 12

let private grouped (count: int) =
    count.ToString("N0", CultureInfo.InvariantCulture)

/// "a, b or c", with "…" for the middle of a long list.
let listed (conjunction: string) (items: string list) : string =
    match List.rev items with
    | [] -> "nothing"
    | [ only ] -> only
    | last :: others when others.Length > MostListed -> String.Join(", ", List.take MostListed items) + ", …, " + last
    | last :: others -> String.Join(", ", List.rev others) + " " + conjunction + " " + last

let didYouMean (nearest: string option) : string option =
    nearest |> Option.map (fun name -> $"did you mean '{name}'?")

let private oneOf (name: string) (intro: string) (candidates: string list) =
    didYouMean (Spelling.nearest name candidates)
    |> Option.defaultValue (intro + listed "and" candidates)

let private dimension (power: int) =
    match power with
    | 0 -> "a plain number"
    | 1 -> "a time"
    | -1 -> "a rate"
    | _ -> "a time to the power " + power.ToString CultureInfo.InvariantCulture

let private declare (what: string) (name: string) =
    match what with
    | "function" -> "the functions are " + String.Join(", ", List.map fst Vocabulary.functions)
    | "distribution" -> "the distributions are " + listed "and" (List.map fst Vocabulary.distributions)
    | "unit of time" -> "the units are " + listed "and" Vocabulary.unitNames
    | "name" -> "declare it as a component, a param or a let"
    | _ -> $"declare it with '{what} {name}'"

let private rescale (wanted: int) (actual: int) =
    if wanted = -actual then
        "a unit belongs to the number before it: 1 / 2 hours is a rate, and 0.5 hours is a time"
    else
        "give every time and rate in it a unit, or none; t / 1 hour is a plain number"

/// The number of the code, the message, and the remedy (empty if there is none).
let describe (problem: Problem) : int * string * string =
    match problem with
    | NotText cause -> 1, cause, "save the model as plain text, best in UTF-8"
    | UnexpectedToken([], found, remedy) -> 2, $"did not expect {found} here", defaultArg remedy ""
    | UnexpectedToken(expected, found, remedy) ->
        2, $"""expected {listed "or" expected}, but found {found}""", defaultArg remedy ""
    | UnclosedQuote -> 3, "this quote is never closed", "end the name with \" on the same line"
    | EmptyName -> 4, "a name cannot be empty", "write the name between the quotes"
    | UnclosedBlock -> 5, "this '{' is never closed", "end the block with '}'"
    | ChainedComparison -> 6, "comparisons do not chain", "write a < b and b < c"
    | UnknownName(what, name, nearest) ->
        7, $"unknown {what} '{name}'", defaultArg (didYouMean nearest) (declare what name)
    | DeclaredTwice(what, name, line) ->
        8, $"the {what} '{name}' is given twice, first on line {line}", "rename or remove one of them"
    | Misused(name, actual, wanted) -> 9, $"'{name}' is {actual}, but {wanted} is needed here", ""
    | Circular cycle ->
        10,
        $"""'{cycle.Head}' depends on itself: {String.Join(" -> ", cycle)}""",
        "define one of them without the others"
    | NotConstant name ->
        11, $"a constant is needed here, but '{name}' is not one", "use numbers, params and loop variables"
    | MeanOrRate value ->
        12,
        $"say whether {value} is the mean or the rate",
        $"write exponential(mean = {value}) or exponential(rate = {value})"
    | NoSystem -> 13, "the model has no system", "add a line such as: system = min(a, b)"
    | PrintsAlike(name, line) ->
        14, $"two components or units would print as '{name}'; the other is on line {line}", "rename one of them"
    | NoSuchMember(name, []) -> 15, $"there is no component {name}", "the array has no members"
    | NoSuchMember(name, members) -> 15, $"there is no component {name}", "the array has " + listed "and" members
    | UnnamedArgument(callee, accepted) ->
        16, $"the arguments of {callee} go by name", $"""write name = value; it takes {listed "and" accepted}"""
    | UnknownArgument(callee, name, accepted) ->
        17, $"{callee} has no argument '{name}'", oneOf name "it takes " accepted
    | MissingArgument(callee, names) ->
        18, $"""{callee} needs a value for {listed "and" names}""", $"add {names.Head} = … to the arguments"
    | WrongArguments(callee, usage) -> 19, $"these arguments do not fit {callee}", "write " + usage
    | MisplacedSet ->
        20, "a set cannot stand here", "sets are arguments of paths, cuts, mincut-sum and maxflow; drop the braces"
    | NoOperands callee -> 21, $"{callee} has nothing to choose from", "give it a value, or check the range"
    | RankOutOfRange(rank, count) ->
        22, $"atleast needs k from 1 to {count}, its number of values, but k is {rank}", "write atleast(k, a, b, …)"
    | NoTimeUnit unit ->
        23, $"'{unit}' cannot be converted, since the model has no time unit", "add a line such as: time unit hours"
    | WrongDimension(place, wanted, actual) ->
        24, $"{place} must be {dimension wanted}, but this is {dimension actual}", rescale wanted actual
    | MixedDimensions(left, right) ->
        25, $"this mixes {dimension left} with {dimension right}", "only like quantities can be added or compared"
    | NotWhole(what, value) -> 26, $"{what} must be a whole number, but it is {value}", "round it with floor or ceil"
    | DivisionByZero detail -> 27, detail, "guard the divisor: if b != 0 then a / b else 0"
    | BadPower detail -> 28, detail, "an exponent is a whole number, and is not negative where the base is zero"
    | BadProbability(what, value) ->
        29, $"{what} must lie between 0 and 1, but it is {value}", "a probability is a fraction: 95% is 0.95"
    | BadTotal(what, total) ->
        30,
        $"{what} sum to {total}, but must sum to 1",
        "they may miss 1 by 1e-9 at most; fractions such as 1/3 are exact"
    | BadDistribution cause -> 31, cause, "times, rates and shapes are above zero, and min, mode and max rise"
    | NoStates -> 32, "this body has no states", "add a line such as: state up = 1 for exponential(mean = 100)"
    | NoValue state -> 33, $"the state '{state}' has no physical value", $"write state {state} = 1"
    | MixedForms(found, form) ->
        34, $"{found} does not belong in {form}", "a body has stays ('for'), or probabilities, or jumps ('->')"
    | Incomplete(state, "probability") -> 35, $"the state '{state}' has no probability", "add one: probability 0.1"
    | Incomplete(state, lacks) ->
        35, $"the state '{state}' has no {lacks}", "add one: for exponential(mean = 100); only the last may have none"
    | MixedStyles state ->
        36, $"some jumps out of '{state}' have a probability, and some have none", "give one to all of them, or to none"
    | TiedClocks(state, time) ->
        37,
        $"two fixed clocks out of '{state}' both ring at {time}",
        "change one of the times, or give the jumps probabilities"
    | UnknownNode(network, node, remedy) ->
        38, $"no edge of the network '{network}' touches the node '{node}'", defaultArg remedy ""
    | SourceIsSink node ->
        39, $"'{node}' is both a source and a sink, so the flow has no bound", "take it out of one of them"
    | NegativeCapacity detail -> 40, detail, "keep it at zero or more, as max(0, …) does"
    | BadTable cause -> 41, cause, ""
    | UnknownColumn(file, column, columns) ->
        42, $"{file} has no column '{column}'", oneOf column "its columns are " columns
    | AmbiguousColumn(file, column) -> 43, $"{file} has several columns named '{column}'", "rename one in the file"
    | Unsolvable cause -> 44, cause, ""
    | DecimalComma -> 45, "the comma before this number starts a new argument", "write decimals with a point: 0.5"
    | Unused(what, name) -> 70, "the " + what + " '" + name + "' is never used", "use it, or remove it"
    | UnusedMembers(first, 1) -> 71, first + " is never used", "check the ranges"
    | UnusedMembers(first, count) ->
        71, first + " and " + grouped (count - 1) + " more of its array are never used", "check the ranges"
    | ConstantSystem(name, value) ->
        72, "the system '" + name + "' is always " + value.ToString(), "no component can change it; check its structure"
    | BackwardRange(first, last) -> 73, $"the range {first}..{last} is empty", $"ranges rise: write {last}..{first}"
    | UnreachableState state -> 74, "the state '" + state + "' is never entered", "add a jump to it, or remove it"
    | DeadEnd(node, nearest) ->
        75,
        "no flow can pass the node '"
        + node
        + "': it has one edge, and is no source or sink",
        defaultArg (didYouMean nearest) "connect it, or remove the edge"
    | Irrelevant(system, first, count) ->
        let others =
            if count = 1 then
                " is"
            else
                " and " + grouped (count - 1) + " more of its array are"

        77,
        first + others + " irrelevant to the system '" + system + "'",
        "the system's expression has it, but no change of its value changes the system; check the structure"
    | DoubtfulTable cause -> 78, cause, ""
    | DoubtfulComma ->
        79,
        "the comma before this number starts a new argument",
        "write 1000 and 0.5 with no comma; if two numbers are meant, put a space after it"
    | FileTooLarge ->
        90, $"the model passes the limit of {grouped TextLimits.FileSize} bytes", "use arrays, loops or a table"
    | NestedTooDeeply ->
        91, $"this passes the nesting limit of {grouped TextLimits.Nesting} levels", "name the inner parts with let"
    | TooManyComponents ->
        92, $"this reaches the limit of {grouped EngineLimits.MaxComponents} components", "check the ranges"
    | TooManyStates ->
        93, $"this body passes the limit of {grouped EngineLimits.MaxStates} states", "split the component"
    | TooManySteps -> 94, $"this passes the limit of {grouped TextLimits.LoopSteps} loop steps", "check the ranges"
    | TooManyTerms ->
        95,
        $"written out, the model passes the limit of {grouped TextLimits.Terms} terms",
        "name what is repeated with let"
    | LimitReached cause -> 96, cause, ""
