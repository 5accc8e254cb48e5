/// Arithmetic on terms, and traversals of the term graph. The arithmetic folds constants, removes zeros and ones, and
/// moves signs outwards. It never expands a product.
[<AutoOpen>]
module internal ReliabilityDsl.Symbolic.Terms

open System.Collections
open System.Collections.Generic
open ReliabilityDsl

let createLabel (stem: string) (subscripts: string list) (meaning: string) : TermLabel =
    {
        Stem = stem
        Subscripts = subscripts
        Meaning = meaning
    }

/// Joins names for a description. Of a long list, it keeps the first six and the last.
let listNames (names: string[]) : string =
    let maxCount = 8

    if names.Length > maxCount then
        String.concat ", " [ yield! Array.take (maxCount - 2) names; "…"; Array.last names ]
    else
        String.concat ", " names

let rational (value: int) : Rational = Rational.op_Implicit value

/// Matches a number of either sign.
[<return: Struct>]
let (|Constant|_|) (term: Term) : Rational voption =
    match term.Node with
    | Number value -> ValueSome value
    | Negate inner ->
        match inner.Node with
        | Number value -> ValueSome(-value)
        | _ -> ValueNone
    | _ -> ValueNone

/// Returns 1 if the condition holds, and 0 otherwise.
let indicator (graph: TermGraph) (condition: bool) : Term =
    if condition then graph.One else graph.Zero

let negate (a: Term) : Term =
    match a.Node with
    | Negate inner -> inner
    | _ when a.IsZero -> a
    | _ -> a.Graph.Intern(Negate a)

let rec add (a: Term) (b: Term) : Term =
    match a, b with
    | _ when a.IsZero -> b
    | _ when b.IsZero -> a
    | Constant x, Constant y -> a.Graph.Number(x + y)
    | _ ->
        match a.Node, b.Node with
        | Negate x, Negate y -> negate (add x y)
        | Negate x, _ when x = b -> a.Graph.Zero
        | _, Negate y when y = a -> a.Graph.Zero
        | _ -> a.Graph.Intern(Add(a, b))

let subtract (a: Term) (b: Term) : Term = add a (negate b)

let rec multiply (a: Term) (b: Term) : Term =
    match a.Node, b.Node with
    | _ when a.IsZero || b.IsOne -> a
    | _ when b.IsZero || a.IsOne -> b
    | Negate x, _ -> negate (multiply x b)
    | _, Negate y -> negate (multiply a y)
    | Number x, Number y -> a.Graph.Number(x * y)
    | _ -> a.Graph.Intern(Multiply(a, b))

/// Divides without cancelling, because a quotient that is 0/0 at the values of the model must stay undefined.
let rec divide (a: Term) (b: Term) : Term =
    match a.Node, b.Node with
    | _ when b.IsOne -> a
    | Negate x, _ -> negate (divide x b)
    | _, Negate y -> negate (divide a y)
    | Number x, Number y when not b.IsZero -> a.Graph.Number(x / y)
    | _ -> a.Graph.Intern(Divide(a, b))

/// Divides by a term that cannot be zero. The result is a product with the reciprocal, so it simplifies to 0 if the
/// dividend later does.
let divideByNonZero (a: Term) (b: Term) : Term =
    if a = b then
        a.Graph.One
    else
        multiply a (divide a.Graph.One b)

let rec power (a: Term) (exponent: int) : Term =
    match a with
    | _ when exponent = 0 -> a.Graph.One
    | _ when exponent = 1 -> a
    | _ when exponent < 0 -> divide a.Graph.One (power a -exponent)
    | Constant x -> a.Graph.Number(x.Pow(bigint exponent))
    | _ -> a.Graph.Intern(Power(a, exponent))

let sum (graph: TermGraph) (terms: Term seq) : Term = Seq.fold add graph.Zero terms

let product (graph: TermGraph) (terms: Term seq) : Term = Seq.fold multiply graph.One terms

/// Returns the roots and their subterms, with operands first. It does not look inside a term that `isLeaf` selects.
let subtermsDownTo (isLeaf: Term -> bool) (roots: Term seq) : Term[] =
    let seen = BitArray 64
    let pending = Stack<Term>()
    let found = List<Term>()

    let visit (term: Term) =
        if term.Id >= seen.Length then
            seen.Length <- term.Graph.Count

        if not seen[term.Id] then
            seen[term.Id] <- true
            found.Add term
            pending.Push term

    Seq.iter visit roots

    while pending.Count > 0 do
        let term = pending.Pop()

        if not (isLeaf term) then
            List.iter visit term.Operands

    let terms = found.ToArray()
    System.Array.Sort(terms |> Array.map _.Id, terms)
    terms

/// Returns the roots and all their subterms, with operands first.
let subterms (roots: Term seq) : Term[] = subtermsDownTo (fun _ -> false) roots

/// Applies the operation of a term to mapped operands. A variable is replaced with its mapped body.
let mapOperands (mapping: Term -> Term) (term: Term) : Term =
    match term.Node with
    | Number _
    | Symbol _ -> term
    | Add(a, b) -> add (mapping a) (mapping b)
    | Multiply(a, b) -> multiply (mapping a) (mapping b)
    | Divide(a, b) -> divide (mapping a) (mapping b)
    | Negate a -> negate (mapping a)
    | Power(a, exponent) -> power (mapping a) exponent
    | Variable body -> mapping body

/// Rebuilds the roots from the bottom up, and substitutes each term that has a replacement. Any other variable is
/// replaced with its body. A new term gets the label of the term that it replaces.
let substitute (replacement: Term -> Term option) (roots: Term[]) : Term[] =
    let images =
        Array.zeroCreate (roots |> Array.fold (fun count root -> max count (root.Id + 1)) 0)

    let imageOf (term: Term) = images[term.Id]

    let isUnchanged (term: Term) =
        not term.Node.IsVariable
        && term.Operands |> List.forall (fun operand -> imageOf operand = operand)

    for term in subtermsDownTo (replacement >> Option.isSome) roots do
        let image =
            match replacement term with
            | Some other -> other
            | None when isUnchanged term -> term
            | None -> mapOperands imageOf term

        term.Graph.InheritLabel(term, image)
        images[term.Id] <- image

    Array.map imageOf roots

/// Returns a function that computes each result once and then caches it.
let memoize (compute: 'Key -> 'Value) : 'Key -> 'Value =
    let cache = Dictionary<'Key, 'Value>(HashIdentity.Structural)

    fun key ->
        match cache.TryGetValue key with
        | true, value -> value
        | _ ->
            let value = compute key
            cache[key] <- value
            value
