/// Parses and evaluates printed formulas, as another program would. It shares no code with the printer.
module internal ReliabilityDsl.Symbolic.Tests.FormulaInterpreter

open System
open System.Collections.Generic
open System.Numerics
open ReliabilityDsl
open ReliabilityDsl.Symbolic

/// A leading minus binds tighter than a power here, as it does in Math.NET Symbolics.
/// `round` is applied to the result of each operation.
let private evaluate (round: Rational -> Rational) (names: IDictionary<string, Rational>) (formula: string) =
    let text = formula.Replace(" ", "") + "$"
    let position = ref 0

    let accept character =
        let found = text[position.Value] = character
        position.Value <- position.Value + (if found then 1 else 0)
        found

    let readWord () =
        let start = position.Value

        while Char.IsAsciiLetterOrDigit text[position.Value] || text[position.Value] = '_' do
            position.Value <- position.Value + 1

        text[start .. position.Value - 1]

    let rec parseSum total =
        if accept '+' then
            parseSum (round (total + parseProduct (parsePower ())))
        elif accept '-' then
            parseSum (round (total - parseProduct (parsePower ())))
        else
            total

    and parseProduct (total: Rational) =
        if accept '*' then
            parseProduct (round (total * parsePower ()))
        elif accept '/' then
            parseProduct (round (total / parsePower ()))
        else
            total

    and parsePower () : Rational =
        let basis = parseAtom ()

        if accept '^' then
            basis.Pow(BigInteger.Parse(readWord ()))
        else
            basis

    and parseAtom () : Rational =
        if accept '-' then
            -parseAtom()
        elif accept '(' then
            parseUntil ')'
        elif Char.IsAsciiDigit text[position.Value] then
            Rational.FromInteger(BigInteger.Parse(readWord ()))
        else
            names[readWord ()]

    and parseUntil terminator =
        let value = parseSum (parseProduct (parsePower ()))

        if accept terminator then
            value
        else
            failwith ("Cannot parse the formula " + formula)

    parseUntil '$'

let private evaluateRows round (valueOf: DerivedSymbol -> Rational) (derivation: Derivation) =
    let names = Dictionary<string, Rational>()

    for symbol in derivation.Symbols do
        names.Add(symbol.Name, valueOf symbol)

    for definition in derivation.Definitions do
        names.Add(definition.Name, evaluate round names definition.Formula)

    [|
        for row in derivation.Rows ->
            try
                (evaluate round names row.Formula).ToDouble()
            with :? DivideByZeroException ->
                nan
    |]

/// Evaluates each row in exact arithmetic, with the given values of the symbols. A division by zero gives NaN.
let evaluateExactly (valueOf: DerivedSymbol -> Rational) (derivation: Derivation) : float[] =
    evaluateRows id valueOf derivation

/// Evaluates each row at the values of the model, and rounds to double precision after each operation.
let evaluateInDoubles (derivation: Derivation) : float[] =
    evaluateRows (_.ToDouble() >> Rational.FromBits) (_.Value >> Rational.FromBits) derivation
